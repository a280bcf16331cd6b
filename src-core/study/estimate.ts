/** Error estimates from the change of an output when every edge is halved. docs/accuracy.md gives the reasoning. */
import { relativeDifference } from '../physics/difference';
import type { Evaluation } from '../physics/physics';
import { isOneOf, type Solver } from '../project/method';

export interface Convergence {
  order: number;
  /** The least exponent of a singular ridge; 1 if there is none. */
  exponent: number;
  /** The share of the error that lies at singular ridges. */
  atRidges: number;
}

export interface Estimate {
  values: number[];
  error: number;
}

const ROUND_OFF = 1e-12;
/** One number typically has this share of what its witnesses bound. Less is taken for chance, on later passes too. */
const WITNESSED_SHARE = 0.25;

/** What quadrature, compression and iteration may leave, however well two solves agree. An energy squares the last. */
export function noiseOf({ kind }: Evaluation, solver: Solver, tolerance: number): number {
  if (kind === 'gradient' || (kind === 'value' && solver !== 'direct')) return 3 * tolerance;
  return solver !== 'direct' && (kind !== 'energy' || isOneOf(solver, 'dirichlet-neumann', 'uzawa'))
    ? tolerance
    : tolerance / 10;
}

/**
 * Two meshes may agree by chance, and one pass cannot tell. Its estimate is multiplied by `margin`, and must then be
 * under `share` of the target. At a high order the coarser solve is far worse, so that a margin can stand for a pass.
 */
export function firstPassCaution(
  { kind, witness }: Evaluation,
  order: number,
): { margin: number; share: number } {
  if (witness) return { margin: 1, share: 1 };
  if (order > 2) return { margin: kind === 'energy' ? 3 : 10, share: 1 };
  return { margin: 1, share: kind === 'energy' ? 1 : 0.01 };
}

/** The power of h with which an output's error falls, where the solution is smooth. */
function rateOf({ kind }: Evaluation, order: number): number {
  return { energy: 2 * order, integral: order + 1, value: order + 1, gradient: order }[kind];
}

/** If halving leaves the share q of an error, what is left is q/(1 − q) of the change. The rate is taken with a margin. */
function remainder(output: Evaluation, { order, exponent, atRidges }: Convergence): number {
  const left = (rate: number): number => 1 / (2 ** (0.7 * rate) - 1);
  const smooth = Math.max(output.kind === 'gradient' ? 0.8 : 0.3, left(rateOf(output, order)));
  // A high order leaves hardly any error but at the ridges.
  const share = order > 2 ? 1 : Math.min(1, 1.2 * atRidges);
  return smooth + share * Math.max(0, left(2 * exponent) - smooth);
}

/**
 * `before` is the last pass's estimate, and `progress` the share of its energy error that is left. They guard against
 * two meshes that agree by chance. `isLeap` is set where several refinements may lie between the passes.
 */
export function estimateError(
  fine: Evaluation,
  coarse: Evaluation,
  perEntry: boolean,
  convergence: Convergence,
  before?: Estimate & { progress: number; isLeap: boolean },
): number {
  const change = relativeDifference(fine, coarse.values, perEntry);
  const own = remainder(fine, convergence) * change;
  const { witness } = fine;
  const witnessed = witness
    ? remainder(fine, convergence) *
      witness.weight *
      Math.hypot(...witness.values.map((value, k) => value - coarse.witness!.values[k]))
    : 0;
  if (!before && witness) return Math.max(ROUND_OFF, own, change, witnessed);
  if (!before)
    return Math.max(ROUND_OFF, fine.kind === 'energy' ? Math.max(own, 0.75 * change) : Math.max(own, change));
  const moved = relativeDifference(fine, before.values, perEntry);
  const optimism = Math.min(3, Math.max(1, moved / before.error));
  const decay = Math.min(1, before.progress) ** (rateOf(fine, convergence.order) / (2 * convergence.order));
  // Where a tight bend is not yet resolved, the errors of its shape and of its charge have opposite signs.
  if (fine.kind === 'energy')
    return Math.max(
      ROUND_OFF,
      optimism * own,
      convergence.exponent < 1 && !before.isLeap ? 0 : 0.7 * decay * before.error,
    );
  // The charge on part of a net sums errors of either sign, which can cancel on pass after pass.
  const mayKeepCancelling = fine.kind === 'value' && !fine.focus;
  const expected = mayKeepCancelling
    ? decay ** 1.5 * before.error
    : (fine.kind === 'gradient' ? 0.7 : 0.5) * decay * Math.min(before.error, 2 * moved);
  return Math.max(ROUND_OFF, optimism * own, expected, WITNESSED_SHARE * witnessed);
}
