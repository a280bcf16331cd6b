/** Complex matrices in native memory, and their factorisations. */
import { native, type ComplexDense, type Disposable } from '../native/addon';
import type { Complex, ComplexVector } from './complex';
import type { ComplexTriplets } from './complex-triplets';

export class ComplexMatrix implements Disposable {
  /** Zero, unless it takes over a native matrix of this shape. */
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly handle: ComplexDense = new (native().ComplexDense)(rows, columns),
  ) {}

  row(index: number): ComplexVector {
    return this.handle.row(index);
  }

  diagonal(): ComplexVector {
    return this.handle.diagonal();
  }

  apply(x: ComplexVector): ComplexVector {
    return this.handle.apply(x, false);
  }

  applyTransposed(y: ComplexVector): ComplexVector {
    return this.handle.apply(y, true);
  }

  applyBoth(x: ComplexVector, y: ComplexVector): [ComplexVector, ComplexVector] {
    return [this.apply(x), this.applyTransposed(y)];
  }

  addEntries(entries: ComplexTriplets): void {
    const [rows, columns, re, im] = entries.arrays;
    this.handle.addEntries(rows, columns, { re, im });
  }

  /** this[rows[i], columns[j]] += scale·block[i, j], or block[j, i] if transposed. Negative indices are left out. */
  addBlock(
    block: ComplexMatrix,
    rows: Int32Array,
    columns: Int32Array,
    scale: Complex,
    transposed = false,
  ): void {
    this.handle.addBlock(block.handle, rows, columns, scale, transposed);
  }

  dispose(): void {
    this.handle.dispose();
  }
}

export interface ComplexFactorisation extends Disposable {
  solve(rhs: ComplexVector): ComplexVector;
}

/** Empties the matrix. */
export function complexLu(matrix: ComplexMatrix): ComplexFactorisation {
  return native().complexLu(matrix.handle);
}

/** A symmetric matrix takes half the time and memory. */
export function complexSparseLu(entries: ComplexTriplets): ComplexFactorisation {
  const [rows, columns, re, im] = entries.arrays;
  return new (native().ComplexSparseLu)(entries.rows, rows, columns, { re, im });
}
