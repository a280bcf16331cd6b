/** Chebyshev series for a function, to rounding, on pieces that end wherever it is not smooth. */
import { firstFailing, largest, range } from '../../algebra/collections';
import type { LineCoefficient } from '../problem';
import { LineRefusal } from '../refusal';
import { edgeOf, noiseOf } from './edges';
import { chebyshevPoint, chopped, seriesThrough, valueAt, type Series } from './series';

export interface Fit {
  breaks: number[];
  pieces: Series[];
  /** An estimate of ∫ |error| over ∫ |f|. It is above rounding for a noisy, singular or too intricate function. */
  error: number;
}

/** A piece that has not settled at the first degree is searched for an edge, and at the second it is halved. */
const [SEARCHED_DEGREE, HIGHEST_DEGREE] = [64, 2048];
/** Every fit is checked at so many even points over the whole interval, which find what its own points step over. */
const CHECKS = 8192;
/** Bounds the work on a function that never settles. */
const MOST_SAMPLES = 4e6;
/** In grains: a piece this narrow is taken as constant. */
export const SLIVER = 32;

/** The least distance that tells points of an interval apart. */
export function grainOf(breaks: readonly number[]): number {
  return Number.EPSILON * Math.max(Math.abs(breaks[0]), Math.abs(breaks.at(-1)!));
}

interface Attempt {
  series: Series;
  /** The largest value, and the error to be expected in one. */
  height: number;
  error: number;
  /** Where to part the piece, if the series will not do. */
  cut?: number;
}

class Fitter {
  private readonly checks: { x: number; value: number }[];

  constructor(
    private readonly given: (x: number) => number,
    [from, to]: readonly number[],
    private readonly grain: number,
    checks: number,
    private readonly budget: { samples: number },
  ) {
    this.checks = range(checks)
      .map((k) => from + ((to - from) * (k + 0.437)) / checks)
      .map((x) => ({ x, value: this.f(x) }));
  }

  private readonly f = (x: number): number => {
    const value = this.given(x);
    this.budget.samples--;
    if (!Number.isFinite(value))
      throw new LineRefusal(`A coefficient or source has no finite value at ${Number(x.toPrecision(9))}.`);
    return value;
  };

  attempt(from: number, to: number): Attempt {
    const [middle, half, { grain }] = [(from + to) / 2, (to - from) / 2, this];
    if (to - from <= SLIVER * grain) {
      const value = this.f(middle);
      return { series: Float64Array.of(value), height: Math.abs(value), error: Math.abs(value) };
    }
    // The ends are read from just inside, since a jump may lie on either.
    const [first, last] = [from + 2 * grain, to - 2 * grain];
    let scatter: number | undefined;
    for (let n = 16; ; n *= 2) {
      const values = new Float64Array(n + 1).map((_, j) =>
        this.f(Math.min(Math.max(middle + half * chebyshevPoint(j, n), first), last)),
      );
      const height = largest(values.map(Math.abs));
      const variation = values.reduce((total, value, j) => total + Math.abs(value - values[j && j - 1]), 0);
      if (n >= SEARCHED_DEGREE) scatter ??= noiseOf(this.f, from, to);
      // The points are rounded too, which shows in proportion to the slope.
      const noise = Math.max(Number.EPSILON * height + (grain * variation) / (to - from), scatter ?? 0);
      const whole = values.every((value) => value === values[0]) ? values.slice(0, 1) : seriesThrough(values);
      const tail = largest(whole.subarray(0.75 * n).map(Math.abs), 0);
      if (tail <= noise) {
        const series = chopped(whole, Math.max(Math.min(2 * tail, noise), (Number.EPSILON * height) / 2));
        const missed = this.missedBy(series, from, to, 1000 * noise);
        return { series, height, error: noise, cut: missed };
      }
      const unsettled = { series: whole, height, error: n * tail };
      if (n === SEARCHED_DEGREE) {
        const edge = edgeOf(this.f, first, last, noise, grain);
        // A singularity at an end is closed in on by ever smaller pieces.
        const margin = (to - from) * 1e-9 + (SLIVER * grain) / 4;
        if (edge !== undefined && edge - from < margin) return { ...unsettled, cut: from + half / 4 };
        if (edge !== undefined) return { ...unsettled, cut: to - edge < margin ? to - half / 4 : edge };
      }
      if (n === HIGHEST_DEGREE || this.budget.samples < 0) return { ...unsettled, cut: middle };
    }
  }

  /** A point at which the series is not the function. */
  private missedBy(series: Series, from: number, to: number, allowed: number): number | undefined {
    const { checks } = this;
    const margin = (SLIVER * this.grain) / 4;
    let k = firstFailing(checks.length, (index) => checks[index].x <= from + margin);
    for (; k < checks.length && checks[k].x < to - margin; k++) {
      const { x, value } = checks[k];
      if (Math.abs(valueAt(series, (x - from - (to - x)) / (to - from)) - value) > allowed) return x;
    }
    return undefined;
  }
}

export function fit(f: LineCoefficient, given: readonly number[]): Fit {
  const [breaks, pieces]: [number[], Series[]] = [[given[0]], []];
  const [grain, length] = [grainOf(given), given.at(-1)! - given[0]];
  const budget = { samples: MOST_SAMPLES };
  let [mass, error] = [0, 0];
  for (let piece = 0; piece + 1 < given.length; piece++) {
    const ends = given.slice(piece, piece + 2);
    const checks = Math.max(Math.ceil((CHECKS * (ends[1] - ends[0])) / length), 32);
    const fitter = new Fitter((x) => f(x, piece), ends, grain, checks, budget);
    for (const pending = [ends[1]]; pending.length;) {
      const [from, to] = [breaks.at(-1)!, pending.at(-1)!];
      const attempt = fitter.attempt(from, to);
      if (attempt.cut !== undefined && budget.samples >= 0) {
        pending.push(attempt.cut);
        continue;
      }
      breaks.push(pending.pop()!);
      pieces.push(attempt.series);
      mass += attempt.height * (to - from);
      error += (attempt.cut === undefined ? attempt.error : attempt.height) * (to - from);
    }
  }
  return { breaks, pieces, error: mass && error / mass };
}
