// Bundles and runs one of the project's TypeScript tools.
import { basename } from 'node:path';
import { buildStale, bundle } from './build.mjs';

const [entry] = process.argv.splice(2, 1);
const name = `tool-${basename(entry, '.ts')}`;
await buildStale();
await bundle({ [name]: entry });
await import(`../dist/${name}.js`);
