/** The dense algebra of one macro-element. */
import { range } from '../../algebra/collections';
import { definite, type Resources } from '../../algebra/resources';
import type { Triplets } from '../../algebra/triplets';
import { indicesFrom, restricted } from '../../algebra/vectors';
import { native, type DenseCholesky, type DenseLu, type DenseMatrix } from '../../native/addon';

export type LinearMap = (vector: Float64Array) => Float64Array;

/** Each new matrix belongs to `resources`, though it may be disposed of sooner. */
export class Matrices {
  constructor(readonly resources: Resources) {}

  zeros(rows: number, columns: number): DenseMatrix {
    return this.resources.own(new (native().DenseMatrix)(rows, columns));
  }

  fromEntries(rows: number, columns: number, entries: Triplets): DenseMatrix {
    const matrix = this.zeros(rows, columns);
    matrix.addEntries(...entries.arrays);
    return matrix;
  }

  fromRows(rows: number, columns: number, rowAt: (index: number) => Float64Array): DenseMatrix {
    const matrix = this.zeros(rows, columns);
    for (let row = 0; row < rows; row++) matrix.addToRow(row, 1, rowAt(row));
    return matrix;
  }

  fromColumns(rows: number, columns: number, columnAt: (index: number) => Float64Array): DenseMatrix {
    return spending(this.fromRows(columns, rows, columnAt), (own) => this.transposed(own));
  }

  /** `factor` times a copy. */
  scaled(matrix: DenseMatrix, factor: number): DenseMatrix {
    const copy = this.zeros(matrix.rows, matrix.columns);
    copy.addAt(matrix, 0, 0, factor);
    return copy;
  }

  transposed(matrix: DenseMatrix): DenseMatrix {
    return this.resources.own(matrix.transposed());
  }

  /** LᵀR. */
  crossProduct(left: DenseMatrix, right: DenseMatrix): DenseMatrix {
    const product = this.zeros(left.columns, right.columns);
    product.addProduct(left, right);
    return product;
  }

  product(left: DenseMatrix, right: DenseMatrix): DenseMatrix {
    return spending(this.transposed(left), (own) => this.crossProduct(own, right));
  }

  block(matrix: DenseMatrix, rows: Int32Array, columns: Int32Array): DenseMatrix {
    return this.fromRows(rows.length, columns.length, (row) => restricted(matrix.row(rows[row]), columns));
  }

  /** A ← A + factor · Σ leftₖ rightₖᵀ. */
  addOuter(matrix: DenseMatrix, factor: number, left: Float64Array[], right: Float64Array[]): void {
    if (!left.length) return;
    const [first, second] = [
      this.fromRows(left.length, matrix.rows, (k) => left[k].map((value) => factor * value)),
      this.fromRows(right.length, matrix.columns, (k) => right[k]),
    ];
    matrix.addProduct(first, second);
  }

  /** A ← (I − Σ leftₖ rightₖᵀ) A. */
  projectRange(matrix: DenseMatrix, left: Float64Array[], right: Float64Array[]): void {
    this.addOuter(
      matrix,
      -1,
      left,
      right.map((own) => matrix.applyTransposed(own)),
    );
  }

  /** A ← A (I − Σ leftₖ rightₖᵀ). */
  projectDomain(matrix: DenseMatrix, left: Float64Array[], right: Float64Array[]): void {
    this.addOuter(
      matrix,
      -1,
      left.map((own) => matrix.apply(own)),
      right,
    );
  }

  /** Empties the matrix. */
  cholesky(matrix: DenseMatrix): DenseCholesky {
    return definite(this.resources.own(native().denseCholesky(matrix)));
  }

  /** Empties the matrix. */
  lu(matrix: DenseMatrix): DenseLu {
    return this.resources.own(native().denseLu(matrix));
  }

  /** Of a symmetric matrix, which it empties. */
  isDefinite(matrix: DenseMatrix): boolean {
    const factor = native().denseCholesky(matrix);
    factor?.dispose();
    return !!factor;
  }

  sparse(rows: number, columns: number, entries: Triplets, transposed = false): LinearMap {
    const [first, second, values] = entries.arrays;
    const matrix = this.resources.own(
      transposed
        ? native().sparseFromEntries(columns, rows, second, first, values)
        : native().sparseFromEntries(rows, columns, first, second, values),
    );
    return (vector) => matrix.apply(vector);
  }

  /** Of a sparse matrix that is positive definite. */
  sparseInverse(size: number, entries: Triplets): LinearMap {
    const matrix = this.resources.own(native().sparseFromEntries(size, size, ...entries.arrays));
    const factor = this.resources.own(new (native().SparseCholesky)(matrix, 0));
    definite(factor.factor() ? factor : null);
    return (vector) => factor.solve(vector);
  }
}

/** Disposes of the matrix once it has been used. */
export function spending<Result>(matrix: DenseMatrix, work: (matrix: DenseMatrix) => Result): Result {
  const result = work(matrix);
  matrix.dispose();
  return result;
}

export function addIdentity(matrix: DenseMatrix): DenseMatrix {
  const all = indicesFrom(0, matrix.rows);
  matrix.addEntries(all, all, new Float64Array(all.length).fill(1));
  return matrix;
}

export function unitVector(length: number, index: number): Float64Array {
  const vector = new Float64Array(length);
  vector[index] = 1;
  return vector;
}

/** The numbers below `size` that are not listed. */
export function complementOf(listed: Int32Array, size: number): Int32Array {
  const taken = new Set(listed);
  return Int32Array.from(range(size).filter((index) => !taken.has(index)));
}
