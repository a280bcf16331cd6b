/** An output is also read at times all over the study, since two meshes may agree by chance at a few. */
import { largest, range } from '../../algebra/collections';
import { VANISHING } from '../../project/constants';
import type { Evaluation } from '../physics';

const WITNESSES = 24;

/** `peak` is its largest size at any time, in units of what its error is measured against. */
export type Witnessed = Evaluation & { peak: number };

export const witnessTimes = (end: number): number[] =>
  range(WITNESSES).map((k) => (end * (k + 1)) / WITNESSES);

export const referenceOf = ({ values, naturalScale }: Evaluation): number =>
  Math.max(largest(values.map(Math.abs)), VANISHING * naturalScale) || 1;

/** `found` is at the reported `times`, and `values` at the witnesses'. */
export function witnessed(found: Evaluation, times: readonly number[], values: number[]): Witnessed {
  const reference = referenceOf(found);
  return {
    ...found,
    witness:
      times.length < WITNESSES
        ? { values, weight: 1 / reference / Math.sqrt(values.length) }
        : { values: [], weight: 0 },
    peak: largest(
      values.map((value) => Math.abs(value) / reference),
      1,
    ),
  };
}
