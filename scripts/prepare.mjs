// npm runs this before it packs: for `npm pack`, and in its own clone for an install from a git URL, which has no other hook.
// It also runs it after `npm install` in a checkout. That builds nothing, so that it stays quick and needs no Rust.
import { realpathSync } from 'node:fs';
import { ALL_PARTS, buildStale, ROOT } from './build.mjs';

const { npm_config_local_prefix: project, npm_package_resolved: packed } = process.env;
const isOwnInstall = !packed && project && realpathSync.native(project) === realpathSync.native(ROOT);

if (!isOwnInstall) await buildStale(ALL_PARTS);
