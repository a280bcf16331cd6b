#!/usr/bin/env node
// The command line. A checkout first builds what is stale; a package comes built, and without the build script.
import { existsSync } from 'node:fs';
import { checkNode } from './requirements.mjs';

checkNode();
if (existsSync(new URL('build.mjs', import.meta.url))) {
  const { buildStale } = await import('./build.mjs');
  await buildStale(['serve', 'render'].includes(process.argv[2]) ? undefined : ['native', 'program']);
  // npm runs a script in the project's root, but paths mean what they did where the command was typed.
  if (process.env.npm_lifecycle_event === 'outfield' && process.env.INIT_CWD)
    process.chdir(process.env.INIT_CWD);
}
await import('../dist/cli.js');
