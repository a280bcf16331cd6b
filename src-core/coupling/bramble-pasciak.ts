/**
 * The transformation of Bramble and Pasciak (1988), which lets conjugate gradients solve the saddle-point system with
 * no inner solves. With C < V, the matrix [V, −B; Bᵀ, D] times [VC⁻¹ − 1, 0; −BᵀC⁻¹, 1] from the left is symmetric and
 * positive definite. Its preconditioner diag(V − C, C_S) is never formed: on a transformed residual it gives C⁻¹ of the
 * plain one. So a residual carries that along, in a second half where the other vectors are zero.
 */
import { smallest } from '../algebra/collections';
import { scaledOperator, type Operator } from '../algebra/operator';
import { ritzValues, scatteredVector } from '../algebra/spectrum';
import { addScaled } from '../algebra/vectors';
import type { CompressedSubdomain } from './compressed-subdomain';

/** C⁻¹, scaled so that C⁻¹V > 1. Lanczos's estimate of the least eigenvalue is too high, hence the margin. */
export function scaledFluxInverse({ singleLayer, fluxInverse, subdomain }: CompressedSubdomain): Operator {
  const start = scatteredVector(subdomain.operators.flux.size);
  const estimates = ritzValues(
    (x) => singleLayer([x])[0],
    start,
    30,
    (x) => fluxInverse([x])[0],
  );
  return scaledOperator(2 / (smallest(estimates.map(({ re }) => re)) * subdomain.coefficient), fluxInverse);
}

/**
 * `matrix` is the symmetric [D, Bᵀ; B, −V] on vectors of this length. `onFluxes` is C⁻¹, and `onPotential` C_S⁻¹; each
 * is zero on the other's part.
 */
export function bramblePasciak(length: number, matrix: Operator, onFluxes: Operator, onPotential: Operator) {
  const joined = (first: Float64Array, second: Float64Array = new Float64Array()): Float64Array => {
    const both = new Float64Array(2 * length);
    both.set(first);
    both.set(second, length);
    return both;
  };
  const firstHalves = (vectors: Float64Array[]): Float64Array[] => vectors.map((x) => x.slice(0, length));
  const transformed: Operator = (residuals) => {
    const fluxes = scaledOperator(-1, onFluxes)(residuals);
    return matrix(fluxes).map((image, k) => joined(addScaled(residuals[k].slice(), -1, image), fluxes[k]));
  };
  const preconditioner: Operator = (residuals) =>
    onPotential(firstHalves(residuals)).map((y, k) => joined(addScaled(y, 1, residuals[k].subarray(length))));
  return {
    transformed,
    preconditioner,
    matrix: ((vectors) => transformed(matrix(firstHalves(vectors)))) as Operator,
  };
}
