import { describe, expect, it } from 'vitest';
import { decodeSolution, encodeSolution, runStudy, SolutionView } from '../../src-core';
import { SPATIAL_CASES } from '../support/exact-cases';
import { sphereOverGround } from '../support/formulas';
import { expectHonest } from '../support/honesty';
import { lacksGmsh } from '../support/programs';
import {
  body,
  capacitance,
  circle,
  dielectric,
  even,
  fieldAt,
  held,
  odd,
  planar,
  relativeError,
  solve,
  spatial,
  sphere,
} from '../support/projects';

const errorOf = async ({ project, exact }, settings) =>
  relativeError((await solve({ ...project, ...settings })).outputs.C.value, exact.C);

describe('orders 3 and 4', () => {
  it.each(['ellipsoid', 'torus', 'two spheres'])('gain two digits on the starting mesh: %s', async (name) => {
    const quadratic = await errorOf(SPATIAL_CASES[name], { mesh: {}, method: { order: 2 } });
    for (const order of [3, 4])
      expect(await errorOf(SPATIAL_CASES[name], { mesh: {}, method: { order } })).toBeLessThan(
        quadratic / 100,
      );
  });

  it.each([
    ['fem', 3],
    ['fem', 4],
    ['bem', 3],
    ['bem', 4],
  ])(
    'converge at their rate beside a dielectric rod, with "%s" inside at order %d',
    async (interior, order) => {
      // Outside a rod in a unit field along x, E = 1 + βa²/z² as a complex conjugate, with β = (ε − 1)/(ε + 1).
      const angles = Array.from({ length: 40 }, (_, k) => 0.157 * k + 0.05);
      const exact = angles.map((angle) => [1 + 0.6 * Math.cos(2 * angle), 0.6 * Math.sin(2 * angle)]);
      const points = angles.map((angle) => [30 + 7 * Math.cos(angle), -20 + 7 * Math.sin(angle)]);
      const project = planar(
        [dielectric('a', circle(7, [30, -20]), 4)],
        [],
        [fieldAt(points, { side: 'background' })],
        {
          physics: { background: { field: [1, 0] } },
          method: { interior, order, tolerance: 1e-11 },
        },
      );
      const runs = [
        await solve({ ...project, mesh: { size: 2 } }),
        await solve({ ...project, mesh: { size: 0.5 } }),
      ];
      const [coarse, fine] = runs.map(({ outputs }) => relativeError(outputs.E.value, exact));
      const rate =
        Math.log(coarse / fine) / Math.log(runs[1].solver.boundaryElements / runs[0].solver.boundaryElements);
      expect(rate).toBeGreaterThan(order - 0.4);
    },
  );

  it('keep their curved shapes in a stored solution', async () => {
    const { solution } = await runStudy(
      spatial([body('a', sphere(2, [5, 0, 0]))], [held('a')], [], { mesh: {}, method: { order: 3 } }),
    );
    const near = [[5 + 2.002 * 0.48, 2.002 * 0.64, 2.002 * 0.6]];
    const [own, stored] = [solution, decodeSolution(encodeSolution(solution))].map(
      (each) => new SolutionView(each).sample(near).potential[0],
    );
    expect(stored).toBe(own);
    expect(Math.abs(stored - 1 / 1.001)).toBeLessThan(3e-5);
  });

  it.skipIf(lacksGmsh())('work with symmetry planes', async () => {
    const physics = { symmetryPlanes: [odd([1, 0, 0]), even([0, 1, 0])] };
    const project = spatial([body('a', sphere(1, [2, 0, 0]))], [held('a')], [capacitance], { physics });
    await expectHonest(
      { project: { ...project, method: { order: 3 } }, exact: { C: sphereOverGround(1, 2) } },
      1e-5,
    );
  });
});

describe('the order that is chosen', () => {
  it.each([
    ['ellipsoid', 1e-2, 2],
    ['ellipsoid', 1e-5, 3],
    ['two spheres', 1e-4, 3],
    ['floating ball in a field', 1e-4, 4],
    ['cube', 1e-4, 2],
  ])('for %s at %d is %d, and its estimates hold', async (name, accuracy, order) => {
    const { solver } = await expectHonest(SPATIAL_CASES[name], accuracy);
    expect(solver.method.order).toBe(order);
  });
});

it('does not trust two meshes that agree by chance on the tight rim of a lens', async () => {
  await expectHonest(SPATIAL_CASES.lens, 5e-4);
});
