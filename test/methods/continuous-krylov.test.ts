/** The reference cases of Gilles and Townsend (2019), with their preconditioner of integration alone. */
import { Matrix, solve as solveDense } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { scatteredVector } from '../../src-core/algebra/spectrum';
import { Piecewise } from '../../src-core/line/chebyshev/piecewise';
import { solveByChebyshev } from '../../src-core/line/chebyshev/solve';
import { sylvesterSolver } from '../../src-core/line/chebyshev/square/adi';
import { SquareSystem } from '../../src-core/line/chebyshev/square/galerkin';
import { bandedProduct, decoupled, transposed } from '../../src-core/line/chebyshev/square/tables';
import { coefficient, evenOrder, relativeError, secondOrder } from '../support/line-problems';

const { abs, cos, exp, PI, sign, sin, sqrt } = Math;
const solved = (problem, options = {}) =>
  solveByChebyshev(problem, { preconditioner: 'integration', ...options });
/** Until the residual is 1e-10 of the first. */
function stepsOf({ residuals }) {
  expect(Math.min(...residuals)).toBeLessThan(1e-10);
  return residuals.findIndex((share) => share < 1e-10);
}

const f = (x) => 1 / (1 + x * x);
const TABLE = {
  E1: [(x) => 2 + cos(PI * x), 0, 0.3021787272, 1.5e-3, 18],
  E2: [(x) => 1 + x * x, (x) => ((PI / 4) * cos(PI * x)) ** 2, 0.2807275729, 1.17e-4, 13],
  E3: [1, 2 * (PI / 4) ** 2, 0.2908341952, 0, 5],
  P1: [(x) => 1 + 2 * abs(cos(PI * x)), 0, 0.21527813, 1.63e-3, 18],
  P2: [
    (x) => 1 + abs(sin(PI * x * x)),
    (x) => (PI / 4) ** 2 * abs(cos(2 * PI * x)),
    0.2539310281,
    1.7e-4,
    14,
  ],
  P3: [1, (x) => 2 * (PI / 4) ** 2 * abs(cos(20 * PI * x)), 0.3315886588, 0, 5],
};

describe('conjugate gradients on functions', () => {
  it('solves a constant coefficient in one step', () => {
    const { derivatives, iterations } = solved(secondOrder({ f: (x) => 1 - x * x }));
    expect(iterations).toBe(1);
    expect(relativeError(derivatives[0], (x) => (x ** 4 - 6 * x * x + 5) / 12)).toBeLessThan(1e-14);
  });

  it.each(Object.entries(TABLE))('meets the value and the bound of %s', (_, [a, c, middle, fifth, steps]) => {
    const problem = secondOrder({ a, c, f });
    const found = solved(problem);
    const [u, slope] = found.derivatives;
    expect(found).toMatchObject({ solver: 'cg', converged: true });
    expect(abs(u.at(0) - middle)).toBeLessThan(1e-9);
    expect(abs(stepsOf(found) - steps)).toBeLessThanOrEqual(2);
    expect(found.condition).toBeLessThanOrEqual(3);

    const [ofSlope, ofValue] = [a, c].map((own) => Piecewise.of(coefficient(own), u.breaks));
    const energy = (v, dv) => sqrt(dv.times(ofSlope).inner(dv) + v.times(ofValue).inner(v));
    const errors = range(steps).map((before) => {
      const k = before + 1;
      const [v, dv] = solved(problem, { maxIterations: k }).derivatives;
      const error = energy(v.minus(u), dv.minus(slope)) / energy(u, slope);
      expect(error).toBeLessThanOrEqual(2 * 0.268 ** k);
      expect(Math.max(abs(v.at(-1)), abs(v.at(1)))).toBeLessThan(1e-13);
      return error;
    });
    expect(abs(errors[4] - fifth)).toBeLessThan(0.01 * fifth + 1e-10);
  });

  it('takes as many steps for any frequency, and raises the degree instead', () => {
    const runs = [
      [10, 10],
      [10, 100],
      [100, 10],
      [1000, 10],
    ].map((frequencies) => {
      const [k, m] = frequencies.map((ω) => ω * PI);
      const a = (x) => 2 + cos(k * x);
      const found = solved(
        secondOrder({ a, f: (x) => k * m * sin(k * x) * cos(m * x) + a(x) * m * m * sin(m * x) }),
      );
      expect(stepsOf(found)).toBeLessThanOrEqual(20);
      expect(relativeError(found.derivatives[0], (x) => sin(m * x))).toBeLessThan(1e-9);
      return found;
    });
    for (const measure of [({ unknowns }) => unknowns, ({ derivatives }) => derivatives[0].degree]) {
      const [slow, quickLoad, quick, quickest] = runs.map(measure);
      expect(Math.min(quickLoad, quick)).toBeGreaterThan(slow);
      expect(quickest).toBeGreaterThan(quick);
    }
  });

  it('finds sixty jumps and two kinks unaided', () => {
    const found = solved(secondOrder({ a: TABLE.P1[0], f: (x) => sign(cos(30 * PI * x)) }));
    const wanted = [-1, 1, -0.5, 0.5, ...range(60).map((k) => (k - 29.5) / 30)].toSorted((a, b) => a - b);
    const { breaks } = found.derivatives[0];
    for (const x of wanted) expect(Math.min(...breaks.map((own) => abs(own - x)))).toBeLessThan(1e-12);
    expect(breaks.length).toBeLessThanOrEqual(wanted.length + 2);
    expect(stepsOf(found)).toBeLessThanOrEqual(20);
  });

  it('needs more steps at a higher degree without the preconditioner', () => {
    const problem = secondOrder({ a: TABLE.E1[0], f: (x) => 1 - x * x });
    const [low, high] = [20, 50].map((order) =>
      solved(problem, { preconditioner: 'none', order, tolerance: 1e-10 }),
    );
    expect(abs(low.iterations - 12)).toBeLessThanOrEqual(2);
    expect(high.iterations).toBeGreaterThan(3 * low.iterations);
    expect(high.condition).toBeGreaterThan(20 * low.condition);
    const [, exact] = solved(problem).derivatives;
    for (const { derivatives, truncation } of [low, high])
      expect(derivatives[1].minus(exact).norm() / exact.norm()).toBeLessThan(2 * truncation);
    expect(high.truncation).toBeLessThan(1e-9);
  });

  it('solves a clamped beam in one step', () => {
    const { derivatives, iterations } = solved(evenOrder([0, 0, 1], 24));
    expect(iterations).toBe(1);
    expect(relativeError(derivatives[0], (x) => (1 - x * x) ** 2)).toBeLessThan(1e-13);
  });
});

describe('GMRES and MINRES on functions', () => {
  const wave = (x) => sin(30 * PI * x);

  it.each([
    [100, 39],
    [20, 54],
    [10, 90],
  ])('restarted after %i steps, GMRES takes %i', (restart, steps) => {
    const found = solved(secondOrder({ a: exp, b: 1, c: -10, f: wave }), { restart });
    expect(found).toMatchObject({ solver: 'gmres', converged: true });
    expect(abs(found.derivatives[0].at(0) - 1.010599e-4)).toBeLessThan(1e-10);
    expect(abs(stepsOf(found) - steps)).toBeLessThanOrEqual(3);
  });

  it.each([
    [1, 31],
    [10, 37],
    [100, 49],
    [1000, 94],
  ])('agree on an indefinite problem with λ = %i', (λ, steps) => {
    const problem = secondOrder({ a: exp, c: -λ, f: wave });
    const [short, full] = [solved(problem), solved(problem, { solver: 'gmres' })];
    const [u, v] = [short.derivatives[0], full.derivatives[0]];
    expect(short.solver).toBe('minres');
    expect(u.minus(v).norm() / v.norm()).toBeLessThan(1e-9);
    // At a condition of 3e5, GMRES starts afresh from the true residual just short of ten digits.
    expect(abs(stepsOf(full) - steps)).toBeLessThanOrEqual(λ < 1000 ? 2 : 8);
  });
});

describe('the square', () => {
  const sides = range(4).map(() => ({ value: () => 0 }));
  const FIGURES = {
    10: {
      diffusion: (x, y) => [2 + y * y * sin(PI * x), 2 + cos(PI * x) * sin(PI * y), 0],
      source: (x, y) => 10 * y * y * sin(20 * PI * x * x * y) * cos(4 * PI * (x + y)),
      sides,
    },
    9: {
      diffusion: (x, y) => [2 + sin(5 * PI * x * y), 2 + cos(50 * PI * x) * sin(10 * PI * y), 0],
      source: (x, y) => -100 * x * sin(20 * PI * x * x * y) * cos(4 * PI * (x + y)),
      sides,
    },
  };

  it.each([
    [10, 32],
    [10, 64],
    [10, 128],
    [10, 256],
    [9, 32],
    [9, 64],
  ])('takes at most 20 steps for figure %i at the degree %i', (figure, degree) => {
    const found = new SquareSystem(FIGURES[figure], [degree, degree]).solve({
      solver: 'cg',
      tolerance: 1e-10,
    });
    expect(found.converged).toBe(true);
    expect(stepsOf(found)).toBeLessThanOrEqual(20);
  });

  const loadFor = (pencils, columns, length) =>
    scatteredVector(length).map((entry, k) =>
      pencils[0].fixed.includes(Math.floor(k / columns)) || pencils[1].fixed.includes(k % columns)
        ? 0
        : entry,
    );
  const insulated = { supply: () => 0, transfer: () => 0 };

  it.each([
    ['held sides', sides],
    ['free and cooled sides', [insulated, insulated, { supply: () => 0, transfer: () => 3 }, sides[0]]],
  ])('solves by alternating directions as a factorisation does, with %s', (_, own) => {
    const pencils = new SquareSystem({ ...FIGURES[10], sides: own }, [18, 15]).pencils();
    const [[A, M], [B, N]] = pencils.map(({ stiffness, mass, fixed }, axis) =>
      [stiffness, mass].map((band) => {
        const size = [19, 16][axis];
        const identity = Float64Array.from(Matrix.eye(size).to1DArray());
        return Matrix.from1DArray(size, size, bandedProduct(decoupled(band, fixed), identity));
      }),
    );
    const load = loadFor(pencils, 16, 19 * 16);
    const direct = solveDense(
      A.kroneckerProduct(N).add(M.kroneckerProduct(B)),
      Matrix.columnVector([...load]),
    );
    const found = Matrix.columnVector([...sylvesterSolver(pencils, 1e-12)(load)]);
    expect(found.sub(direct).norm() / direct.norm()).toBeLessThan(1e-10);
  });

  it('recovers a known table by alternating directions at the degree 256', () => {
    const [first, second] = new SquareSystem({ diffusion: () => [1, 1, 0], sides }, [256, 256]).pencils();
    const known = loadFor([first, second], 257, 257 ** 2);
    const both = (a, b) =>
      transposed(
        bandedProduct(decoupled(b, [0, 1]), transposed(bandedProduct(decoupled(a, [0, 1]), known), 257)),
        257,
      );
    const other = both(first.mass, second.stiffness);
    const load = both(first.stiffness, second.mass).map((entry, k) => entry + other[k]);
    const found = sylvesterSolver([first, second], 1e-12)(load);
    expect(found.reduce((most, entry, k) => Math.max(most, abs(entry - known[k])), 0)).toBeLessThan(1e-10);
  });
});
