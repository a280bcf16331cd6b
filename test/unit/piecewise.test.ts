import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { fit } from '../../src-core/line/chebyshev/fit';
import { Piecewise } from '../../src-core/line/chebyshev/piecewise';
import { relativeError } from '../support/line-problems';

const { abs, cos, exp, max, PI, sin, sqrt, tanh } = Math;

describe('piecewise Chebyshev functions', () => {
  it.each([
    ['an entire function', exp, 1e-15, 1],
    ['poles near the interval', (x) => 1 / (1 + 25 * x * x), 2e-15, 1],
    ['a kink', (x) => abs(x - 0.3) + cos(x), 1e-14, 2],
    ['a jump in the second derivative', (x) => max(x - 0.2, 0) ** 2, 1e-14, 2],
    ['a jump beside an end', (x) => (x < 0.99999 ? 1 : 2), 1e-15, 2],
    ['a thin layer', (x) => (abs(x - 0.3) < 2e-4 ? 100 : 1), 1e-15, 4],
    ['a narrow peak', (x) => 1 + exp(-1e6 * (x - 0.1) ** 2), 1e-12, 20],
    ['a front', (x) => tanh(1e4 * (x - 0.1)), 1e-12, 20],
    ['a root', (x) => sqrt(x + 1) + 1, 1e-7, 30],
  ])('holds %s', (_, f, within, pieces) => {
    const found = Piecewise.of(f, [-1, 1]);
    expect(relativeError(found, f)).toBeLessThan(within);
    expect(found.pieces.length).toBeLessThanOrEqual(pieces);
  });

  it('integrates a jump anywhere, on any interval', () => {
    const among = (min, most) => fc.double({ min, max: most, noNaN: true });
    fc.assert(
      fc.property(among(-50, 50), among(-6, 6), among(0.001, 0.999), (shift, power, share) => {
        const length = 10 ** power;
        const [from, edge] = [shift * length, (shift + share) * length];
        const f = Piecewise.of((x) => (x < edge ? 0 : exp((x - from) / length)), [from, from + length]);
        expect(abs(f.integral() / length - (exp(1) - exp(share)))).toBeLessThan(1e-12);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it('tells the error of a function that is noisy or never settles', () => {
    expect(fit((x) => 1e7 + sin(x) - 1e7, [-1, 1]).error).toBeGreaterThan(1e-10);
    expect(fit((x) => 1e7 + sin(x) - 1e7, [-1, 1]).pieces).toHaveLength(1);
    expect(fit((x) => sin(1 / x), [0, 1]).error).toBeGreaterThan(1e-3);
  });

  it('reads either side of a break', () => {
    const f = Piecewise.of((x, piece) => x + 10 * piece, [0, 1, 3]);
    expect(
      [f.at(1, 'left'), f.at(1, 'right'), f.at(0, 'left'), f.at(3)].map((value) => +value.toFixed(12) + 0),
    ).toEqual([1, 11, 0, 13]);
  });

  it('combines functions on different breaks', () => {
    const [f, g] = [Piecewise.of((x) => sin(40 * x), [0, 0.4, 2]), Piecewise.of((x) => abs(x - 1), [0, 2])];
    const found = f.times(g).minus(g).plus(f, 3).plus(2);
    expect(relativeError(found, (x) => (sin(40 * x) - 1) * abs(x - 1) + 3 * sin(40 * x) + 2)).toBeLessThan(
      1e-13,
    );
    expect(f.inner(g)).toBeCloseTo(f.times(g).integral(), 14);
    expect(f.norm()).toBeCloseTo(sqrt(1 - sin(160) / 160), 13);
  });

  it('differentiates and integrates', () => {
    const f = Piecewise.of((x) => sin(3 * x), [0, 1, 2, 5]);
    expect(relativeError(f.derivative(2), (x) => -9 * sin(3 * x))).toBeLessThan(1e-11);
    expect(relativeError(f.antiderivative(7, 2), (x) => 7 + (cos(6) - cos(3 * x)) / 3)).toBeLessThan(1e-14);
    expect(f.integral(0.5, 4)).toBeCloseTo((cos(1.5) - cos(12)) / 3, 14);
  });

  it('finds the highest of many peaks, and an extreme at a jump', () => {
    const { max: peak } = Piecewise.of(
      (x) => cos(50 * PI * (x - 0.3)) - 0.1 * (x - 0.3) ** 2,
      [-1, 1],
    ).extrema();
    expect([peak.x - 0.3, peak.value - 1].map((miss) => abs(miss) < 1e-12)).toEqual([true, true]);
    const { min } = Piecewise.of((x, piece) => (piece ? 1 : -x), [0, 2, 3]).extrema();
    expect(min.x).toBe(2);
    expect(min.value).toBeCloseTo(-2, 13);
  });
});
