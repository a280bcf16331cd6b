import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { scratchFolder } from '../support/meshes';

/** 4πε₀: the capacitance of a ball of radius 1 m. */
export const UNIT_BALL = 1.11265006e-10;
/** By Hwang, Mascagni and Won (2010). */
export const UNIT_CUBE = 0.66067813 * UNIT_BALL;

export const cubeIn = (resources) => join(resources, 'app', 'examples', 'cube.outfield');

export function expectCommandSolves(launcher, resources) {
  const [cwd, shell] = [scratchFolder(), process.platform === 'win32'];
  const outfield = (...words) => {
    // Only a shell runs a .cmd, and it is given one line.
    const [command, ...rest] = shell ? [`"${[launcher, ...words].join('" "')}"`] : [launcher, ...words];
    return spawnSync(command, rest, { cwd, shell, encoding: 'utf8' });
  };
  const { status, stdout, stderr } = outfield('run', cubeIn(resources), '--json', '--out', 'my $cube');
  expect(status, stderr).toBe(0);
  const { value, errorEstimate } = JSON.parse(stdout).outputs.C;
  expect(Math.abs(value[0][0] / UNIT_CUBE - 1)).toBeLessThan(1.5 * errorEstimate);
  expect(existsSync(join(cwd, 'my $cube', 'results.json'))).toBe(true);
  expect(outfield('run', 'missing.outfield').status).toBe(2);
}
