import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CLI } from './app';
import { scratchFolder } from './meshes';

/** A folder that holds the project as ball.outfield. */
export function workspace(project) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'ball.outfield'), JSON.stringify(project));
  const outfield = (...args) =>
    spawnSync(process.execPath, [CLI, ...args], {
      cwd: folder,
      encoding: 'utf8',
      env: { ...process.env, XDG_CONFIG_HOME: folder },
    });
  return {
    folder,
    outfield,
    read: (name, from = 'ball.results') => readFileSync(join(folder, from, name), 'utf8'),
  };
}

export function vtuArray(text, name) {
  const bytes = Buffer.from(new RegExp(`Name="${name}"[^>]*>([^<]*)`).exec(text)[1], 'base64');
  return [...new Float64Array(new Uint8Array(bytes.subarray(8)).buffer)];
}
