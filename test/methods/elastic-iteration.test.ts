import { describe, expect, it } from 'vitest';
import { checkProject } from '../../src-core';
import { IN_FULL } from '../support/experiments';
import { lacksGmsh } from '../support/programs';
import { relativeError, solve } from '../support/projects';
import { block, PLATES, SOLIDS, spheres } from '../support/solid-cases';

const TOLERANCE = 1e-6;
const solved = (make, solver, size, order = 2) =>
  solve(make({ mesh: { size }, method: { solver, order, tolerance: TOLERANCE } }));

/** The iterations. */
async function expectAsDirect(make, size, order?) {
  const [found, direct] = [
    await solved(make, 'krylov', size, order),
    await solved(make, 'direct', size, order),
  ];
  expect([found.status, found.solver.method.solver]).toEqual(['solved', 'krylov']);
  for (const [name, { value }] of Object.entries(direct.outputs))
    expect(relativeError(found.outputs[name].value, value), name).toBeLessThan(3 * TOLERANCE);
  return found.solver.iterations;
}

describe('the Krylov solver of elasticity', () => {
  it.each(Object.entries(PLATES))('agrees with the direct one on %s', async (_, make) => {
    expect(await expectAsDirect(make, 0.4)).toBeGreaterThan(0);
  });

  it.each([1, 4])('agrees at order %d', async (order) => {
    expect(await expectAsDirect(PLATES['a given stretch'], 0.5, order)).toBeLessThan(200);
  });

  it('agrees on pores in space', async () => {
    expect(await expectAsDirect(SOLIDS.pores, 0.8, 1)).toBeLessThan(80);
  });

  it.runIf(IN_FULL).each(Object.entries(SOLIDS))(
    'agrees on %s, and hardly slows on a finer mesh',
    async (_, make) => {
      const coarse = await expectAsDirect(make, 0.8);
      expect((await solved(make, 'krylov', 0.4)).solver.iterations).toBeLessThan(1.25 * coarse);
    },
  );

  it.each(['holes in rubber', 'rigid fibres', 'a rigid grain in a bounded plate'])(
    'takes about as many iterations on a mesh four times as fine, with %s',
    async (name) => {
      const [coarse, fine] = [
        await solved(PLATES[name], 'krylov', 0.12, 1),
        await solved(PLATES[name], 'krylov', 0.03, 1),
      ];
      expect(fine.solver.iterations).toBeLessThan(1.25 * coarse.solver.iterations);
    },
  );

  it.runIf(IN_FULL && !lacksGmsh())('solves many cells on two levels', async () => {
    const iterations = await expectAsDirect(block('fem'), 0.2);
    expect(iterations).toBeGreaterThan(2);
    expect(iterations).toBeLessThan(30);
  });

  it('is chosen once the dense matrices are large', async () => {
    const chosen = async (count) =>
      (await checkProject(spheres(count)({ mesh: { size: 0.8 }, method: { order: 2 } }))).forecast;
    const [few, many] = [await chosen(1), await chosen(48)];
    expect([few.solver, many.solver]).toEqual(['direct', 'krylov']);
    expect(many.memoryBytes).toBeLessThan(2 * many.unknowns ** 2);
  });
});
