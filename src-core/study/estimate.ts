/** Error estimates from the change of an output when every edge is halved. docs/accuracy.md gives the reasoning. */
import { largest } from '../algebra/collections';
import type { Evaluation } from '../physics/physics';

export interface Convergence {
  order: number;
  /** The least exponent of a singular ridge; 1 if there is none. */
  exponent: number;
}

export interface Estimate {
  values: number[];
  error: number;
}

const ROUND_OFF = 1e-12;

/** Of the largest entry, or of a thousandth of the natural scale if that is more. */
export function relativeDifference(output: Evaluation, other: readonly number[], perEntry: boolean): number {
  const size = largest(output.values.map(Math.abs), 0);
  const reference = (value: number): number =>
    perEntry ? Math.max(Math.abs(value), 1e-6 * Math.max(size, output.naturalScale)) : Math.max(size, 1e-3 * output.naturalScale);
  return largest(output.values.map((value, k) => (value === other[k] ? 0 : Math.abs(value - other[k]) / (reference(value) || Math.abs(other[k])))), 0);
}

/** The power of h with which an output's error falls, where the solution is smooth. */
export function rateOf({ kind }: Evaluation, order: number): number {
  return { energy: 2 * order, integral: order + 1, value: order + 1, gradient: order }[kind];
}

/** If halving leaves the share q of an error, what is left is q/(1 − q) of the change. The rate is taken with a margin. */
function remainder(output: Evaluation, { order, exponent }: Convergence): number {
  const share = 2 ** -Math.min(0.75 * rateOf(output, order), exponent < 1 ? 2 * exponent : Infinity);
  return Math.max(0.25, share / (1 - share));
}

/**
 * `before` is the last pass's estimate, and `progress` the share of its energy error that is left. They guard against
 * two meshes that agree by chance.
 */
export function estimateError(fine: Evaluation, coarse: Evaluation, perEntry: boolean, convergence: Convergence, before?: Estimate & { progress: number }): number {
  const change = relativeDifference(fine, coarse.values, perEntry);
  const own = remainder(fine, convergence) * change;
  if (!before) return Math.max(ROUND_OFF, fine.kind === 'energy' ? Math.max(own, change / 2) : Math.max(own, change));
  const moved = relativeDifference(fine, before.values, perEntry);
  const optimism = Math.min(3, Math.max(1, moved / before.error));
  const expected = fine.kind === 'energy' ? 0 : (Math.min(before.error, 2 * moved) * Math.min(1, before.progress) ** (rateOf(fine, convergence.order) / (2 * convergence.order))) / 2;
  return Math.max(ROUND_OFF, optimism * own, expected);
}
