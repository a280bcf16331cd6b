import { oneByOne, type Operator } from './operator';

/** Entries of a sparse matrix, which add up where they repeat. */
export class Triplets {
  private rowIndices = new Int32Array(1024);
  private columnIndices = new Int32Array(1024);
  private entries = new Float64Array(1024);
  count = 0;

  add(row: number, column: number, value: number): void {
    if (this.count === this.entries.length) this.grow();
    this.rowIndices[this.count] = row;
    this.columnIndices[this.count] = column;
    this.entries[this.count++] = value;
  }

  /** Rows, columns and values. */
  get arrays(): [Int32Array, Int32Array, Float64Array] {
    return [
      this.rowIndices.subarray(0, this.count),
      this.columnIndices.subarray(0, this.count),
      this.entries.subarray(0, this.count),
    ];
  }

  /** y ← y + Ax, or y + Aᵀx. */
  addProduct(y: Float64Array, x: Float64Array, transposed = false): Float64Array {
    const [rows, columns, values] = this.arrays;
    const [to, from] = transposed ? [columns, rows] : [rows, columns];
    for (let k = 0; k < values.length; k++) y[to[k]] += values[k] * x[from[k]];
    return y;
  }

  /** The operator of the matrix or of its transpose, whose results have this length. */
  operator(length: number, transposed = false): Operator {
    return oneByOne((x) => this.addProduct(new Float64Array(length), x, transposed));
  }

  private grow(): void {
    const [rows, columns, values] = this.arrays;
    (this.rowIndices = new Int32Array(2 * this.count)).set(rows);
    (this.columnIndices = new Int32Array(2 * this.count)).set(columns);
    (this.entries = new Float64Array(2 * this.count)).set(values);
  }
}
