/** The ultraspherical and Hermite methods against exact answers, on what users may give them. */
import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { scatteredVector } from '../../src-core/algebra/spectrum';
import { solveByHermite, solveByIntegratedHermite } from '../../src-core/line/hermite/solve';
import { solveByTau, solveByUltraspherical } from '../../src-core/line/ultraspherical/solve';
import { IN_FULL, ratesOf, show } from '../support/experiments';
import { evenOrder, relativeError, secondOrder } from '../support/line-problems';

const { abs, atan, cos, cosh, exp, expm1, log, PI, sin, sinh, sqrt, tanh } = Math;

const given = (index, value = 0, derivative = 0) => ({ index, derivative, value });
const clamp = (index) => [given(index), given(index, 0, 1)];
const between = (left, right, last = 1) => [given(0, left), given(last, right)];

/** `exact` has a function for some of the derivatives. The estimates must cover the error, and stay under `allowed`. */
function expectSolved(solution, exact, allowed = 1e-12) {
  const errors = Object.entries(exact).map(([order, f]) => relativeError(solution.derivatives[order], f));
  const { unknowns, condition, rounding, truncation, converged } = solution;
  show(unknowns, ...[...errors, rounding, truncation, condition].map((own) => own.toExponential(0)));
  expect(converged).toBe(true);
  expect(Math.max(...errors)).toBeLessThan(allowed);
  expect(Math.max(...errors)).toBeLessThan(20 * (rounding + truncation));
  expect(rounding).toBeLessThan(10 * allowed);
}

/** A wall between 1 and 0, of these conductivities in equal layers on [0, 1]. */
function layered(conductivities) {
  const count = conductivities.length;
  const layerAt = (x) => Math.min(Math.floor(x * count), count - 1);
  const resistanceTo = (x) =>
    conductivities.reduce((total, k, j) => total + Math.min(Math.max(x - j / count, 0), 1 / count) / k, 0);
  const a = (x) => conductivities[layerAt(x)];
  return { a, exact: [(x) => 1 - resistanceTo(x) / resistanceTo(1), (x) => -1 / (a(x) * resistanceTo(1))] };
}

const WALL = layered([1e-6, 1e6, 1, 1e8, 1e-4, 3, 1e5]);

const SECOND_ORDER = {
  'layers of high contrast': [
    secondOrder(
      { a: (_, piece) => WALL.a((piece + 0.5) / 7) },
      range(8).map((k) => k / 7),
      between(1, 0, 7),
    ),
    WALL.exact,
  ],
  'the same layers, typed as one formula': [secondOrder({ a: WALL.a }, [0, 1], between(1, 0)), WALL.exact],
  'a conductivity over 17 orders of magnitude': [
    secondOrder({ a: (x) => exp(40 * x) }, [0, 1], between(1, 0)),
    [(x) => (exp(-40 * x) - exp(-40)) / -expm1(-40)],
  ],
  'a heated cylinder with convection': [
    secondOrder(
      { a: (r) => 2 * r, f: (r) => 8 * r },
      [0, 3],
      [{ index: 1, derivative: 0, spring: 15, load: 300 }],
    ),
    [(r) => 20 + 36 / 15 + 9 - r * r, (r) => -2 * r],
  ],
  'a sphere that consumes': [
    secondOrder({ a: (r) => r * r, c: (r) => 400 * r * r }, [0, 1], [given(1, 1)]),
    [(r) => (r ? sinh(20 * r) / r : 20) / sinh(20)],
  ],
  'a sphere with a pinhole': [
    secondOrder({ a: (r) => r * r }, [1e-6, 1], between(1e6, 1)),
    [(r) => 1 / r, (r) => -1 / r ** 2],
    1e-9,
  ],
  'a fin with a given flux, and nothing fixed': [
    secondOrder({ c: 9 }, [0, 2], [{ index: 0, derivative: 0, load: 5 }]),
    [(x) => (5 * cosh(3 * (2 - x))) / (3 * sinh(6))],
  ],
  'a layer of convection a millionth wide': [
    secondOrder({ a: 1e-6, b: -1, f: -1 }, [0, 1], between(1, 1)),
    [(x) => x + exp(-1e6 * x), (x) => 1 - 1e6 * exp(-1e6 * x)],
    1e-9,
  ],
  'layers of reaction': [
    secondOrder({ a: 1e-10, c: 1, f: 1 }, [0, 1]),
    [(x) => 1 - exp(-1e5 * x) - exp(-1e5 * (1 - x))],
  ],
  'an inner layer': [
    secondOrder({ a: (x) => 1e-6 + x * x }, [-1, 1], between(-atan(1e3), atan(1e3))),
    [(x) => atan(1e3 * x)],
  ],
  '160 waves': [secondOrder({ c: -1e6 }, [0, 1], between(0, sin(1e3))), [(x) => sin(1e3 * x)], 1e-11],
  'an oscillating conductivity': [
    secondOrder({ a: (x) => 1 / (2 + cos(300 * PI * x)) }, [0, 1], between(0, 2)),
    [(x) => 2 * x + sin(300 * PI * x) / (300 * PI), (x) => 2 + cos(300 * PI * x)],
    1e-10,
  ],
  'a narrow source': [
    secondOrder(
      { f: (x) => (2e6 * tanh(1e3 * x)) / cosh(Math.min(abs(1e3 * x), 300)) ** 2 },
      [-1, 2],
      between(-1, 1),
    ),
    [(x) => tanh(1e3 * x)],
    1e-10,
  ],
  'a kink in the source': [
    secondOrder({ f: (x) => -6 * abs(x - 0.3) }, [0, 1], between(0.027, 0.343)),
    [(x) => abs(x - 0.3) ** 3],
  ],
  'a source that is singular at an end': [
    secondOrder({ f: (x) => -0.75 / sqrt(x) }, [0, 1], between(0, 1)),
    [(x) => x ** 1.5],
    1e-7,
  ],
  'a value where the conductivity vanishes slowly': [
    secondOrder({ a: (x) => x ** 0.25 }, [0, 1], between(0, 1)),
    [(x) => x ** 0.75],
    1e-10,
  ],
  'a point source and a held point inside': [
    secondOrder({}, [0, 1, 2, 3], [given(0), { index: 1, derivative: 0, load: 2 }, given(2, 4)]),
    [(x) => Math.min(3 * x, 2 + x, 4)],
  ],
};

describe('problems of the second order', () => {
  it.each(Object.keys(SECOND_ORDER))('solves %s', (name) => {
    const [problem, exact, allowed] = SECOND_ORDER[name];
    expectSolved(solveByUltraspherical(problem), exact, allowed);
  });

  it.each([
    [0, 1e-6],
    [0, 1e6],
    [1e6, 1],
    [-3e-3, 1e-6],
  ])('solves from %d over a length of %d', (start, length) => {
    const s = (x) => (x - start) / length;
    const end = start + length;
    const problem = secondOrder(
      { a: (x) => 1e-9 * (1 + s(x)) },
      [start, end],
      between(5, 5 + log(1 + s(end))),
    );
    for (const solve of [solveByUltraspherical, solveByTau])
      expectSolved(
        solve(problem),
        [(x) => 5 + log(1 + s(x)), (x) => 1 / (length * (1 + s(x)))],
        start ? 1e-8 : 1e-13,
      );
  });

  it('takes fewer unknowns for a coarser tolerance, and meets it', () => {
    const [problem, exact] = SECOND_ORDER['layers of reaction'];
    const [coarse, fine] = [1e-3, 1e-9].map((tolerance) => {
      const solution = solveByUltraspherical(problem, { tolerance });
      expectSolved(solution, exact, tolerance);
      return solution;
    });
    expect(coarse.unknowns).toBeLessThan(fine.unknowns);
    expect(coarse.isLimitedByRounding).toBe(false);
  });

  it('owns up to a degree that is too low', () => {
    const [problem, [exact]] = SECOND_ORDER['a sphere that consumes'];
    for (const order of [6, 12, 18]) {
      const { derivatives, truncation, isLimitedByRounding } = solveByUltraspherical(problem, { order });
      expect(2 * truncation).toBeGreaterThan(relativeError(derivatives[0], exact));
      expect(isLimitedByRounding).toBe(false);
    }
  });

  it('has a condition number that does not depend on the contrast of layers', () => {
    expect(solveByUltraspherical(SECOND_ORDER['layers of high contrast'][0]).condition).toBeLessThan(300);
  });
});

const force = (index, load, derivative = 0) => ({ index, derivative, load });
const β = 40;

const BEAMS = {
  'a cantilever under an end force and moment': [
    evenOrder([0, 0, 5], 0, [0, 2], [...clamp(0), force(1, 30), force(1, 10, 1)]),
    [(x) => x * x * (6 - x) + x * x, (x) => 14 * x - 3 * x * x, (x) => 14 - 6 * x, () => -6],
  ],
  'a pinned beam under a sine': [
    evenOrder([0, 0, 1], (x) => sin(PI * x), [0, 1], between(0, 0)),
    { 0: (x) => sin(PI * x) / PI ** 4, 3: (x) => -cos(PI * x) / PI },
  ],
  'two spans': [
    evenOrder([0, 0, 1], 48, [-1, 0, 1], [given(0), given(1), given(2)]),
    { 0: (x) => 3 * x * x - 5 * abs(x) ** 3 + 2 * x ** 4, 2: (x) => 6 - 30 * abs(x) + 24 * x * x },
  ],
  'a stepped cantilever of high contrast, typed as one formula': [
    evenOrder([0, 0, (x) => (x < 0.3 ? 1 : 1e9)], 0, [0, 1], [...clamp(0), force(1, 1, 1)]),
    {
      0: (x) => (x < 0.3 ? (x * x) / 2 : 0.045 + 0.3 * (x - 0.3) + (x - 0.3) ** 2 / 2e9),
      2: (x) => (x < 0.3 ? 1 : 1e-9),
    },
  ],
  'a tapered cantilever': [
    evenOrder([0, 0, (x) => x ** 3], 0, [0.05, 1], [...clamp(1), force(0, 1), force(0, -0.05, 1)]),
    { 0: (x) => x - 1 - log(x), 3: (x) => -2 / x ** 3 },
  ],
  'a free rail on a foundation': [
    evenOrder([4 * β ** 4, 0, 1], 0, [-1, 0, 1], [force(1, 8 * β ** 3)]),
    { 0: (x) => exp(-β * abs(x)) * (cos(β * x) + sin(β * abs(x))) },
  ],
  'a column under compression, with a force at its free end': [
    evenOrder([0, -2, 1], 0, [0, 1], [...clamp(0), force(1, 2)]),
    [(x) => (Math.tan(sqrt(2)) * (1 - cos(sqrt(2) * x)) + sin(sqrt(2) * x)) / sqrt(2) - x],
  ],
  'a cable with little stiffness': [
    evenOrder([0, 1, 1e-8], 2, [0, 1]),
    [(x) => x * (1 - x) + 1e-4 * (exp(-1e4 * x) + exp(-1e4 * (1 - x)) - 1)],
    1e-9,
  ],
  'springs, and a support that has settled': [
    evenOrder(
      [0, 0, 1],
      0,
      [0, 1],
      [given(0, 1), { index: 0, derivative: 1, spring: 3 }, { index: 1, derivative: 0, spring: 6 }],
    ),
    [(x) => 1 - 0.4 * x - 0.6 * x * x + 0.2 * x ** 3],
  ],
  'a point force a billionth from a change of section': [
    evenOrder([0, 0, (x) => 1 + x], 0, [0, 1 - 1e-9, 1, 2], [...clamp(0), force(1, 1, 1), force(2, 1, 1)]),
    [
      (x) => {
        const bent = (end) => (x < end ? (1 + x) * log(1 + x) - x : (1 + x) * log(1 + end) - end);
        return bent(1 - 1e-9) + bent(1);
      },
    ],
  ],
  'a steel microbeam': [
    evenOrder([0, 0, 2e-19], 1e-3, [5e-6, 6e-6]),
    [(x) => (1e-3 * (x - 5e-6) ** 2 * (6e-6 - x) ** 2) / (24 * 2e-19)],
  ],
};

describe.each([
  ['the ultraspherical method', solveByUltraspherical],
  ['integrated Hermite elements', solveByIntegratedHermite],
])('beams by %s', (_, solve) => {
  it.each(Object.keys(BEAMS))('solves %s', (name) => {
    const [problem, exact, allowed] = BEAMS[name];
    expectSolved(solve(problem, { tolerance: allowed ?? 1e-12 }), exact, allowed);
  });

  it('takes every lower term, at free ends too', () => {
    // For u = eˣ and constant c, a term leaves (−1)ⁱ c eˣ inside, and (−1)^(i−1−k) c eˣ beside Dᵏv at the right end.
    const terms = [
      [2, 2, 3],
      [2, 1, 0.5],
      [2, 0, 0.7],
      [1, 2, 0.2],
      [1, 1, 1],
      [1, 0, -0.4],
      [0, 3, 0.3],
      [0, 2, 1.1],
      [0, 1, 2],
      [0, 0, 9],
    ];
    const beside = (k) => terms.reduce((total, [i, , c]) => total + (i > k ? (-1) ** (i - 1 - k) * c : 0), 0);
    const problem = {
      breaks: [0, 1],
      halfOrder: 2,
      terms: terms.map(([test, trial, c]) => ({ test, trial, coefficient: () => c })),
      source: (x) => beside(-1) * exp(x),
      conditions: [0, 1].flatMap((k) => [force(0, -beside(k), k), force(1, beside(k) * exp(1), k)]),
    };
    expectSolved(solve(problem), [exp, exp, exp, exp]);
  });

  it('refuses a beam that is free, or at its buckling load', () => {
    expect(() => solve(evenOrder([0, 0, 1], 1, [0, 1], []))).toThrow(/nothing fixes the level/);
    expect(() => solve(evenOrder([0, 0, 1], 1, [0, 0.3, 1], [given(1)]))).toThrow(/free to turn/);
    for (const load of [0, 1])
      expect(() => solve(evenOrder([0, -PI * PI, 1], load, [0, 1], between(0, 0)))).toThrow(/buckling load/);
  });
});

describe('random beams', () => {
  function beamOf(seed) {
    const shares = [...scatteredVector(90, seed).subarray(10)].map((share) => share + 0.5);
    const next = () => shares.pop();
    const [length, stiffness] = [10 ** (8 * next() - 4), 10 ** (16 * next() - 8)];
    const start = length * (6 * next() - 3);
    const breaks = [0, ...range(3).map(next).toSorted(), 1].map((s) => start + length * s);
    const s = (x) => (x - start) / length;
    const [contrasts, step, waves] = [range(4).map(() => 10 ** (6 * next())), next(), 30 * next()];
    const scaleOf = (power) => stiffness / length ** power;
    const [tension, bed] = [scaleOf(2) * 100 * next() ** 4, scaleOf(4) * 10 ** (6 * next() - 1)];
    const conditions = range(10).map((k) => {
      const [index, derivative, kind, size] = [k >> 1, k % 2, next(), next() - 0.5];
      if (kind < 0.2) return given(index, size / length ** derivative, derivative);
      const spring = kind > 0.7 ? scaleOf(3 - 2 * derivative) * 10 ** (12 * size) : 0;
      return { index, derivative, spring, load: size * scaleOf(3 - derivative) };
    });
    return evenOrder(
      [
        (x) => (s(x) > step ? bed : 0),
        tension,
        (x, piece) => stiffness * contrasts[piece] * (1.2 + sin(5 * s(x))),
      ],
      (x) => scaleOf(4) * abs(sin(waves * s(x))),
      breaks,
      conditions,
    );
  }

  it.each(range(IN_FULL ? 100 : 12))('have one solution by both methods: %i', (seed) => {
    const problem = beamOf(seed + 1);
    const [spectral, elements] = [
      solveByUltraspherical(problem),
      solveByIntegratedHermite(problem, { tolerance: 1e-7 }),
    ];
    const errors = [0, 1].map((order) =>
      relativeError(elements.derivatives[order], (x) => spectral.derivatives[order].at(x)),
    );
    show(...[...errors, spectral.rounding, elements.rounding].map((own) => own.toExponential(0)));
    expect([spectral.converged, elements.converged]).toEqual([true, true]);
    // A stiff beam that only a soft foundation holds loses digits, and must say so.
    expect(Math.max(...errors)).toBeLessThan(1e-9 + 2 * spectral.rounding);
    expect(spectral.rounding).toBeLessThan(1e-7);
  });
});

describe('rates of Hermite elements on a tapered beam with a free end', () => {
  const u = (x) => exp(6 * x);
  const problem = evenOrder(
    [0, 0, (x) => 1 + x],
    (x) => (432 + 1296 * (1 + x)) * u(x),
    [0, 1],
    [given(0, 1), given(0, 6, 1), force(1, -468 * u(1)), force(1, 72 * u(1), 1)],
  );

  it.each([
    ['standard', (elements) => solveByHermite(problem, { elements }), [8, 16, 32], 4],
    [
      'standard, by GMRES',
      (elements) => solveByHermite(problem, { elements, solver: 'gmres' }),
      [8, 16, 32],
      4,
    ],
    ['integrated', (elements) => solveByIntegratedHermite(problem, { elements }), [12, 24, 48], 8],
    [
      'integrated and clamped',
      (elements) => solveByIntegratedHermite(problem, { elements, ends: 'clamped' }),
      [32, 64, 128],
      4,
    ],
  ])('%s', (_, solve, counts, rate) => {
    const solutions = counts.map(solve);
    const errors = solutions.map(({ derivatives }) => relativeError(derivatives[0], u));
    show(errors, ratesOf(errors));
    expect(abs(ratesOf(errors).at(-1) - rate)).toBeLessThan(0.5);
    solutions.forEach(({ truncation }, k) => expect(truncation).toBeGreaterThan(errors[k] / 2));
  });

  it('stops standard elements where rounding takes over', () => {
    const { derivatives, isLimitedByRounding, rounding, truncation } = solveByHermite(problem, {
      tolerance: 1e-10,
    });
    show(derivatives[0].pieces.length, relativeError(derivatives[0], u), rounding, truncation);
    expect(isLimitedByRounding).toBe(true);
    expect(relativeError(derivatives[0], u)).toBeLessThan(1e-7);
  });
});

describe('the ultraspherical method', () => {
  it('solves an equation of the sixth order', () => {
    expectSolved(solveByUltraspherical(evenOrder([0, 0, 0, 1], 720)), [(x) => (1 - x * x) ** 3]);
  });

  it('has a bounded condition number for a beam too, unlike the tau method', () => {
    const [problem] = BEAMS['a column under compression, with a force at its free end'];
    const [growth, ofTau] = [solveByUltraspherical, solveByTau].map(
      (solve) => solve(problem, { order: 256 }).condition / solve(problem, { order: 64 }).condition,
    );
    expect(growth).toBeLessThan(1.1);
    expect(ofTau).toBeGreaterThan(1e4);
  });

  it('takes no high degree in a ball for a singularity', () => {
    const problem = secondOrder({ a: (r) => r * r, c: (r) => -4 * r * r }, [0, 1], [given(1, sin(2))]);
    const exact = (r) => (r ? sin(2 * r) / r : 2);
    expect(relativeError(solveByTau(problem, { order: 512 }).derivatives[0], exact)).toBeLessThan(1e-10);
    expectSolved(solveByUltraspherical(problem), [exact]);
  });

  it('solves near a resonance, and says what that costs', () => {
    const k = PI * (1 + 1e-8);
    const solution = solveByUltraspherical(secondOrder({ c: -k * k }, [0, 1], between(0, 1)));
    expectSolved(solution, [(x) => sin(k * x) / sin(k)], 1e-7);
    expect(solution.rounding).toBeGreaterThan(1e-10);
  });

  it.each([
    ['a resonance', secondOrder({ c: -PI * PI, f: 1 }, [0, 1]), {}, /resonance/],
    [
      'a resonance that the source spares',
      secondOrder({ c: -PI * PI, f: (x) => sin(2 * PI * x) }, [0, 1]),
      {},
      /resonance/,
    ],
    [
      'a high resonance at a coarse tolerance',
      secondOrder({ c: -((31 * PI) ** 2), f: 1 }, [0, 1]),
      { tolerance: 1e-2 },
      /resonance/,
    ],
    ['fluxes alone', secondOrder({ b: 1, f: 1 }, [0, 1], []), {}, /nothing fixes the level/],
    [
      'a flow that nothing leaves',
      {
        ...secondOrder({ f: 1 }, [0, 1], []),
        terms: [1, 0].map((trial) => ({ test: 1, trial, coefficient: () => 1 })),
      },
      {},
      /singular/,
    ],
    ['a value on an axis', secondOrder({ a: (r) => r }, [0, 1], between(0, 1)), {}, /No condition can act/],
    ['a conductivity that changes sign', secondOrder({ a: (x) => x + 0.5 }), {}, /must be positive/],
    ['a degree that is too low', evenOrder([0, 0, 1], 1), { order: 3 }, /from 4 to/],
    ['a degree that is too high', secondOrder({}), { order: 1e6 }, /from 2 to/],
    ['elements', secondOrder({}), { elements: 8 }, /no elements/],
    ['an iteration', secondOrder({}), { solver: 'cg' }, /directly/],
  ])('refuses %s', (_, problem, options, cause) => {
    expect(() => solveByUltraspherical(problem, options)).toThrow(cause);
  });

  it.runIf(IN_FULL)('does not call settled what it cannot resolve', () => {
    expect(solveByUltraspherical(secondOrder({ c: -1e12 }, [0, 1], between(0, 1))).converged).toBe(false);
  });
});
