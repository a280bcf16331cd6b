/** A polynomial on the square, read at a cost that does not grow with its degree. */
import { lazy, range } from '../../../algebra/collections';
import { powerOfTwoFrom, seriesDerivative, valuesOf, type Series } from '../series';
import { alongBoth } from './tables';

/** Σ cᵢⱼ Tᵢ(s) Tⱼ(t), row after row. */
export interface SquareSeries {
  rows: number;
  coefficients: Float64Array;
}

/** In arccos s and arccos t it is a trigonometric polynomial, which is interpolated among so many values each way. */
const STENCIL = 20;
/** Barycentric weights of even points: binomial coefficients of alternating sign. */
const WEIGHTS = range(STENCIL).map((k) =>
  range(k).reduce((weight, m) => (-weight * (STENCIL - 1 - m)) / (m + 1), 1),
);

function intervalsFor(size: number): number {
  const least = powerOfTwoFrom(2 * (size - 1));
  return Math.max(least, Math.min(2 * least, 1024), 128);
}

class Stencil {
  readonly indices = new Int32Array(STENCIL);
  readonly shares = new Float64Array(STENCIL);

  constructor(readonly intervals: number) {}

  moveTo(t: number): void {
    const { intervals, indices, shares } = this;
    const place = (Math.acos(Math.min(Math.max(t, -1), 1)) * intervals) / Math.PI;
    const first = Math.floor(place) - STENCIL / 2 + 1;
    let total = 0;
    for (let k = 0; k < STENCIL; k++) {
      // The values are even about both ends.
      indices[k] = intervals - Math.abs(intervals - Math.abs(first + k));
      total += shares[k] = WEIGHTS[k] / (place - first - k || 1e-100);
    }
    for (let k = 0; k < STENCIL; k++) shares[k] /= total;
  }
}

export class SquarePolynomial {
  private readonly stencils: Stencil[];
  /** Of itself, and of its derivative along each axis. */
  private readonly grids: (() => Float64Array)[];

  constructor({ rows, coefficients }: SquareSeries) {
    this.stencils = [rows, coefficients.length / rows].map((size) => new Stencil(intervalsFor(size)));
    this.grids = [-1, 0, 1].map((differentiated) => {
      const [first, second] = this.stencils.map(
        ({ intervals }, axis) =>
          (series: Series) =>
            valuesOf(axis === differentiated ? seriesDerivative(series) : series, intervals),
      );
      return lazy(() => alongBoth(coefficients, rows, first, second));
    });
  }

  valueAt(s: number, t: number): number {
    this.stencils[0].moveTo(s);
    this.stencils[1].moveTo(t);
    return this.interpolated(this.grids[0]());
  }

  /** The value, and the derivatives by s and by t. */
  at(s: number, t: number): number[] {
    return [this.valueAt(s, t), this.interpolated(this.grids[1]()), this.interpolated(this.grids[2]())];
  }

  private interpolated(grid: Float64Array): number {
    const [across, { indices, shares, intervals }] = this.stencils;
    let total = 0;
    for (let i = 0; i < STENCIL; i++) {
      const row = across.indices[i] * (intervals + 1);
      let along = 0;
      for (let j = 0; j < STENCIL; j++) along += shares[j] * grid[row + indices[j]];
      total += across.shares[i] * along;
    }
    return total;
  }
}
