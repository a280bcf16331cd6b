/** Tables of numbers, row after row, and symmetric band matrices that act on their rows. */
import { range } from '../../../algebra/collections';
import { addScaled } from '../../../algebra/vectors';

/** Entry (i, i + d) is at i · BAND + d. */
export type Banded = Float64Array;

export const BAND = 4;

export function transposed(table: Float64Array, rows: number): Float64Array {
  const [columns, turned] = [table.length / rows, new Float64Array(table.length)];
  for (let i = 0; i < rows; i++)
    for (let j = 0; j < columns; j++) turned[j * rows + i] = table[i * columns + j];
  return turned;
}

type RowMap = (row: Float64Array) => Float64Array;

function byRows(table: Float64Array, rows: number, map: RowMap): Float64Array {
  const columns = table.length / rows;
  let turned: Float64Array | undefined;
  for (let i = 0; i < rows; i++) {
    const image = map(table.subarray(i * columns, (i + 1) * columns));
    turned ??= new Float64Array(image.length * rows);
    for (let j = 0; j < image.length; j++) turned[j * rows + i] = image[j];
  }
  return turned!;
}

/** Applies one map along the first index, and another along the second. */
export function alongBoth(table: Float64Array, rows: number, first: RowMap, second: RowMap): Float64Array {
  const half = byRows(table, rows, second);
  return byRows(half, half.length / rows, first);
}

/** Row `to` of y gains t times row `from` of x. */
function addRow(y: Float64Array, to: number, t: number, x: Float64Array, from: number, width: number): void {
  if (t === 0) return;
  for (let k = 0, a = to * width, b = from * width; k < width; k++) y[a + k] += t * x[b + k];
}

/** total + t · matrix · table. */
export function bandedProduct(
  matrix: Banded,
  table: Float64Array,
  t = 1,
  total: Float64Array = new Float64Array(table.length),
): Float64Array {
  const size = matrix.length / BAND;
  const width = table.length / size;
  for (let i = 0; i < size; i++)
    for (let d = 0; d < BAND && i + d < size; d++) {
      addRow(total, i, t * matrix[i * BAND + d], table, i + d, width);
      if (d) addRow(total, i + d, t * matrix[i * BAND + d], table, i, width);
    }
  return total;
}

/** a + t·b. */
export function bandedSum(a: Banded, t: number, b: Banded): Banded {
  return addScaled(a.slice(), t, b);
}

/** With these rows and columns as those of the identity. */
export function decoupled(matrix: Banded, indices: readonly number[]): Banded {
  const own = matrix.slice();
  for (const i of indices) {
    own.fill(0, i * BAND, (i + 1) * BAND);
    for (const d of range(Math.min(i + 1, BAND))) own[(i - d) * BAND + d] = Number(!d);
  }
  return own;
}

/** The inverse of a definite one, by its factors LDLᵀ. */
export function bandedInverse(matrix: Banded): (table: Float64Array) => Float64Array {
  const [factors, size] = [matrix.slice(), matrix.length / BAND];
  for (let i = 0; i < size; i++)
    for (let d = 1; d < BAND && i + d < size; d++) {
      const share = factors[i * BAND + d] / factors[i * BAND];
      for (let e = d; e < BAND; e++) factors[(i + d) * BAND + e - d] -= share * factors[i * BAND + e];
      factors[i * BAND + d] = share;
    }
  return (table) => {
    const [x, width] = [table.slice(), table.length / size];
    for (let i = 0; i < size; i++)
      for (let d = 1; d < BAND && i + d < size; d++) addRow(x, i + d, -factors[i * BAND + d], x, i, width);
    for (let i = size - 1; i >= 0; i--) {
      const factor = 1 / factors[i * BAND];
      for (let k = i * width; k < (i + 1) * width; k++) x[k] *= factor;
      for (let d = 1; d < BAND && i + d < size; d++) addRow(x, i, -factors[i * BAND + d], x, i + d, width);
    }
    return x;
  };
}
