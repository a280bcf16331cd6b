/** Mohr, Nakatsukasa and Urzúa-Torres (2021): full operator preconditioning. Their figures are named. */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { withResources } from '../../src-core/algebra/resources';
import { Piecewise } from '../../src-core/line/chebyshev/piecewise';
import { chebyshevPoint, valueAt } from '../../src-core/line/chebyshev/series';
import { conditionEstimate, Equations } from '../../src-core/line/direct/equations';
import { segmented } from '../../src-core/line/direct/segments';
import { IntegratedElements } from '../../src-core/line/hermite/integrated';
import { evenGrid } from '../../src-core/line/hermite/refine';
import { solveByHermite, solveByIntegratedHermite } from '../../src-core/line/hermite/solve';
import { spectralEquations } from '../../src-core/line/ultraspherical/assemble';
import { columnScale } from '../../src-core/line/ultraspherical/operators';
import { solveByTau, solveByUltraspherical } from '../../src-core/line/ultraspherical/solve';
import { show } from '../support/experiments';
import { evenOrder, relativeError, secondOrder } from '../support/line-problems';

const { cos, exp, PI, sin } = Math;

const unit = (size, k) => new Float64Array(size).fill(1, k, k + 1);
const dense = (apply, size) => new Matrix(range(size).map((k) => [...apply(unit(size, k))])).transpose();
const conditionOf = (matrix) =>
  new SingularValueDecomposition(matrix, {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  }).condition;
const expectWithin = (found, expected, share = 0.01) =>
  expect(Math.abs(found / expected - 1), `${found} for ${expected}`).toBeLessThan(share);

describe('interpolation (Figs. 3.1 and 3.2)', () => {
  const atPoints = (n, f) =>
    new Matrix(range(n).map((j) => range(n).map((k) => f(k, chebyshevPoint(2 * j + 1, 2 * n)))));
  const monomials = (n) => atPoints(n, (k, x) => x ** k);

  it('has the condition number √2 when the Chebyshev polynomials are evaluated directly', () => {
    for (let n = 5; n <= 70; n++)
      expect(Math.abs(conditionOf(atPoints(n, (k, x) => valueAt(unit(n, k), x))) - Math.SQRT2)).toBeLessThan(
        1e-10,
      );
  });

  it('loses that when the same matrix is a product with that of the monomials', () => {
    const productOf = (n) => {
      const powers = [unit(n, 0), unit(n, 1)];
      for (let k = 2; k < n; k++)
        powers.push(powers[k - 2].map((c, m) => 2 * (powers[k - 1][m - 1] ?? 0) - c));
      return monomials(n).mmul(new Matrix(powers.map((own) => [...own])).transpose());
    };
    expectWithin(conditionOf(monomials(5)), 19.65);
    expectWithin(conditionOf(monomials(20)), 9.48e6);
    expectWithin(conditionOf(productOf(20)), Math.SQRT2, 1e-6);
    expect(conditionOf(productOf(70))).toBeGreaterThan(1e3);
  });
});

describe('the ultraspherical method on u″ + 10u′ + 100xu = f', () => {
  const u = (x) => (1 - x * x) * exp(x);
  const problem = secondOrder({
    b: -10,
    c: (x) => -100 * x,
    f: (x) => -exp(x) * (-1 - 4 * x - x * x + 10 * (1 - 2 * x - x * x)) - 100 * x * u(x),
  });

  it.each([
    [32, 3.38e6, 1670, 1870],
    [128, 8.64e8, 6696, 1875],
    [512, 2.21e11, 26_940, 1876],
  ])('has the condition numbers of Fig. 4.1 with %i coefficients', (n, tau, unscaled, preconditioned) => {
    const { forms } = spectralEquations(segmented(problem), [n - 1], 'ultraspherical');
    const withoutScales = forms.map((form) => ({
      ...form,
      values: form.values.map((value, k) => value / columnScale(2, form.columns[k])),
    }));
    withResources((resources) => {
      const equations = new Equations(withoutScales, resources);
      expectWithin(conditionEstimate(equations, equations.inverse, n), unscaled);
      if (n <= 128) expectWithin(conditionOf(dense(equations.apply, n)), unscaled);
    });
    expectWithin(solveByTau(problem, { order: n - 1 }).condition, tau);
    expectWithin(solveByUltraspherical(problem, { order: n - 1 }).condition, preconditioned);
  });

  it.each([64, 1024, undefined])('recovers (1 − x²) eˣ with %s coefficients', (n) => {
    const { derivatives, unknowns, isLimitedByRounding } = solveByUltraspherical(problem, {
      order: n && n - 1,
    });
    show(unknowns, relativeError(derivatives[0], u));
    expect(relativeError(derivatives[0], u) * 1.26).toBeLessThan(1e-12);
    expect(n ? unknowns === n : unknowns < 64).toBe(true);
    expect(isLimitedByRounding).toBe(true);
  });
});

describe('Hermite elements for u = (1 − x²)²', () => {
  const exact = [(x) => (1 - x * x) ** 2, (x) => 4 * x ** 3 - 4 * x, (x) => 12 * x * x - 4, (x) => 24 * x];
  const lower = [
    (x) => (200 * x) / (1 + x * x),
    () => 0,
    (x) => 200 * cos(20 * PI * x ** 3),
    (x) => 200 * sin(20 * PI * x),
  ];
  const L1 = evenOrder([0, 0, 1], 24);
  const L2 = {
    ...L1,
    terms: [...L1.terms, ...lower.map((coefficient, trial) => ({ test: 0, trial, coefficient }))],
    source: (x) => lower.reduce((total, a, k) => total + a(x) * exact[k](x), 24),
  };
  const whole = exact.slice(0, 3).map((f) => Piecewise.of(f, [-1, 1]));

  /** Relative, in H² and in L². */
  function errorsOf({ derivatives }) {
    const [wrong, right] = [whole.map((f, k) => derivatives[k].minus(f).norm()), whole.map((f) => f.norm())];
    return [Math.hypot(...wrong) / Math.hypot(...right), wrong[0] / right[0]];
  }
  const integrated = (problem, elements) => solveByIntegratedHermite(problem, { elements, ends: 'clamped' });

  function reducedMatrix(given, elements) {
    const problem = segmented(given);
    const assembled = new IntegratedElements(problem, evenGrid(problem, elements), 'clamped');
    return withResources((resources) =>
      dense(
        assembled.reduced(new Equations(assembled.forms, resources), resources).matrix.apply,
        2 * elements - 2,
      ),
    );
  }

  it('turns the fourth derivative into the mass matrix (5.9)', () => {
    const [found, h] = [reducedMatrix(L1, 64), 2 / 64];
    const own = [
      [312, 0],
      [0, 8],
    ];
    const next = [
      [54, -13],
      [13, -3],
    ];
    const entry = (i, j) =>
      i >> 1 > j >> 1 ? entry(j, i) : (([own, next][(j >> 1) - (i >> 1)]?.[i % 2][j % 2] ?? 0) * h) / 420;
    const mass = new Matrix(range(126).map((i) => range(126).map((j) => entry(i, j))));
    expect(Matrix.sub(found, mass).norm() / mass.norm()).toBeLessThan(1e-12);
    expect(Math.abs(conditionOf(found) - 209.6)).toBeLessThan(0.1);
  });

  it.each([
    [16, [3.68e-3, 1.526e-5], [3.636e-4, 1.276e-6], 203.2],
    [64, [2.3e-4, 5.95e-8], [1.136e-5, 2.492e-9], 209.6],
    [256, [1.437e-5], [3.55e-7, 4.87e-12], 210],
    [1024, [], [1.109e-8], 210],
  ])('has the errors of Figs. 5.1 and 5.2 on %i cells', (elements, standard, preconditioned, condition) => {
    const [plain, found] = [solveByHermite(L1, { elements }), integrated(L1, elements)];
    show(
      elements,
      errorsOf(plain),
      plain.condition,
      plain.rounding,
      errorsOf(found),
      found.condition,
      found.rounding,
    );
    standard.forEach((error, k) => expectWithin(errorsOf(plain)[k], error));
    preconditioned.forEach((error, k) => expectWithin(errorsOf(found)[k], error));
    expectWithin(found.condition, condition, 0.02);
    expect(found.unknowns).toBe(2 * elements - 2);
    expect(plain.isLimitedByRounding).toBe(elements >= 256);
  });

  it.each([
    ['the fourth derivative', L1],
    ['oscillating coefficients', L2],
  ])('keeps its digits on 4096 cells, unlike a matrix preconditioner, for %s', (_, problem) => {
    const [inH2, inL2] = errorsOf(integrated(problem, 4096));
    show(inH2, inL2);
    expectWithin(inH2, 3.467e-10);
    expect(inL2).toBeLessThan(1e-11);
    const [plain, preconditioned] = ['direct', 'gmres'].map((solver) =>
      solveByHermite(problem, { elements: 4096, solver }),
    );
    for (const solution of [plain, preconditioned]) {
      show(errorsOf(solution), solution.condition, solution.iterations, solution.rounding);
      expect(errorsOf(solution)[0]).toBeGreaterThan(1e-7);
      expect(solution).toMatchObject({ converged: true, isLimitedByRounding: true });
      expect(10 * solution.rounding).toBeGreaterThan(errorsOf(solution)[0]);
    }
    // The preconditioner does its own job: the condition number no longer grows.
    expectWithin(
      preconditioned.condition,
      solveByHermite(problem, { elements: 512, solver: 'gmres' }).condition,
      0.2,
    );
  });

  it('has a bounded condition number with oscillating coefficients (Fig. 5.3)', () => {
    expectWithin(integrated(L2, 64).condition, conditionOf(reducedMatrix(L2, 64)));
    const [coarse, fine] = [256, 512].map((elements) => integrated(L2, elements));
    show(coarse.condition, fine.condition);
    expectWithin(errorsOf(coarse)[0], 3.52e-7);
    expect(Math.max(coarse.condition, fine.condition)).toBeLessThan(1e6);
    expect(fine.condition).toBeLessThan(2 * coarse.condition);
    const [before, after] = [256, 512].map((elements) => solveByHermite(L2, { elements }).condition);
    expect(after).toBeGreaterThan(10 * before);
  });

  it('is exact for this solution when the cubics are free at the ends', () => {
    for (const elements of [1, 16])
      expect(errorsOf(solveByIntegratedHermite(L1, { elements }))[0]).toBeLessThan(1e-14);
    expect(errorsOf(solveByIntegratedHermite(L2, { elements: 256 }))[0]).toBeLessThan(1e-12);
  });
});
