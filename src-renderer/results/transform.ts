/** G(f) = ∫ g(t) exp(−j2πft) dt of a signal that is known at some times. */
import { largest, range } from '../../src-core/algebra/collections';
import type { Phasor } from '../../src-core/study/results';

/** Under this share of its peak a signal is quiet, and needs no close instants. */
const QUIET = 1e-3;
/** Frequencies for each 1/T, the finest detail that a record of length T has. */
const PER_DETAIL = 6;
const FREQUENCIES = { least: 200, most: 6000 };
const MOST_PIECES = 64;
/** Gauss's rule on [0, 1]. */
const RULE = [
  [0.5 - Math.sqrt(0.15), 5 / 18],
  [0.5, 8 / 18],
  [0.5 + Math.sqrt(0.15), 5 / 18],
];

/** A time, and the signal there times its weight. */
type Term = [time: number, share: number];

const gapsOf = (times: readonly number[]): number[] => times.slice(1).map((time, k) => time - times[k]);

const areEven = (gaps: readonly number[]): boolean => gaps.every((gap) => Math.abs(gap / gaps[0] - 1) < 1e-4);

/**
 * In Hz. Even times resolve half their rate. A spline through uneven ones needs four in a period, wherever one of the
 * `signals` is not quiet.
 */
export function highestResolved(times: readonly number[], signals: readonly (readonly number[])[]): number {
  const gaps = gapsOf(times);
  if (areEven(gaps)) return 1 / (2 * gaps[0]);
  const floors = signals.map((values) => QUIET * largest(values.map(Math.abs)));
  const isLoud = (k: number): boolean => signals.some((values, n) => Math.abs(values[k]) >= floors[n]);
  return 1 / (4 * largest(gaps.filter((_, k) => isLoud(k) || isLoud(k + 1))));
}

/** Evenly from zero. */
export function frequenciesUpTo(highest: number, times: readonly number[]): number[] {
  const wanted = Math.ceil(PER_DETAIL * highest * (times.at(-1)! - times[0]));
  const count = Math.min(FREQUENCIES.most, Math.max(FREQUENCIES.least, wanted));
  return range(count + 1).map((k) => (highest * k) / count);
}

/** The second derivatives of the natural cubic spline, by elimination in its tridiagonal system. */
function bendsOf(gaps: readonly number[], values: readonly number[]): number[] {
  const [uppers, bends] = [[0], values.map(() => 0)];
  for (let k = 1; k < gaps.length; k++) {
    const turn = (values[k + 1] - values[k]) / gaps[k] - (values[k] - values[k - 1]) / gaps[k - 1];
    const pivot = 2 * (gaps[k - 1] + gaps[k]) - gaps[k - 1] * uppers[k - 1];
    uppers[k] = gaps[k] / pivot;
    bends[k] = (6 * turn - gaps[k - 1] * bends[k - 1]) / pivot;
  }
  for (let k = gaps.length - 1; k > 0; k--) bends[k] -= uppers[k] * bends[k + 1];
  return bends;
}

/** At even times the trapezoidal rule, which is exact for a pulse within their band; at others, the integral of a spline. */
function termsOf(times: readonly number[], values: readonly number[], highest: number): Term[] {
  const gaps = gapsOf(times);
  if (areEven(gaps))
    return times.map((time, k) => [time, (values[k] * ((gaps[k - 1] ?? 0) + (gaps[k] ?? 0))) / 2]);
  const bends = bendsOf(gaps, values);
  return gaps.flatMap((gap, k) => {
    const pieces = Math.ceil(4 * highest * gap - 1e-9);
    // Across a long and quiet gap, a cubic would only magnify the slopes at its ends.
    const [count, bent] = [Math.min(MOST_PIECES, pieces), pieces > 2 ? 0 : gap ** 2 / 6];
    return range(count).flatMap((piece) =>
      RULE.map(([node, weight]): Term => {
        const x = (piece + node) / count;
        const straight = (1 - x) * values[k] + x * values[k + 1];
        const value = straight - bent * x * (1 - x) * ((2 - x) * bends[k] + (1 + x) * bends[k + 1]);
        return [times[k] + x * gap, (value * weight * gap) / count];
      }),
    );
  });
}

/** Over the span of the times, at those of `frequenciesUpTo`. */
export function transformOf(
  times: readonly number[],
  values: readonly number[],
  frequencies: readonly number[],
): Phasor[] {
  const [re, im] = [0, 1].map(() => new Float64Array(frequencies.length));
  for (const [time, share] of termsOf(times, values, frequencies.at(-1)!)) {
    const [cos, sin] = [Math.cos, Math.sin].map((of) => of(-2 * Math.PI * frequencies[1] * time));
    for (let [k, a, b] = [0, share, 0]; k < re.length; k++) {
      re[k] += a;
      im[k] += b;
      const turned = a * cos - b * sin;
      b = a * sin + b * cos;
      a = turned;
    }
  }
  return frequencies.map((_, k) => ({ re: re[k], im: im[k] }));
}
