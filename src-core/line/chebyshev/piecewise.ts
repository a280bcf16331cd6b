import { bestBy, firstFailing, largest, sum } from '../../algebra/collections';
import { scaled } from '../../algebra/vectors';
import type { LineCoefficient } from '../problem';
import { fit } from './fit';
import {
  endValue,
  seriesAntiderivative,
  seriesDerivative,
  seriesInner,
  seriesIntegral,
  seriesOver,
  seriesPeak,
  seriesProduct,
  seriesSum,
  valueAt,
  type Series,
} from './series';

/** From which a break is approached. */
export type Side = 'left' | 'right';

export interface Extremum {
  x: number;
  value: number;
}

/** All the points of some lists, rising. */
export function mergedBreaks(...lists: (readonly number[])[]): number[] {
  return [...new Set(lists.flat())].toSorted((a, b) => a - b);
}

/**
 * A function on an interval, as one Chebyshev series between each two breaks. It may jump at them. It never changes,
 * and what is computed from it is chopped at the rounding of each piece. Two that are combined share their interval.
 */
export class Piecewise {
  /** @param pieces the coefficients of T₀, T₁, …, with each piece stretched to [−1, 1] */
  constructor(
    readonly breaks: readonly number[],
    readonly pieces: readonly Series[],
  ) {}

  /** To rounding, with more breaks wherever f jumps or kinks. f is told its piece among the given breaks. */
  static of(f: LineCoefficient, breaks: readonly number[]): Piecewise {
    const found = fit(f, breaks);
    return new Piecewise(found.breaks, found.pieces);
  }

  static constant(value: number, breaks: readonly number[]): Piecewise {
    return new Piecewise(
      breaks,
      breaks.slice(1).map(() => Float64Array.of(value)),
    );
  }

  /** The highest of any piece. */
  get degree(): number {
    return largest(this.pieces.map(({ length }) => length - 1));
  }

  /** How many coefficients it has. */
  get size(): number {
    return sum(this.pieces.map(({ length }) => length));
  }

  get isZero(): boolean {
    return this.pieces.every((series) => series.every((coefficient) => coefficient === 0));
  }

  /** At or beyond an end, this is the piece at that end. */
  pieceAt(x: number, side: Side = 'right'): number {
    return pieceAt(this.breaks, x, side);
  }

  at(x: number, side: Side = 'right'): number {
    const piece = this.pieceAt(x, side);
    const t = this.stretched(x, piece);
    return Math.abs(t) < 1 ? valueAt(this.pieces[piece], t) : endValue(this.pieces[piece], Math.sign(t));
  }

  /** The same function on breaks that include its own, or on a part of its interval. */
  on(breaks: readonly number[]): Piecewise {
    if (breaks === this.breaks) return this;
    const pieces = breaks.slice(1).map((to, k) => {
      const piece = this.pieceAt(breaks[k]);
      const [low, high] = [this.stretched(breaks[k], piece), this.stretched(to, piece)];
      return low === -1 && high === 1 ? this.pieces[piece] : seriesOver(this.pieces[piece], low, high);
    });
    return new Piecewise(breaks, pieces);
  }

  /** this + factor · other. */
  plus(other: Piecewise | number, factor = 1): Piecewise {
    const added = typeof other === 'number' ? Piecewise.constant(other, this.breaks) : other;
    return this.combined(added, (a, b) => seriesSum(a, factor, b));
  }

  minus(other: Piecewise | number): Piecewise {
    return this.plus(other, -1);
  }

  times(other: Piecewise | number): Piecewise {
    return typeof other === 'number'
      ? this.mapped((series) => scaled(series, other))
      : this.combined(other, seriesProduct);
  }

  /** Within each piece: a jump adds nothing. */
  derivative(order = 1): Piecewise {
    if (!order) return this;
    return this.mapped((series, k) => seriesDerivative(series, 1 / this.halfWidth(k))).derivative(order - 1);
  }

  /** The continuous one that has this value at the break of this index. It is summed outwards from there. */
  antiderivative(value = 0, index = 0): Piecewise {
    const pieces = this.pieces.map((series, k) => seriesAntiderivative(series, this.halfWidth(k)));
    for (const direction of [1, -1]) {
      let reached = value;
      for (let k = direction > 0 ? index : index - 1; k >= 0 && k < pieces.length; k += direction) {
        pieces[k][0] = reached - endValue(pieces[k], -direction);
        reached = endValue(pieces[k], direction);
      }
    }
    return new Piecewise(this.breaks, pieces);
  }

  /** Over the whole interval, or from one point up to another. */
  integral(from?: number, to?: number): number {
    const part = this.between(from, to);
    return sum(part.pieces.map((series, k) => part.halfWidth(k) * seriesIntegral(series)));
  }

  /** ∫ fg. */
  inner(other: Piecewise): number {
    const breaks = this.breaksWith(other);
    const [own, { pieces }] = [this.on(breaks), other.on(breaks)];
    return sum(own.pieces.map((series, k) => own.halfWidth(k) * seriesInner(series, pieces[k])));
  }

  /** √∫ f². */
  norm(): number {
    return Math.sqrt(Math.max(this.inner(this), 0));
  }

  /** The part from one point up to another. */
  between(from = this.breaks[0], to = this.breaks.at(-1)!): Piecewise {
    if (from === this.breaks[0] && to === this.breaks.at(-1)) return this;
    return this.on([from, ...this.breaks.filter((x) => x > from && x < to), to]);
  }

  /** Both sides of each break count. */
  extrema(): { min: Extremum; max: Extremum } {
    const [min, max] = [-1, 1].map((sign) => {
      const peaks = this.pieces.map((series, k) => {
        const t = seriesPeak(series, sign);
        const x = t === 1 ? this.breaks[k + 1] : this.breaks[k] + (1 + t) * this.halfWidth(k);
        return { x, value: valueAt(series, t) };
      });
      return bestBy(peaks, ({ value }) => sign * value)!;
    });
    return { min, max };
  }

  mapped(change: (series: Series, piece: number) => Series): Piecewise {
    return new Piecewise(this.breaks, this.pieces.map(change));
  }

  private halfWidth(piece: number): number {
    return (this.breaks[piece + 1] - this.breaks[piece]) / 2;
  }

  private stretched(x: number, piece: number): number {
    const [from, to] = [this.breaks[piece], this.breaks[piece + 1]];
    return (x - from - (to - x)) / (to - from);
  }

  private breaksWith({ breaks }: Piecewise): readonly number[] {
    return breaks === this.breaks ? breaks : mergedBreaks(this.breaks, breaks);
  }

  private combined(other: Piecewise, combine: (a: Series, b: Series) => Series): Piecewise {
    const breaks = this.breaksWith(other);
    const { pieces } = other.on(breaks);
    return this.on(breaks).mapped((series, k) => combine(series, pieces[k]));
  }
}

export function pieceAt(breaks: readonly number[], x: number, side: Side = 'right'): number {
  return firstFailing(breaks.length - 2, (k) => (side === 'left' ? breaks[k + 1] < x : breaks[k + 1] <= x));
}
