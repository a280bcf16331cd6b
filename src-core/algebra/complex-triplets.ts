import { complexZeros, type Complex, type ComplexVector } from './complex';
import { Triplets } from './triplets';

/** Entries of a complex sparse matrix, which add up where they repeat. */
export class ComplexTriplets {
  private readonly re = new Triplets();
  private readonly im = new Triplets();

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {}

  add(row: number, column: number, [re, im]: Complex): void {
    this.re.add(row, column, re);
    this.im.add(row, column, im);
  }

  /** Rows, columns, real and imaginary parts. */
  get arrays(): [Int32Array, Int32Array, Float64Array, Float64Array] {
    return [...this.re.arrays, this.im.arrays[2]];
  }

  /** y ← y + Ax, or y + Aᵀx. */
  addProduct(y: ComplexVector, x: ComplexVector, transposed = false): ComplexVector {
    const [rows, columns, re, im] = this.arrays;
    const [to, from] = transposed ? [columns, rows] : [rows, columns];
    for (let k = 0; k < re.length; k++) {
      y.re[to[k]] += re[k] * x.re[from[k]] - im[k] * x.im[from[k]];
      y.im[to[k]] += re[k] * x.im[from[k]] + im[k] * x.re[from[k]];
    }
    return y;
  }

  apply(x: ComplexVector): ComplexVector {
    return this.addProduct(complexZeros(this.rows), x);
  }

  applyTransposed(x: ComplexVector): ComplexVector {
    return this.addProduct(complexZeros(this.columns), x, true);
  }
}
