// npm runs this before it packs: for `npm pack`, and in its own clone for an install from a git URL, which has no other hook.
// It also runs it after `npm install` in a checkout. That builds nothing, so that it stays quick and needs no Rust.
import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { ALL_PARTS, buildStale, ROOT } from './build.mjs';
import { fail } from './requirements.mjs';

const {
  npm_config_global: isGlobal,
  npm_config_local_prefix: project,
  npm_package_resolved: packed,
} = process.env;
const isOwnInstall = !packed && project && realpathSync.native(project) === realpathSync.native(ROOT);

// With --global, npm fetches none of the build's tools into its clone.
if (isGlobal === 'true' && !existsSync(join(ROOT, 'node_modules')))
  fail(
    'To install Outfield globally, run "npm install" and "npm pack" in a clone, and install that package.',
  );
if (!isOwnInstall) await buildStale(ALL_PARTS);
