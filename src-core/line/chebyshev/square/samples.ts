/** −div(A∇u) + cu = f on [−1, 1]², and its data at the points of a rule. */
import { largest, sum } from '../../../algebra/collections';
import { seriesThrough } from '../series';
import type { Axis } from './axis';
import { alongBoth } from './tables';

/** What a side supplies, which is n·A∇u, and by how much that falls as u grows. */
export interface Supply {
  supply(along: number, value: number): number;
  transfer(along: number, value: number): number;
}

export type SideCondition = Supply | { value(along: number): number };

export interface SquareProblem {
  /** A₀₀, A₁₁ and A₀₁. */
  diffusion(s: number, t: number): readonly number[];
  reaction?(s: number, t: number): number;
  source?(s: number, t: number): number;
  /** At s = −1, s = 1, t = −1 and t = 1. */
  sides: readonly SideCondition[];
  /** The u at which supplies are taken first. */
  typicalValue?: number;
}

export interface Samples {
  /** Those that vanish throughout are absent. */
  diffusion: [Float64Array, Float64Array, Float64Array?];
  reaction?: Float64Array;
  source?: Float64Array;
  /** u, or else n·A∇u = supply − transfer · u. */
  sides: { value?: Float64Array; supply?: Float64Array; transfer?: Float64Array }[];
  /** An estimate of the relative error with which the points hold the data. It is large for a jump or a narrow peak. */
  roughness: number;
}

/** Data are read from just inside, since they need not be defined on the edge. */
const INSIDE = 1 - 1e-13;

/** The axis along which a side runs. */
export const alongSide = (side: number): number => (side < 2 ? 1 : 0);

/** The largest Chebyshev coefficient in the last quarter of either direction. */
function tailOf(values: Float64Array, rows: number): number {
  const columns = values.length / rows;
  const series = rows > 1 ? alongBoth(values, rows, seriesThrough, seriesThrough) : seriesThrough(values);
  const isLate = (k: number): boolean =>
    k % columns > 0.75 * columns || Math.floor(k / columns) > 0.75 * rows;
  return series.reduce((most, entry, k) => (isLate(k) ? Math.max(most, Math.abs(entry)) : most), 0);
}

/** As a linear law about the values of a trace. */
export function linearised(
  { supply, transfer }: Supply,
  { points }: Axis,
  trace: Float64Array,
): Record<keyof Supply, Float64Array> {
  const slopes = trace.map((value, k) => transfer(INSIDE * points[k], value));
  return {
    transfer: slopes,
    supply: trace.map((value, k) => supply(INSIDE * points[k], value) + slopes[k] * value),
  };
}

export function sampled(problem: SquareProblem, axes: readonly Axis[]): Samples {
  const [ss, ts] = axes.map(({ points }) => points.map((point) => INSIDE * point));
  const diffusion = [0, 1, 2].map(() => new Float64Array(ss.length * ts.length));
  ss.forEach((s, i) =>
    ts.forEach((t, j) =>
      problem.diffusion(s, t).forEach((entry, k) => (diffusion[k][i * ts.length + j] = entry)),
    ),
  );
  // Turning the axes of an isotropic material leaves rounding off the diagonal.
  const isFull = diffusion[2].some((entry, k) => entry ** 2 > 1e-30 * diffusion[0][k] * diffusion[1][k]);
  const tails = [0, 1].map((k) => tailOf(diffusion[k].map(Math.log), ss.length));
  if (isFull)
    tails.push(
      tailOf(
        diffusion[2].map((entry, k) => entry / Math.sqrt(diffusion[0][k] * diffusion[1][k])),
        ss.length,
      ),
    );

  const kept = (values: Float64Array, rows: number): Float64Array | undefined => {
    const mean = sum(values.map(Math.abs)) / values.length;
    if (mean) tails.push(tailOf(values, rows) / mean);
    return mean ? values : undefined;
  };
  const [reaction, source] = [problem.reaction, problem.source].map(
    (f) =>
      f &&
      kept(
        diffusion[0].map((_, k) => f(ss[Math.floor(k / ts.length)], ts[k % ts.length])),
        ss.length,
      ),
  );
  const sides = problem.sides.map((condition, side) => {
    const points = Float64Array.from([ss, ts][alongSide(side)]);
    if ('value' in condition) {
      const value = points.map((point) => condition.value(point));
      return { value: kept(value, 1) ?? value };
    }
    const { supply, transfer } = linearised(
      condition,
      axes[alongSide(side)],
      points.fill(problem.typicalValue ?? 0),
    );
    return { supply: kept(supply, 1), transfer: kept(transfer, 1) };
  });
  return {
    diffusion: [diffusion[0], diffusion[1], isFull ? diffusion[2] : undefined],
    reaction,
    source,
    sides,
    roughness: 2 * largest(tails),
  };
}
