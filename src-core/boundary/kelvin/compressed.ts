import type { Operator } from '../../algebra/operator';
import type { Resources } from '../../algebra/resources';
import { addScaled } from '../../algebra/vectors';
import type { CompressedMatrix, LeafInverses } from '../../native/addon';
import { compressed } from '../integral';
import { byAxis, fromAxes } from './forms';
import type { KelvinForm } from './operators';

/** One of Kelvin's operators in the H² format. Its scalar part is stored once for all axes. */
export class CompressedForm {
  private readonly tensor: CompressedMatrix;
  readonly scalar?: CompressedMatrix;
  private readonly dimension: number;

  /** `inverses` are asked of the scalar part. */
  constructor(
    private readonly form: KelvinForm,
    { own }: Resources,
    inverses?: LeafInverses,
  ) {
    this.dimension = form.tensor.test.functions.dimension;
    this.tensor = own(compressed(form.tensor));
    this.scalar = form.scalar && own(compressed(form.scalar.integral, inverses));
  }

  bytes(): number {
    return this.tensor.bytes() + (this.scalar?.bytes() ?? 0);
  }

  /** Of a symmetric form. */
  readonly apply: Operator = (vectors) => {
    const products = this.tensor.apply(vectors);
    return this.scalar ? this.added(products, this.scalar.apply(byAxis(this.dimension, vectors))) : products;
  };

  /** Ax and Aᵀy, of a form that is not symmetric. */
  applyBoth(x: Float64Array[], y: Float64Array[]): Float64Array[][] {
    const [products, inputs] = [
      this.tensor.applyBoth(x, y),
      [x, y].map((own) => byAxis(this.dimension, own)),
    ];
    if (!this.scalar) return products;
    return this.scalar.applyBoth(inputs[0], inputs[1]).map((parts, way) => {
      parts.forEach((part, k) => this.form.scalar!.entries?.addProduct(part, inputs[way][k], way === 1));
      return this.added(products[way], parts);
    });
  }

  private added(sums: Float64Array[], parts: Float64Array[]): Float64Array[] {
    return fromAxes(this.dimension, parts).map((term, k) =>
      addScaled(sums[k], this.form.scalar!.weight, term),
    );
  }
}
