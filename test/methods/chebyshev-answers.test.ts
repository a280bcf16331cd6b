/** Chebyshev functions on a line, against exact answers. */
import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { solveByChebyshev } from '../../src-core/line/chebyshev/solve';
import { clamped, evenOrder, relativeError, secondOrder } from '../support/line-problems';

const { abs, cos, E, exp, expm1, log, PI, sin, sinh, sqrt } = Math;
const held = (index, value = 0, derivative = 0) => ({ index, derivative, value });
const loaded = (index, load, spring = 0, derivative = 0) => ({ index, derivative, load, spring });

/** `exact` lists u and its derivatives, as far as they are checked. */
function expectExact(problem, exact, within = 1e-13, options = {}) {
  const found = solveByChebyshev(problem, options);
  expect(found.converged).toBe(true);
  expect(found.derivatives).toHaveLength(2 * problem.halfOrder);
  exact.forEach((own, k) => expect(relativeError(found.derivatives[k], own), `D${k}`).toBeLessThan(within));
  return found;
}

describe('equations of the second order', () => {
  it.each([
    [0, 1e-6],
    [0, 1e6],
    [-3, 0.7],
    [1e6, 1],
    [1e3, 1e-3],
  ])('solves from %d over a length of %d', (from, length) => {
    const to = from + length;
    const t = (x) => (x - from) / (to - from);
    const data = {
      a: (x) => 1 + t(x),
      c: (to - from) ** -2,
      f: (x) => (-(1 + t(x)) * exp(t(x))) / (to - from) ** 2,
    };
    const { derivatives, rounding, isLimitedByRounding } = solveByChebyshev(
      secondOrder(data, [from, to], [held(0, 1), held(1, E)]),
    );
    expect(relativeError(derivatives[0], (x) => exp(t(x)))).toBeLessThan(rounding);
    expect(rounding).toBeLessThan(1e-14 * (1 + abs(from) / length));
    expect(isLimitedByRounding).toBe(true);
  });

  it('keeps the flux of each layer across a contrast of 1e12', () => {
    const [breaks, a] = [
      [0, 0.01, 0.2, 0.21, 1],
      [400, 1e-9, 1e3, 0.03],
    ];
    const flux = 1 / a.reduce((total, own, k) => total + (breaks[k + 1] - breaks[k]) / own, 0);
    const { derivatives } = solveByChebyshev(
      secondOrder({ a: (_, k) => a[k] }, breaks, [held(0, 300), held(4, 301)]),
    );
    a.forEach((own, k) => expect((own * derivatives[1].at(breaks[k])) / flux).toBeCloseTo(1, 13));
  });

  it('finds a layer that only a formula tells of', () => {
    const a = (x) => (abs(x - 0.3) < 2e-4 ? 1e-4 : 1);
    const { derivatives } = solveByChebyshev(secondOrder({ a }, [0, 1], [held(0), held(1, 1)]));
    expect(derivatives[1].at(0.9) * (1 - 4e-4 + 4)).toBeCloseTo(1, 11);
  });

  it('follows a coefficient over seventeen orders of magnitude', () => {
    const problem = secondOrder({ a: (x) => exp(-40 * x) }, [0, 1], [held(0), held(1, 1)]);
    const { derivatives } = expectExact(problem, [(x) => expm1(40 * x) / expm1(40)]);
    expect(derivatives[1].at(0) * expm1(40)).toBeCloseTo(40, 10);
  });

  it.each([1e-12, 1, 1e12])('takes a transfer coefficient of %d at both ends', (h) => {
    const problem = secondOrder({}, [0, 1], [loaded(0, 300 * h, h), loaded(1, 301 * h, h)]);
    expectExact(problem, [(x) => 300 + (1 + h * x) / (h + 2), () => h / (h + 2)], 1e-12);
  });

  it('takes a flux, an inner value and an inner source', () => {
    const problem = secondOrder({ a: 2 }, [0, 1, 2, 4], [loaded(0, 6), held(1, 5), loaded(2, 4)]);
    expectExact(problem, [(x) => (x < 1 ? 8 - 3 * x : 3 + 2 * Math.min(x, 2))]);
  });

  it('needs no value where a reaction holds the level', () => {
    const data = { c: 3, f: (x) => 6 + (3 + PI ** 2) * cos(PI * x) };
    expectExact(secondOrder(data, [0, 1], []), [(x) => 2 + cos(PI * x), (x) => -PI * sin(PI * x)]);
  });

  it('takes a supply that grows with the value', () => {
    const problem = secondOrder({}, [0, 1], [held(0), loaded(1, 1, -3)]);
    expect(expectExact(problem, [(x) => -x / 2]).solver).toBe('minres');
  });

  it('solves up to the axis of a cylinder and the centre of a sphere', () => {
    const cylinder = secondOrder({ a: (r) => r, f: (r) => 4 * r }, [0, 2], [loaded(1, 60, 6)]);
    expectExact(cylinder, [(r) => 10 + 8 / 6 + 4 - r * r, (r) => -2 * r]);
    const sphere = secondOrder({ a: (r) => r * r, c: (r) => 25 * r * r }, [0, 1], [held(1, 1)]);
    expect(expectExact(sphere, [(r) => (r ? sinh(5 * r) / r : 5) / sinh(5)]).iterations).toBeLessThan(20);
    const wire = secondOrder({ a: (r) => r }, [1e-7, 1], [held(0, 1), held(1)]);
    expectExact(wire, [(r) => log(r) / log(1e-7)], 1e-8);
  });

  it('resolves the layers of a strong reaction and of a quick flow', () => {
    const fin = expectExact(secondOrder({ c: 1e6 }, [0, 1], [held(0, 1)]), [(x) => exp(-1000 * x)]);
    expect(fin.condition / (1 + 4e6 / PI ** 2)).toBeCloseTo(1, 1);
    expect(fin.rounding).toBeLessThan(1e-12);
    const flow = expectExact(
      secondOrder({ b: 1000 }, [0, 1], [held(0), held(1, 1)]),
      [(x) => exp(1000 * (x - 1))],
      1e-12,
    );
    expect(flow.solver).toBe('gmres');
  });

  it('owns up to what a singular coefficient leaves', () => {
    const { derivatives, rounding } = solveByChebyshev(
      secondOrder({ a: sqrt }, [0, 1], [held(0), held(1, 1)]),
    );
    expect(relativeError(derivatives[0], sqrt)).toBeLessThan(rounding);
    expect(rounding).toBeLessThan(1e-6);
  });

  it('owns up to the digits that a near resonance costs', () => {
    const problem = secondOrder({ c: (-(PI ** 2) / 4) * (1 + 1e-9), f: (x) => cos((PI * x) / 2) });
    const { derivatives, rounding, condition } = solveByChebyshev(problem);
    expect(relativeError(derivatives[0], (x) => (-4e9 / PI ** 2) * cos((PI * x) / 2))).toBeLessThan(rounding);
    expect(rounding).toBeLessThan(1e-4);
    expect(condition).toBeGreaterThan(1e8);
  });

  it('stops at a tolerance, and says so if it is stopped sooner', () => {
    const problem = secondOrder({ c: 400 }, [0, 1], [held(0, 1), held(1)]);
    const [loose, cut, full] = [{ tolerance: 1e-5 }, { maxIterations: 3 }, {}].map((own) =>
      solveByChebyshev(problem, own),
    );
    const errorOf = ({ derivatives }) =>
      derivatives[1].minus(full.derivatives[1]).norm() / full.derivatives[1].norm();
    expect(loose).toMatchObject({ converged: true, isLimitedByRounding: false });
    expect(loose.iterations).toBeLessThan(full.iterations);
    expect(loose.truncation).toBeLessThan(1e-5);
    expect(cut).toMatchObject({ converged: false, iterations: 3 });
    for (const own of [loose, cut]) expect(errorOf(own)).toBeLessThan(own.truncation);
  });
});

describe('higher orders', () => {
  it('gives a cantilever its deflection, slope, moment and shear', () => {
    const problem = evenOrder([0, 0, 2], 0, [0, 3], [held(0), held(0, 0, 1), loaded(1, 5)]);
    expectExact(problem, [
      (x) => (5 * x * x * (9 - x)) / 12,
      (x) => (5 * x * (6 - x)) / 4,
      (x) => 2.5 * (3 - x),
      () => -2.5,
    ]);
  });

  it('takes settled supports, an end moment and a torsion spring', () => {
    // u = x³ + x + 1, so that u″(1) + 2u′(1) = 14 and u″(2) = 12.
    const conditions = [held(0, 3), held(1, 11), loaded(0, 2, 2, 1), loaded(1, 12, 0, 1)];
    expectExact(evenOrder([0, 0, 1], 0, [1, 2], conditions), [(x) => x ** 3 + x + 1, (x) => 3 * x * x + 1]);
  });

  it('carries a beam over thirty supports', () => {
    const breaks = range(31);
    const conditions = [...breaks.map((k) => held(k)), held(0, 0, 1), held(30, 0, 1)];
    expectExact(evenOrder([0, 0, 1], 24, breaks, conditions), [(x) => ((x % 1) * (1 - (x % 1))) ** 2], 1e-11);
  });

  it('owns up to what huge reactions leave in a soft span', () => {
    // A short, stiff span is bent by a settled pin. The soft one before it begins with a spring, where EI u″ = k u′.
    const conditions = [
      held(0, -0.36),
      loaded(0, 0, 4e-7, 1),
      held(1, -0.25),
      loaded(1, 0, 1.4e5, 1),
      held(2, -0.15),
    ];
    const problem = evenOrder([0, 0, (_, k) => [3e-7, 0.19][k]], 257, [0, 0.01934, 0.01942], conditions);
    const { derivatives, rounding } = solveByChebyshev(problem);
    const { min, max } = derivatives[2].between(0, 0.01934).extrema();
    const error = abs(derivatives[2].at(0) - (4 / 3) * derivatives[1].at(0)) / (max.value - min.value);
    expect(error).toBeLessThan(rounding);
    expect(rounding).toBeLessThan(1000 * error);
  });

  it('floats a beam on a foundation', () => {
    const problem = evenOrder([4, 0, 1], 0, [-40, 0, 40], [loaded(1, 8)]);
    expectExact(problem, [(x) => exp(-abs(x)) * (cos(x) + sin(abs(x)))], 1e-12);
  });

  it('bends a column beyond its buckling load', () => {
    const problem = evenOrder(
      [0, -2 * PI ** 2, 1],
      (x) => -(PI ** 4) * sin(PI * x),
      [0, 1],
      [held(0), held(1)],
    );
    expect(expectExact(problem, [(x) => sin(PI * x)]).solver).toBe('minres');
  });

  it('takes a third derivative among the lower terms', () => {
    const { terms, ...rest } = evenOrder([0, 0, 1], (x) => 24 + 240 * x * sin(7 * x));
    const problem = {
      ...rest,
      terms: [...terms, { test: 0, trial: 3, coefficient: (x) => 10 * sin(7 * x) }],
    };
    expectExact(problem, [(x) => (1 - x * x) ** 2]);
  });

  it.each([3, 4])('solves the order 2 · %i', (K) => {
    const factorial = range(2 * K).reduce((product, k) => product * (k + 1), 1);
    expectExact(
      evenOrder([...range(K).fill(0), 1], factorial, [4, 6], clamped(K)),
      [(x) => (1 - (x - 5) ** 2) ** K],
      1e-12,
    );
  });
});

describe('refusals', () => {
  const square = (r) => r * r;

  it.each([
    ['conjugate gradients with a flow', secondOrder({ b: 1, f: 1 }), { solver: 'cg' }, /symmetric/],
    ['MINRES with a flow', secondOrder({ b: 1, f: 1 }), { solver: 'minres' }, /symmetric/],
    [
      'conjugate gradients past a mode that the load lacks',
      secondOrder({ c: -4, f: (x) => x }),
      { solver: 'cg' },
      /definite/,
    ],
    ['a direct solver', secondOrder({ f: 1 }), { solver: 'direct' }, /matrix/],
    ['elements', secondOrder({ f: 1 }), { elements: 4 }, /no elements/],
    ['a degree', secondOrder({ f: 1 }), { order: 4 }, /own degree/],
    [
      'the baseline with a free end',
      secondOrder({ f: 1 }, [0, 1], [held(0)]),
      { preconditioner: 'none', order: 9 },
      /both ends/,
    ],
    ['a resonance', secondOrder({ c: -(PI ** 2) / 4, f: 1 }), {}, /no single solution/],
    [
      'a resonance that the load does not excite',
      secondOrder({ c: -(PI ** 2), f: 1 }),
      {},
      /no single solution/,
    ],
    ['a level that nothing fixes', secondOrder({ b: 1 }, [0, 1], []), {}, /level/],
    ['a beam on one pin', evenOrder([0, 0, 1], 1, [0, 1], [held(0)]), {}, /tilt/],
    ['a value on an axis', secondOrder({ a: (r) => r }, [0, 1], [held(0, 1), held(1)]), {}, /act at 0/],
    ['a value at a centre', secondOrder({ a: square }, [0, 1], [held(0, 1), held(1)]), {}, /act at 0/],
    ['a conductivity that changes sign', secondOrder({ a: (x) => 0.5 - x, f: 1 }), {}, /positive/],
    ['one that vanishes inside', secondOrder({ a: abs }, [-1, 1], [held(0), held(1, 1)]), {}, /vanishes/],
    ['a source with no integral', secondOrder({ f: (x) => 1 / x }, [0, 1]), {}, /cannot be resolved/],
    ['a source with no value', secondOrder({ f: sqrt }), {}, /no finite value/],
    ['two values at one point', secondOrder({}, [0, 1], [held(0, 1), held(0, 2)]), {}, /Two different/],
  ])('refuses %s', (_, problem, options, cause) => {
    expect(() => solveByChebyshev(problem, options)).toThrow(cause);
  });

  it('lets conjugate gradients take a negative reaction that leaves the problem definite', () => {
    expectExact(secondOrder({ c: -1, f: 1 }), [(x) => cos(x) / cos(1) - 1], 1e-14, { solver: 'cg' });
  });
});
