/** The places of a sparse matrix's entries, by rows. Many matrices share one, each being only its values. */
import { firstFailing } from './collections';

export interface Pattern {
  /** By row, and one more. */
  starts: Int32Array;
  /** Rising within each row. */
  columns: Int32Array;
}

/** The diagonal, and all pairs within each of the elements, which have `count` unknowns each. It is symmetric. */
export function patternOf(size: number, elements: readonly { dofs: Int32Array; count: number }[]): Pattern {
  const ends = new Int32Array(size + 1);
  for (const { dofs, count } of elements) for (const dof of dofs) ends[dof + 1] += count;
  for (let row = 0; row < size; row++) ends[row + 1] += ends[row] + 1;
  const [all, next] = [new Int32Array(ends[size]), ends.slice()];
  for (let row = 0; row < size; row++) all[next[row]++] = row;
  for (const { dofs, count } of elements) {
    for (let k = 0; k < dofs.length; k++) {
      const first = k - (k % count);
      for (let j = 0; j < count; j++) all[next[dofs[k]]++] = dofs[first + j];
    }
  }
  const starts = new Int32Array(size + 1);
  let kept = 0;
  for (let row = 0; row < size; row++) {
    let last = -1;
    for (const column of all.subarray(ends[row], ends[row + 1]).sort())
      if (column !== last) all[kept++] = last = column;
    starts[row + 1] = kept;
  }
  return { starts, columns: all.slice(0, kept) };
}

/** Of an entry that the pattern has. */
export function placeOf({ starts, columns }: Pattern, row: number, column: number): number {
  const first = starts[row];
  return first + firstFailing(starts[row + 1] - first, (k) => columns[first + k] < column);
}

/** y ← y + factor · Ax. */
export function addProduct(
  y: Float64Array,
  factor: number,
  { starts, columns }: Pattern,
  values: Float64Array,
  x: Float64Array,
): Float64Array {
  for (let row = 0; row + 1 < starts.length; row++) {
    let total = 0;
    for (let k = starts[row]; k < starts[row + 1]; k++) total += values[k] * x[columns[k]];
    y[row] += factor * total;
  }
  return y;
}
