import { native, type SparseMatrix } from '../native/addon';
import { indicesFrom } from './vectors';

/** A + diag `shift`, on the unknowns that are kept. */
export function restrictedSum(matrix: SparseMatrix, shift: Float64Array, kept: Int32Array): SparseMatrix {
  const all = indicesFrom(0, shift.length);
  const diagonal = native().sparseFromEntries(shift.length, shift.length, all, all, shift);
  try {
    return matrix.restrictedSum(diagonal, kept);
  } finally {
    diagonal.dispose();
  }
}
