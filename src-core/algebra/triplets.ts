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

  /** y ← y + Ax, for the symmetric matrix of which these are the lower triangle. */
  addSymmetricProduct(x: Float64Array, y: Float64Array): void {
    const [rows, columns, values] = this.arrays;
    for (let k = 0; k < values.length; k++) {
      y[rows[k]] += values[k] * x[columns[k]];
      if (rows[k] !== columns[k]) y[columns[k]] += values[k] * x[rows[k]];
    }
  }

  private grow(): void {
    const [rows, columns, values] = this.arrays;
    (this.rowIndices = new Int32Array(2 * this.count)).set(rows);
    (this.columnIndices = new Int32Array(2 * this.count)).set(columns);
    (this.entries = new Float64Array(2 * this.count)).set(values);
  }
}
