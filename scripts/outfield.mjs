#!/usr/bin/env node
// The command line, from a checkout.
import { buildStale } from './build.mjs';

await buildStale(['serve', 'render'].includes(process.argv[2]) ? undefined : ['native', 'program']);
// npm runs a script in the project's root, but paths mean what they did where the command was typed.
if (process.env.npm_lifecycle_event === 'outfield' && process.env.INIT_CWD)
  process.chdir(process.env.INIT_CWD);
await import('../dist/cli.js');
