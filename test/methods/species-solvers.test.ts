/** Every solver of species on models from the editor, and Newton's method where it is hard. */
import { describe, expect, it } from 'vitest';
import { checkProject } from '../../src-core';
import { range } from '../../src-core/algebra/collections';
import {
  box,
  ELL,
  farValue,
  given,
  rectangle,
  relativeError,
  solve,
  substance,
  transport,
  uAt,
} from '../support/projects';

const METHODS = [
  { solver: 'krylov' },
  { solver: 'gcg-ls' },
  { solver: 'gcg-ls', preconditioner: 'diffusion', shift: 2, directions: 5 },
  { solver: 'gcg-ls', preconditioner: 'mean-flow' },
  { solver: 'cgn' },
  { solver: 'cgn', preconditioner: 'mean-flow' },
];
const BOUNDED = { exterior: false };

/** A + B ⇌ C, where the first two are released. */
const mixture = (rate) => [
  { name: 'A', rate: `2 - ${rate} * (A * B - C)` },
  { name: 'B', diffusion: 0.4, rate: `1 - ${rate} * (A * B - C)` },
  { name: 'C', diffusion: 2, rate: `${rate} * (A * B - C) - C` },
];

const MODELS = {
  'a shifted brick in millimetres': (method) =>
    transport(
      [
        substance('brick', box([3000, -900, 500], [4500, -100, 1000]), {
          diffusion: 0.3,
          velocity: [2, 1, 0],
        }),
      ],
      [],
      [
        uAt([
          [3600, -400, 700],
          [5000, 0, 0],
        ]),
      ],
      { space: '3d', lengthUnit: 'mm', mesh: { size: 300 }, method, physics: { species: mixture(20) } },
    ),
  'a plane L, whose far value is unknown': (method) =>
    transport(
      [substance('ell', ELL, { diffusion: 0.5, velocity: ['1 + y', 0.5], reaction: 0.3 })],
      [],
      [
        uAt([
          [0.5, 1.5],
          [3, 3],
        ]),
        farValue,
      ],
      { mesh: { size: 0.3 }, method, physics: { species: mixture(3) } },
    ),
};

describe.each(Object.keys(MODELS))('a mixture in %s, with an exterior,', (name) => {
  it.each([
    { interior: 'fem', order: 1, exterior: 'symmetric' },
    { interior: 'fvm', exterior: 'johnson-nedelec' },
  ])('is the same by every solver, by $interior', async (discretisation) => {
    const by = (method) => solve(MODELS[name]({ ...discretisation, ...method, tolerance: 1e-7 }));
    const direct = await by({ solver: 'direct' });
    expect([direct.status, direct.solver.iterations]).toEqual(['solved', 0]);
    for (const method of METHODS) {
      const { status, outputs, solver } = await by(method);
      expect([status, solver.iterations > 0], JSON.stringify(method)).toEqual(['solved', true]);
      for (const [key, { value }] of Object.entries(direct.outputs))
        expect(relativeError(outputs[key].value, value), JSON.stringify(method)).toBeLessThan(1e-7);
    }
  });
});

const vessel = (species, method, conditions = [], size = 0.25) =>
  transport([substance('vessel', rectangle([1, 1], [3, 2]))], conditions, [uAt([[2.2, 1.4]])], {
    mesh: { size },
    method,
    physics: { ...BOUNDED, species },
  });

describe.each(['direct', 'krylov', 'gcg-ls', 'cgn'])("Newton's method with the solver %s", (solver) => {
  it.each([2, 1e-3, 300])('leaves a start at which the Jacobian is singular, for %f', async (exact) => {
    const { status, outputs } = await solve(
      vessel([{ name: 'A', rate: `2 * (${exact}^2 - A^2)` }], { solver }),
    );
    expect(status).toBe('solved');
    expect(relativeError(outputs.u.value, [exact])).toBeLessThan(1e-7);
  });

  it('settles a species that is present only in traces', async () => {
    const species = [
      { name: 'A', rate: '3 - A' },
      { name: 'R', rate: '1e-12 * A - 1e-12 * (1e12 * R + 2 * (1e12 * R)^3)' },
    ];
    const { status, outputs } = await solve(vessel(species, { solver }));
    expect(status).toBe('solved');
    expect(relativeError([outputs.u.value].flat(2)[1], 1e-12)).toBeLessThan(1e-5);
  });

  it('refuses species that only turn into each other', async () => {
    const species = [
      { name: 'A', rate: 'B - A' },
      { name: 'B', rate: 'A - B' },
    ];
    await expect(solve(vessel(species, { solver }))).rejects.toThrow(/not determined/);
  });
});

describe('the automatic solver', () => {
  const solverFor = async (links, size) => {
    const species = range(12).map((s) => ({
      name: `s${s}`,
      rate: `${links(s)
        .map((r) => `s${r}`)
        .join(' + ')} - 3 * s${s}`,
    }));
    return (await checkProject(vessel(species, { order: 1 }, [given('vessel.xmin', 1)], size) as never))
      .forecast!.solver;
  };

  it('is direct unless many species on a fine mesh depend on each other', async () => {
    const [ring, chain] = [(s) => [(s + 1) % 12], (s) => [Math.max(0, s - 1)]];
    expect([await solverFor(ring, 0.5), await solverFor(chain, 0.015), await solverFor(ring, 0.015)]).toEqual(
      ['direct', 'direct', 'krylov'],
    );
  });
});

describe('species that share their matrices', () => {
  const SPECIES = [
    { diffusion: 0.05 },
    { diffusion: 0.4 },
    { diffusion: 0.05, velocity: [0, -1] },
    { diffusion: 0.05 },
  ];

  it.each([{ interior: 'fem' }, { interior: 'fvm' }, { convection: 'full-upwind' }])(
    'come out as each does alone, with %o',
    async (method) => {
      const valuesOf = async (species) => {
        const material = { diffusion: '1 + x', velocity: ['1 + y', 0.5], reaction: 0.3, source: 'x' };
        const physics = { species: species.map((own, s) => ({ name: `s${s}`, ...own })) };
        const project = transport([substance('ell', ELL, material)], [], [uAt([[0.5, 1.5]])], {
          mesh: { size: 0.4 },
          method,
          physics,
        });
        return [(await solve(project)).outputs.u.value].flat(2);
      };
      const alone = [];
      for (const own of SPECIES) alone.push(await valuesOf([own]));
      expect(relativeError(await valuesOf(SPECIES), alone)).toBeLessThan(1e-9);
    },
  );
});
