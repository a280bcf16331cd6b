import { largest } from '../algebra/collections';
import { VANISHING } from '../project/constants';
import type { Evaluation } from './physics';

/** Of the largest entry, or of a thousandth of the natural scale if that is more. */
export function relativeDifference(output: Evaluation, other: readonly number[], perEntry: boolean): number {
  const sizesOf = (parts: readonly number[]): number[] =>
    output.isComplex
      ? parts.flatMap((part, k) => (k % 2 ? Math.hypot(parts[k - 1], part) : []))
      : parts.map(Math.abs);
  const [own, others] = [output.values, other].map(sizesOf);
  const size = largest(own, 0);
  const reference = (k: number): number =>
    perEntry
      ? Math.max(own[k], 1e-6 * Math.max(size, output.naturalScale))
      : Math.max(size, VANISHING * output.naturalScale);
  const changes = sizesOf(output.values.map((value, k) => value - other[k]));
  return largest(
    changes.map((change, k) => change && change / (reference(k) || others[k])),
    0,
  );
}
