/** Jumps, kinks and noise, from fourth differences. */
import { range } from '../../algebra/collections';

type Sampled = (x: number) => number;

const STEPS = 16;

function fourthDifference(v: readonly number[], k: number): number {
  return Math.abs(v[k] - 4 * v[k + 1] + 6 * v[k + 2] - 4 * v[k + 3] + v[k + 4]);
}

/** The scatter of a function's values, as cancellation in a formula leaves it. The median overlooks a jump. */
export function noiseOf(f: Sampled, from: number, to: number): number {
  const differences = range(9).map((place) => {
    const values = range(5).map((k) => f(from + (to - from) * ((place + 0.382) / 9 + 1.37e-8 * k)));
    return fourthDifference(values, 0);
  });
  return differences.toSorted((a, b) => a - b)[4] / 4;
}

/**
 * A point at which f or one of its first two derivatives is not continuous, if one shows. The search closes in on the
 * largest fourth difference by a factor of 4 a step. That difference then falls by 256 where f is smooth, but by 1, 4
 * and 16 at a jump in f, f′ and f″.
 * @param grain the least distance that tells points apart
 */
export function edgeOf(
  f: Sampled,
  from: number,
  to: number,
  noise: number,
  grain: number,
): number | undefined {
  const sizes: number[] = [];
  let [low, high] = [from, to];
  while (high - low > grain) {
    const points = range(STEPS + 1).map((k) => low + ((high - low) * k) / STEPS);
    const values = points.map(f);
    const differences = range(STEPS - 3).map((k) => fourthDifference(values, k));
    const size = Math.max(...differences);
    if (size <= 16 * noise) break;
    const k = differences.indexOf(size);
    sizes.push(size);
    if (sizes.length > 2 && size < sizes.at(-3)! / 150 ** 2) return undefined;
    if (points[k + 4] - points[k] >= high - low) break;
    [low, high] = [points[k], points[k + 4]];
  }
  return sizes.length > 2 ? (low + high) / 2 : undefined;
}
