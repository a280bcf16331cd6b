import { addScaled, scaled } from './vectors';

/** A linear map, applied to several vectors at once so that they share its work. It leaves them unchanged. */
export type Operator = (vectors: Float64Array[]) => Float64Array[];

export function oneByOne(apply: (vector: Float64Array) => Float64Array): Operator {
  return (vectors) => vectors.map((vector) => apply(vector));
}

export function diagonalOperator(diagonal: Float64Array): Operator {
  return oneByOne((x) => {
    const y = new Float64Array(x.length);
    for (let k = 0; k < x.length; k++) y[k] = diagonal[k] * x[k];
    return y;
  });
}

/** ABC…, so the last acts first. */
export function productOf(...factors: Operator[]): Operator {
  return (vectors) => factors.reduceRight((own, factor) => factor(own), vectors);
}

export function sumOf(...terms: Operator[]): Operator {
  return (vectors) =>
    terms
      .map((term) => term(vectors))
      .reduce((sums, own) => sums.map((total, k) => addScaled(total, 1, own[k])));
}

export function scaledOperator(factor: number, operator: Operator): Operator {
  return (vectors) => operator(vectors).map((y) => scaled(y, factor));
}
