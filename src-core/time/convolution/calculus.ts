/** The derivative and the integral of a sequence of vectors. Under BDF2 and Radau IIA, each looks back two steps at most. */
import { inverse, Matrix } from 'ml-matrix';
import { range } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import type { Quadrature } from '../../project/method';
import { QUADRATURE_SCHEMES } from './schemes';
import { scalarWeights } from './weights';

/** One vector for each stage. */
export type Stages = readonly Float64Array[];

/** Weight n of a table that `convolutionWeights` gave. */
export function weightAt(weights: Float64Array, n: number, stages: number): Matrix {
  return Matrix.from1DArray(stages, stages, [...weights.subarray(n * stages ** 2, (n + 1) * stages ** 2)]);
}

/** Σ (W ⊗ I) x, over the terms. */
function mixed(...terms: [Matrix, Stages][]): Float64Array[] {
  return terms[0][1].map(({ length }, i) => {
    const total = new Float64Array(length);
    for (const [weight, entry] of terms)
      entry.forEach((vector, j) => addScaled(total, weight.get(i, j), vector));
    return total;
  });
}

/** Of ∂t + shift, or of its inverse. */
export class Calculus {
  /** The factor on the newest entry. */
  readonly leading: Matrix;
  /** On what is differentiated, one and two steps ago. */
  private readonly trailing: Matrix[];
  private earlier: Stages[] = [];

  constructor(
    private readonly kind: 'derivative' | 'integral',
    scheme: Quadrature,
    step: number,
    shift: number,
  ) {
    const weights = scalarWeights({ scheme, step, count: 3, noise: 1e-2 }, ([re, im]) => [re + shift, im]);
    const [first, ...rest] = range(3).map((n) =>
      weightAt(weights, n, QUADRATURE_SCHEMES[scheme].stages.length),
    );
    this.leading = kind === 'derivative' ? first : inverse(first);
    this.trailing = kind === 'derivative' ? rest : rest.map((weight) => this.leading.mmul(weight).neg());
  }

  /** If this were the next entry. */
  of(entry: Stages): Float64Array[] {
    return mixed(
      [this.leading, entry],
      ...this.earlier.map((own, k): [Matrix, Stages] => [this.trailing[k], own]),
    );
  }

  push(entry: Stages): Float64Array[] {
    const result = this.of(entry);
    this.earlier = [
      this.kind === 'derivative' ? entry.map((own) => own.slice()) : result,
      ...this.earlier.slice(0, 1),
    ];
    return result;
  }
}
