/** What the tests of scattering and of antennas share. */
import { expect } from 'vitest';
import { dot } from '../../src-core/geometry/vec3';
import { body, box, solve, sphere } from './projects';
import { phasorError } from './honesty';

export const BALL = [body('ball', sphere(1))];
export const TORUS = { type: 'torus', center: [0, 0, 0], axis: [0, 1, 0], majorRadius: 1, minorRadius: 0.4 };
export const CUBE = box([0, 0, 0], [1, 1, 1]);
export const DISC = { type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: 1 };
export const once = (size, method = {}) => ({ mesh: { size }, method: { tolerance: 1e-4, ...method } });
export const along = (vector, phasors) =>
  Object.fromEntries(
    ['re', 'im'].map((key) => [
      key,
      dot(
        vector,
        phasors.map((own) => own[key]),
      ),
    ]),
  );

export async function expectClose(project, exact, tolerance) {
  const { status, outputs } = await solve(project);
  expect(status).toBe('solved');
  for (const [name, { value }] of Object.entries(outputs))
    expect(phasorError(value, exact[name]), name).toBeLessThan(tolerance);
}
