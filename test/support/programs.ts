import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

function onPath(...names: string[]) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find((path) => existsSync(path));
}

/** Whether tests that need a program must be skipped. In CI they never are, and fail without it. */
function lacks(name: string, isThere: boolean) {
  if (isThere || process.env.CI) return false;
  process.stderr.write(`Skipping the tests that need ${name}, which is not installed.\n`);
  return true;
}

export const chromiumPath =
  process.env.OUTFIELD_CHROMIUM ?? onPath('chromium', 'chromium-browser', 'google-chrome');

/** A folder of files that other programs wrote. They are not part of the project. */
export const INPUTS = process.env.OUTFIELD_INPUTS ?? join('..', 'shared', 'inputs');

export const lacksChromium = () => lacks('Chromium', chromiumPath !== undefined);
export const lacksGmsh = () =>
  lacks('Gmsh', spawnSync(process.env.OUTFIELD_GMSH || 'gmsh', ['--version']).status === 0);

/** Daemons are not on a plain user's PATH. */
export const DAEMON_PATH = [process.env.PATH, '/usr/sbin'].join(delimiter);
/** Of the package libnss-wrapper. */
export const NAME_WRAPPER = 'libnss_wrapper.so';

export const lacksSlurm = () =>
  lacks(
    'Slurm (with munge and libnss-wrapper)',
    ['slurmctld', 'slurmd', 'munged'].every((name) => {
      const env = { PATH: DAEMON_PATH, LD_PRELOAD: NAME_WRAPPER };
      const { status, stderr } = spawnSync(name, ['-V'], { env });
      return status === 0 && !stderr.length;
    }),
  );
