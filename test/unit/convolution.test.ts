import { describe, expect, it } from 'vitest';
import { largest, range, sum } from '../../src-core/algebra/collections';
import { exponential, modulus, plus, reciprocal, times } from '../../src-core/algebra/complex';
import { scatteredVector } from '../../src-core/algebra/spectrum';
import { BandedHistory } from '../../src-core/time/convolution/banded';
import { Calculus } from '../../src-core/time/convolution/calculus';
import { Contour } from '../../src-core/time/convolution/contour';
import { layersForecast, separateDelays } from '../../src-core/time/convolution/delays';
import { History, Kernel } from '../../src-core/time/convolution/history';
import { QUADRATURE_SCHEMES } from '../../src-core/time/convolution/schemes';
import { scalarWeights } from '../../src-core/time/convolution/weights';
import { ratesOf } from '../support/experiments';

const ORDERS = { bdf2: 2, trapezoidal: 2, 'radau-2': 3, 'radau-3': 5 };
const pulse = (t) => Math.exp(-4 * (t - 2.5) ** 2);
const delay = (length) => (s) => exponential(times(s, -length));

/** At the ends of the steps. */
function convolved(scheme, step, count, weights, signal) {
  const { stages } = QUADRATURE_SCHEMES[scheme];
  const m = stages.length;
  const termOf = (n, j) =>
    sum(stages.map((c, k) => (weights[((n - j) * m + m - 1) * m + k] ?? 0) * signal((j + c) * step)));
  return range(count).map((n) => sum(range(n + 1).map((j) => termOf(n, j))));
}

describe.each(Object.keys(ORDERS))('convolution quadrature by %s', (scheme) => {
  it('delays a pulse at its classical order', () => {
    const errors = (ORDERS[scheme] > 2 ? [60, 120] : [240, 480]).map((count) => {
      const step = 6 / count;
      const found = convolved(scheme, step, count, scalarWeights({ scheme, step, count }, delay(1)), pulse);
      return largest(found.map((value, n) => Math.abs(value - pulse((n + 1) * step - 1))));
    });
    expect(ratesOf(errors)[0]).toBeCloseTo(ORDERS[scheme], 0);
    expect(errors[1]).toBeLessThan(3e-3);
  });

  it('gives the same with all frequencies at once as step by step', () => {
    const [count, step] = [24, 0.25];
    const transform = (s) => times(delay(0.7)(s), reciprocal(plus(s, [1, 0])));
    const contour = new Contour(scheme, step, 2 * count, 1e-9, Infinity);
    const amplitudes = contour.amplitudes(contour.times.map(pulse));
    const stepped = convolved(scheme, step, count, scalarWeights({ scheme, step, count }, transform), pulse);
    stepped.forEach((value, n) => {
      const terms = contour.nodes.map(
        ({ s, rate }, k) =>
          times(times(transform(s), amplitudes[k]), exponential(times(rate, (n + 1) * step)))[0],
      );
      expect(sum(terms)).toBeCloseTo(value, 8);
    });
  });
});

it('sums a history by blocks as it does term by term', () => {
  const [weights, entries] = [scatteredVector(1000, 1), scatteredVector(1000, 2)];
  const history = new History(new Kernel(weights));
  entries.forEach((entry, n) => {
    expect(history.sum()).toBeCloseTo(sum(range(n).map((j) => weights[n - j] * entries[j])), 10);
    history.push(entry);
  });
});

describe.each(['bdf2', 'radau-2', 'radau-3'])('stepping by %s', (scheme) => {
  const { stages } = QUADRATURE_SCHEMES[scheme];

  it.each([0, 0.7])('differentiates and integrates as the weights do, with a shift of %s', (shift) => {
    const [count, step] = [20, 0.25];
    for (const [kind, of] of [
      ['derivative', (s) => s],
      ['integral', reciprocal],
    ]) {
      const calculus = new Calculus(kind, scheme, step, shift);
      const weights = scalarWeights({ scheme, step, count }, (s) => of(plus(s, [shift, 0])));
      convolved(scheme, step, count, weights, pulse).forEach((value, n) =>
        expect(
          calculus.push(stages.map((c) => Float64Array.of(pulse((n + c) * step)))).at(-1)[0],
        ).toBeCloseTo(value, 8),
      );
    }
  });

  it('rebuilds the weights of any delay from a few frequencies and a band of history', () => {
    const request = { scheme, step: 0.05, steps: 300, longestDelay: 2, tolerance: 1e-6 };
    const { frequencies, weights } = separateDelays(request);
    expect(weights[0].length / stages.length ** 2).toBeLessThan(request.steps / 2);
    expect(weights.length / layersForecast(request)).toBeGreaterThan(0.75);
    expect(weights.length / layersForecast(request)).toBeLessThan(1.1);
    const noise = scatteredVector(2000);
    const signal = (t) => noise[Math.round(100 * t)];
    for (const length of [0, 0.013, 0.9, 2]) {
      const layers = frequencies.flatMap(({ s, hasImaginary }) =>
        delay(length)(s).slice(0, hasImaginary ? 2 : 1),
      );
      const history = new BandedHistory(weights, stages.length, 1);
      const exact = convolved(
        scheme,
        0.05,
        150,
        scalarWeights({ scheme, step: 0.05, count: 150 }, delay(length)),
        signal,
      );
      exact.forEach((value, n) => {
        history.push(stages.map((c) => Float64Array.of(signal((n + c) * 0.05))));
        let found = 0;
        history.forEachSum(
          ([own], layer, stage) => (found += stage === stages.length - 1 ? layers[layer] * own : 0),
        );
        expect(Math.abs(found - value)).toBeLessThan(1e-6);
      });
      history.dispose();
    }
    expect(largest(frequencies.map(({ s }) => modulus(s))) * request.step).toBeLessThan(13);
  });
});
