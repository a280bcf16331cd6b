/** A norm over all species does not see the errors of one that is present only in traces. */
import { largest, range, smallest } from '../../algebra/collections';
import type { Weights } from './iteration';

/** Species that differ by less are solved well enough together. */
export const TRACE_SHARE = 1e-2;
/** Weights must not overflow. */
const LEAST_SHARE = 1e-100;

/** Weights under which all species count alike, unless they nearly do. One that is not yet reached has a residual. */
export function traceWeights(
  count: number,
  diagonal: Float64Array,
  solution: Float64Array,
  residual: Float64Array,
): Weights {
  const size = solution.length / count;
  const sizes = range(count).map((s) => {
    let square = 0;
    for (let k = s * size; k < (s + 1) * size; k++)
      square += diagonal[k] * solution[k] ** 2 + residual[k] ** 2 / diagonal[k];
    return Math.sqrt(square);
  });
  const most = largest(sizes);
  const least = smallest(sizes.filter((own) => own > LEAST_SHARE * most));
  return least < TRACE_SHARE * most ? sizes.map((own) => (most / Math.max(own, least)) ** 2) : undefined;
}
