import { describe, expect, it, vi } from 'vitest';
import { checkProject } from '../../src-core';
import { range } from '../../src-core/algebra/collections';
import * as krylov from '../../src-core/algebra/krylov';
import { SPHERE } from '../support/formulas';
import {
  body,
  box,
  capacitance,
  chargeOn,
  circle,
  dielectric,
  ELL,
  fieldAt,
  floating,
  FLOOR,
  forceOn,
  held,
  loneConductor,
  odd,
  planar,
  rectangle,
  relativeError,
  solve,
  spatial,
  sphere,
} from '../support/projects';

const IN_FIELD = { physics: { background: { field: [1, 2, 3] } } };
const DISC = { type: 'disc', center: [0, 0, 0], normal: [1, 1, 0], radius: 1 };
const ballOf = (permittivity) =>
  spatial([dielectric('a', sphere(1, [7, 0, 0]), permittivity)], [], [fieldAt([[7.2, 0.1, 0.3]])], IN_FIELD);
const coated = (permittivity) =>
  spatial([dielectric('coat', sphere(2), permittivity), body('a', sphere(1))], [held('a')], [capacitance]);
const inPlane = planar(
  [dielectric('d', ELL, 6), body('a', circle(0.3, [0.5, 0.5])), body('b', rectangle([3, 0], [4, 1]))],
  [held('a'), held('b', 0)],
  [chargeOn('a'), forceOn('b')],
);

const on = (project, size, method = {}) => ({
  ...project,
  mesh: { size },
  method: { ...project.method, ...method },
});
const iterationsOf = async (project, size, method = {}) =>
  (await solve(on(project, size, { solver: 'krylov', ...method }))).solver.iterations;

async function expectAsDirect(project, size, method) {
  const { preconditioner: _, sweeps: __, ...common } = method;
  const direct = await solve(on(project, size, { ...common, solver: 'direct' }));
  const iterated = await solve(on(project, size, { ...method, solver: 'krylov' }));
  expect(iterated).toMatchObject({ status: 'solved', solver: { method: { ...method, solver: 'krylov' } } });
  expect([direct.solver.iterations, iterated.solver.iterations > 0]).toEqual([0, true]);
  for (const [name, { value }] of Object.entries(direct.outputs))
    expect(relativeError(iterated.outputs[name].value, value), name).toBeLessThan(3e-5);
  return iterated.solver.iterations;
}

describe('the iteration gives what the direct solver does', () => {
  const many = range(10).map((k) => body(`b${k}`, box([2 * k, 0, 0], [2 * k + 1, 1, 1 + k / 5])));
  it.each([
    ['an open sheet', loneConductor(DISC), 0.2, {}],
    ['a ball over the ground', loneConductor(sphere(1, [0, 0, 1.2]), { physics: FLOOR }), 0.3, { order: 3 }],
    [
      'a ball beside its odd image',
      loneConductor(sphere(1, [2, 0, 0]), { physics: { symmetryPlanes: [odd([1, 0, 0])] } }),
      0.3,
      {},
    ],
    [
      'more conductors than are solved together, one of them floating',
      spatial(
        many,
        many.map(({ name }, k) => (k === 3 ? floating(name, 1e-10) : held(name, k))),
        [capacitance, forceOn('b3')],
      ),
      0.6,
      {},
    ],
    ['boundary elements on both sides', ballOf(4), 0.4, {}],
    ['finite elements inside', ballOf('2 + (x - 7)^2'), 0.5, {}],
    ["Johnson and Nédélec's coupling", coated(5), 1, { interior: 'fem', exterior: 'johnson-nedelec' }],
    ['a planar model', inPlane, 0.05, {}],
    ['a planar model with finite elements', inPlane, 0.1, { interior: 'fem' }],
  ])('for %s', (_, project, size, method) => expectAsDirect(project, size, method));

  it.each(['lumped', 'rank-one', 'shift', 'splitting', 'jacobi'])(
    'with the preconditioner "%s"',
    async (name) => {
      await expectAsDirect(inPlane, 0.05, { preconditioner: name, boundaryOrder: 0 });
      await expectAsDirect(coated(3), 0.8, { preconditioner: name, boundaryOrder: 1 });
    },
  );

  it('with sweeps in place of the inverse mass matrix, which cost iterations if they are too few', async () => {
    const method = { preconditioner: 'rank-one', boundaryOrder: 0 };
    const none = await expectAsDirect(inPlane, 0.05, { ...method, sweeps: 0 });
    expect(await expectAsDirect(inPlane, 0.05, { ...method, sweeps: 6 })).toBeLessThan(none);
  });
});

describe('iterations', () => {
  it.each([
    ['a cube', loneConductor(box([0, 0, 0], [1, 1, 1]))],
    ['an open sheet', loneConductor(DISC)],
  ])(
    "do not grow on %s when the mesh is refined, as they do with Jacobi's preconditioner",
    async (_, project) => {
      const [lumped, jacobi] = [{}, { preconditioner: 'jacobi' }].map((method) => async () => {
        const coarse = await iterationsOf(project, 0.2, method);
        return (await iterationsOf(project, 0.05, method)) / coarse;
      });
      expect(await lumped()).toBeLessThan(1.3);
      expect(await jacobi()).toBeGreaterThan(1.3);
    },
  );

  it('stay few on the thin layers along sharp edges', async () => {
    const { solver } = await solve(
      loneConductor(box([0, 0, 0], [3, 2, 1]), { accuracy: 1e-3, method: { solver: 'krylov' } }),
    );
    expect(solver.iterations).toBeLessThan(25);
  });

  it.each(['bem', 'fem'])('stay bounded for contrasts up to 1e5, with "%s" inside', async (interior) => {
    for (const permittivity of [1e-5, 1e2, 1e5]) {
      const { outputs, solver } = await solve(on(coated(permittivity), 0.8, { interior, solver: 'krylov' }));
      expect(solver.iterations).toBeLessThan(80);
      expect(relativeError(outputs.C.value, (2 * SPHERE) / (1 + 1 / permittivity))).toBeLessThan(2e-3);
    }
  });

  it('stay bounded where multigrid takes the place of a factorisation', async () => {
    const project = { ...coated('1 + r^2'), physics: { ...coated(1).physics, exterior: false } };
    project.physics.conditions = [held('a'), held('coat.side', 0)];
    project.outputs = [chargeOn('a')];
    const { outputs, solver } = await solve(on(project, 0.25, { solver: 'krylov' }));
    expect(solver.unknowns).toBeGreaterThan(25_000);
    expect(solver.iterations).toBeLessThan(25);
    // ∫ dr / r²(1 + r²) = −1/r − atan r.
    const exact = SPHERE / (1 / 2 - Math.atan(2) + Math.PI / 4);
    expect(relativeError(outputs.Q.value, exact)).toBeLessThan(1e-4);
  });
});

describe('the solver', () => {
  const cube = loneConductor(box([0, 0, 0], [1, 1, 1]));
  const forecastOf = async (size, options = {}) => (await checkProject(on(cube, size), options)).forecast;

  it('is direct on a small mesh, and iterates on a large one', async () => {
    expect((await forecastOf(0.3)).solver).toBe('direct');
    const large = await forecastOf(0.02);
    expect(large.solver).toBe('krylov');
    expect(large.memoryBytes).toBeLessThan((8 * large.unknowns ** 2) / 4);
  });

  it('takes fewer iterations at a looser tolerance, and stays within that', async () => {
    const loose = await solve(on(cube, 0.1, { solver: 'krylov', tolerance: 1e-3 }));
    const tight = await solve(on(cube, 0.1, { solver: 'krylov', tolerance: 1e-8 }));
    expect(loose.solver.iterations).toBeLessThan(tight.solver.iterations / 2);
    expect(relativeError(loose.outputs.C.value, tight.outputs.C.value)).toBeLessThan(1e-3);
  });

  it('reports an iteration that does not converge, or falls back if the choice was its own', async () => {
    const { conjugateGradients } = krylov;
    const cut = vi
      .spyOn(krylov, 'conjugateGradients')
      .mockImplementation((rhs, stopping) => conjugateGradients(rhs, { ...stopping, maxIterations: 2 }));
    try {
      const forced = await solve({ ...cube, method: { solver: 'krylov' } });
      expect(forced).toMatchObject({ status: 'not-converged', outputs: { C: { errorEstimate: null } } });
      expect(forced.warnings).toEqual([expect.stringContaining('did not converge in 2 steps')]);
      expect((await forecastOf(0.035)).solver).toBe('krylov');
      expect(await solve(on(cube, 0.035))).toMatchObject({
        status: 'solved',
        solver: { method: { solver: 'direct' } },
      });
    } finally {
      cut.mockRestore();
    }
  });

  it.each([
    [cube, { solver: 'direct', preconditioner: 'jacobi' }, /method.preconditioner.*"direct"/],
    [cube, { sweeps: 3 }, /method.sweeps.*"rank-one"/],
    [cube, { preconditioner: 'shift' }, /method.preconditioner.*closed, smooth surfaces/],
    [loneConductor(DISC), { preconditioner: 'rank-one' }, /method.preconditioner.*"lumped" works/],
    [cube, { tolerance: 1e-4 }, /method.tolerance.*follows from the accuracy/],
    [on(cube, 1), { tolerance: 0.1 }, /method.tolerance.*to 0.001/],
    [cube, { order: 5 }, /method.order.*1 to 4/],
  ])('refuses a setting that cannot act (%#)', (project, method, message) =>
    expect(solve({ ...project, method })).rejects.toThrow(message),
  );
});
