/** Kurics (2010): conjugate gradients in the inner product of an equivalent operator. His tables are named. */
import { afterEach, describe, expect, it, vi } from 'vitest';
import { runStudy } from '../../src-core';
import { largest, range, smallest, sum } from '../../src-core/algebra/collections';
import { gcgLs } from '../../src-core/algebra/least-squares';
import { withResources } from '../../src-core/algebra/resources';
import { addScaled, inner } from '../../src-core/algebra/vectors';
import { equivalentOperator } from '../../src-core/coupling/species/equivalent';
import { diagonalOf } from '../../src-core/coupling/species/iteration';
import { GroupFactors, Ordering } from '../../src-core/coupling/species/ordering';
import { speciesSolver } from '../../src-core/coupling/species/solver';
import { Equations } from '../../src-core/physics/advection/equations';
import { expectRates, IN_FULL, minusLaplacian, show, slope } from '../support/experiments';
import { relativeError, solve, supplied, uAt } from '../support/projects';
import { onSquare, RING_OF_TEN, ZERO_ALL_ROUND, ZERO_AT_ENDS } from '../support/species-square';
import { productOf } from '../support/species-systems';

afterEach(() => vi.restoreAllMocks());

const BUBBLE = '(x * (1 - x) * y * (1 - y))';
const CASES = {
  a: { u: BUBBLE, conditions: ZERO_ALL_ROUND },
  b: { u: '(x * (1 - x) * (3 * y^2 - 2 * y^3))', conditions: ZERO_AT_ENDS },
};
const [SHORT, FULL] = [{ solver: 'gcg-ls', directions: 0 }, { solver: 'gcg-ls' }];
const shifted = (shift) => ({ preconditioner: 'diffusion', shift });

/** −Δu + b·∇u. */
const transported = (u, [bx, by]) =>
  `(${minusLaplacian(u)} + (${bx}) * ${slope(u, 'x')} + (${by}) * ${slope(u, 'y')})`;

/** −Δc + η cₓ + c = g, with the g that gives the case's u for the speed `loadedAs`. */
function scalar(n, { u, conditions }, method, η = 1, loadedAs = η, more = {}) {
  const species = [{ name: 'c', rate: `${transported(u, [loadedAs, 0])} + ${u} - c` }];
  return onSquare(n, species, method, { conditions, material: { velocity: [η, 0] }, ...more });
}

/** The linear system that the product assembles for a project, with its solver's settings and its exact solution. */
async function assembled(project) {
  const [linearised, gathered] = (['linearised', 'gathered'] as const).map((name) =>
    vi.spyOn(Equations.prototype, name),
  );
  const { solver } = await solve(project);
  const [{ system }, rhs] = [linearised, gathered].map(({ mock }) => mock.results[0].value);
  vi.restoreAllMocks();
  const exact = withResources(({ own }) =>
    own(speciesSolver(system, { solver: 'direct', admit() {} })).solve(system, rhs, 1e-14),
  ).solution;
  const { method } = solver;
  return { system, rhs, exact, method };
}

/** The errors from u₀ = 0 on, in the norm √(eᵀLe), until `isEnough`. `other` changes the project's method. */
function errorsOf({ system, rhs, exact, method }, isEnough, other = {}, normed = system) {
  const errors: number[] = [];
  withResources((resources) => {
    const setting = {
      ...method,
      ...other,
      admit() {},
      ordering: resources.own(Ordering.of(system)),
      diagonal: diagonalOf(system),
    };
    equivalentOperator(system, setting, resources)!.run(system, rhs, {
      target: () => 0,
      givesUp(_, solution) {
        const error = addScaled(solution.slice(), -1, exact);
        errors.push(Math.sqrt(inner(error, productOf(normed, error))));
        return isEnough(errors);
      },
    });
  });
  return errors;
}

/** Qₖ = (‖eₖ‖/‖e₀‖)^(1/k), for each of these k. */
function factorsOf(problem, steps, other = {}, normed = undefined) {
  const errors = errorsOf(problem, ({ length }) => length > largest(steps), other, normed);
  return steps.map((k) => (errors[k] / errors[0]) ** (1 / k));
}

const stepsOf = (problem) =>
  errorsOf(problem, (errors) => errors.at(-1) <= 1e-8 || errors.length > 600).length - 1;
const differenceOf = (found, wanted) => largest(found.map((value, k) => Math.abs(value - wanted[k])));

describe('one equation', () => {
  const STEPS = [1, 2, 4, 6, 8];
  const TABLES = [
    { name: 'a', n: 32, wanted: [0.07892, 0.07004, 0.05903, 0.05034, 0.04352] },
    { name: 'a', n: 128, wanted: [0.0792, 0.07035, 0.05948, 0.05094, 0.04427] },
    { name: 'b', n: 32, wanted: [0.10289, 0.0939, 0.08375, 0.07597, 0.06639] },
    { name: 'b', n: 128, wanted: [0.10311, 0.09413, 0.08401, 0.0763, 0.0669] },
  ];

  it.each(TABLES.filter(({ n }) => IN_FULL || n < 128))(
    'converges superlinearly as in Tables 3.1 to 3.3: case $name, N = $n',
    async ({ name, n, wanted }) => {
      const found = factorsOf(await assembled(scalar(n, CASES[name], SHORT)), STEPS);
      show(name, n, found);
      expect(differenceOf(found, wanted)).toBeLessThan(1e-4);
      expect(found).toEqual(found.toSorted((a, b) => b - a));
      // The eigenvalues of S⁻¹(L − S), in conjugate pairs.
      const moduli = range(72)
        .map((k) => [1 + (Math.floor(k / 2) % 6), Math.floor(k / 12) + Number(name === 'a')])
        .map(([j, m]) => 1 / (2 * Math.sqrt((j * j + m * m) * Math.PI ** 2 + 1)))
        .toSorted((a, b) => b - a);
      STEPS.forEach((k, place) => expect(found[place]).toBeLessThan((2 / k) * sum(moduli.slice(0, k))));
    },
  );

  it('has the first factors of Table 3.7', async () => {
    const found = factorsOf(await assembled(scalar(32, CASES.b, SHORT, 10, 1)), [1, 2, 3]);
    expect(differenceOf(found, [0.6587, 0.6335, 0.5994])).toBeLessThan(3e-4);
  });

  const COUNTS = [
    { n: 32, last: 415 },
    { n: 64, last: 430 },
    { n: 256, last: 444 },
  ].flatMap(({ n, last }) =>
    [1, 10, 20, 50, 100, 500].map((speed, k) => ({ n, speed, wanted: [7, 18, 29, 55, 99, last][k] })),
  );

  it.each(COUNTS.filter(({ n }) => IN_FULL || n < 64))(
    'takes the steps of Table 3.8: N = $n, speed $speed',
    async ({ n, speed: η, wanted }) => {
      const steps = stepsOf(await assembled(scalar(n, CASES.b, SHORT, η)));
      show(n, η, steps);
      expect(Math.abs(steps - wanted)).toBeLessThanOrEqual(Math.max(1, 0.05 * wanted));
    },
  );

  it('takes a Robin condition, with errors of second order', async () => {
    const { u } = CASES.b;
    const robin = { u, conditions: [...ZERO_AT_ENDS, supplied('square.sides', `${u} - u`)] };
    const outputs = [{ name: 'error', type: 'error', exact: u, species: 'c' }];
    const [errors, counts]: number[][] = [[], []];
    for (const n of [16, 32, 64]) {
      const project = scalar(n, robin, SHORT, 10, 10, { outputs });
      errors.push((await solve(project)).outputs.error.value as number);
      counts.push(stepsOf(await assembled(project)));
    }
    show(errors, counts);
    expect(differenceOf(counts, [18, 18, 18])).toBeLessThanOrEqual(2);
    expectRates(errors, 2, 0.1);
  });

  it('needs only one direction with the symmetric part', async () => {
    const problem = await assembled(scalar(32, CASES.b, SHORT, 10));
    const [short, full] = [0, undefined].map((directions) =>
      errorsOf(problem, ({ length }) => length > 20, { directions }),
    );
    expect(differenceOf(short, full)).toBeLessThan(1e-10 * short[0]);
    expect(short[20]).toBeLessThan(1e-8);
  });

  it('converges only linearly with another shift, unless it keeps all directions (Table 3.4)', async () => {
    const found = {};
    for (const [name, σ, method] of [
      ['none', 0, SHORT],
      ['five', 5, SHORT],
      ['full', 0, FULL],
    ] as const) {
      const problem = await assembled(scalar(32, CASES.b, { ...method, ...shifted(σ) }));
      const { species, mass } = problem.system;
      const matrix = addScaled(species[0].principal(), σ, mass);
      found[name] = factorsOf(
        problem,
        [1, 5, 9],
        {},
        { ...problem.system, species: [{ ...species[0], matrix }], reactions: [] },
      );
    }
    show(found);
    expect(differenceOf(found['none'], [0.1032, 0.0897, 0.0945])).toBeLessThan(2e-4);
    expect(differenceOf(found['five'], [0.1331, 0.0988, 0.0896])).toBeLessThan(2e-4);
    expect(found['full'][2]).toBeLessThan(0.07);
  });

  it('would stall with a preconditioner that is fixed on other faces, which no project can ask for (Table 3.6)', async () => {
    const { system, rhs, exact } = await assembled(scalar(32, CASES.b, SHORT));
    const [{ fixed }] = (await assembled(scalar(32, CASES.a, SHORT))).system.species;
    const { solution } = withResources(({ own }) => {
      const ordering = own(Ordering.of(system));
      const wrong = own(new GroupFactors(ordering, true, () => {}));
      wrong.add({ ...system, species: [{ ...system.species[0], fixed }] }, [[0]]);
      return gcgLs(
        {
          apply: (x) => ordering.product(system, x).map((value, k) => (fixed[k] ? 0 : value)),
          measure: (residual) => [wrong.solve(residual), residual],
        },
        rhs.map((value, k) => (fixed[k] ? 0 : value)),
        { target: (first) => 1e-12 * first, givesUp: ({ length }) => length > 30 },
        { earlier: 0 },
      );
    });
    const [left, whole] = [addScaled(solution, -1, exact), exact].map((own) =>
      inner(own, productOf(system, own)),
    );
    show(Math.sqrt(left / whole));
    expect(Math.sqrt(left / whole)).toBeGreaterThan(0.7);
  });

  it('needs a tenth of the steps with the mean flow where convection dominates (Table 5.1)', async () => {
    const material = { diffusion: 1e-3, velocity: ['y <= 0.5 ? 2 : 1', 0], reaction: 1, source: 1 };
    const counts: number[] = [];
    for (const preconditioner of ['mean-flow', 'symmetric-part']) {
      const { status, solver } = await solve(
        onSquare(64, [{ name: 'c' }], { solver: 'cgn', preconditioner }, { material }),
      );
      counts.push(status === 'solved' ? solver.iterations : NaN);
    }
    show(counts);
    expect(counts[0]).toBeLessThanOrEqual(25);
    expect(counts[1]).toBeGreaterThanOrEqual(200);
  });
});

describe('systems', () => {
  const ROWS = [
    {
      flows: [
        [1, 0],
        [1, 0],
      ],
      V: [
        [0, 1],
        [-1, 0],
      ],
      method: SHORT,
      most: 0.07,
    },
    {
      flows: [
        [1, 0],
        [0, 1],
      ],
      V: [
        [0, 1],
        [-1, 0],
      ],
      method: SHORT,
      most: 0.07,
    },
    {
      flows: [
        [1, 0],
        [1, 0],
        [1, 0],
      ],
      V: [
        [2, 1, 0],
        [-1, 2, -1],
        [0, 1, 2],
      ],
      method: SHORT,
      most: 0.07,
    },
    {
      flows: [
        [1, 0],
        [0, 1],
        [2, -1],
      ],
      V: [
        [1, 0, -1],
        [0, 2, 1],
        [0, 0, -3],
      ],
      method: { ...FULL, ...shifted(0) },
      most: 0.13,
    },
  ];

  function linear(n, { flows, V, method }) {
    const species = flows.map((velocity, s) => ({
      name: `u${s}`,
      velocity,
      rate: [
        transported(BUBBLE, velocity),
        ...V[s].map((entry, r) => `(${entry}) * (${BUBBLE} - u${r})`),
      ].join(' + '),
    }));
    return onSquare(n, species, method);
  }

  for (const n of IN_FULL ? [128] : [48])
    it.each(ROWS)(`converge alike for N = 32 and ${n} (Tables 4.1 to 4.4, row %$)`, async (row) => {
      const [coarse, fine] = [await assembled(linear(32, row)), await assembled(linear(n, row))].map(
        (problem) => factorsOf(problem, [10])[0],
      );
      show(n, coarse, fine);
      expect(Math.max(coarse, fine)).toBeLessThan(row.most);
      expect(Math.abs(coarse - fine)).toBeLessThan(0.003);
    });

  it('factorise only scalar blocks, and come out the same on one thread and on two', async () => {
    const added = vi.spyOn(GroupFactors.prototype, 'add');
    const outputs = [
      uAt([
        [0.3, 0.6],
        [0.9, 0.2],
      ]),
    ];
    const project = (n) => onSquare(n, RING_OF_TEN, FULL, { material: { velocity: [1, 0] }, outputs });
    const [one, two] = [
      await runStudy(project(64), { threads: 1 }),
      await runStudy(project(64), { threads: 2 }),
    ];
    expect(added.mock.calls.map(([, groups]) => groups)).toEqual(Array(2).fill(range(10).map((s) => [s])));
    expect(relativeError(one.results.outputs.u.value, two.results.outputs.u.value)).toBeLessThan(1e-12);
    expect(one.results.solver.iterations).toBeLessThanOrEqual(
      (await solve(project(16))).solver.iterations + 2,
    );
  });
});

describe('a parabolic system (Tables 5.2 and 5.3)', () => {
  /** ∂ₜuᵢ − Δuᵢ + (1, 1)·∇uᵢ + 4|u|²(Au)ᵢ = g, where A is lower triangular and each uᵢ is the same. */
  function parabolic(n, step, end = 1) {
    const [first, names] = [`(16 * ${BUBBLE})`, range(4).map((s) => `u${s}`)];
    const species = names.map((name, s) => ({
      name,
      initial: first,
      rate: `exp(-t) * (${transported(first, [1, 1])} - ${first}) + ${16 * (s + 1)} * (${first} * exp(-t))^3
        - 4 * (${names.map((own) => `${own}^2`).join(' + ')}) * (${names.slice(0, s + 1).join(' + ')})`.replace(
        /\s+/g,
        ' ',
      ),
    }));
    const outputs = [uAt(range(9).map((k) => [(1 + (k % 3)) / 4, (1 + Math.floor(k / 3)) / 4]))];
    const study = { type: 'transient', end, times: [end], step };
    return onSquare(
      n,
      species,
      { solver: 'cgn', timeScheme: 'backward-euler' },
      { material: { velocity: [1, 1] }, outputs, study },
    );
  }

  it.each(IN_FULL ? [16, 64] : [16])('is of first order in time for N = %i', async (n) => {
    const runs: number[][] = [];
    for (const steps of [8, 16, 32])
      runs.push([(await solve(parabolic(n, 1 / steps))).outputs.u.value].flat(3) as number[]);
    const ratio = differenceOf(runs[0], runs[1]) / differenceOf(runs[1], runs[2]);
    show(n, ratio);
    expect(Math.abs(ratio - 2)).toBeLessThan(0.3);
    expect(runs[2][4] * Math.E).toBeCloseTo(1, 1);
  });

  it("takes as many of Newton's steps on every mesh", async () => {
    const steps: number[] = [];
    for (const n of IN_FULL ? [16, 32, 64] : [16, 32])
      steps.push((await solve(parabolic(n, 1 / 8, 1 / 4))).solver.newtonSteps!);
    show(steps);
    expect(largest(steps)).toBeLessThanOrEqual(8);
    expect(largest(steps) - smallest(steps)).toBeLessThanOrEqual(1);
  });
});
