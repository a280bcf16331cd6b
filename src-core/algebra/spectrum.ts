import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { addScaled, inner, scaled } from './vectors';

type LinearMap = (vector: Float64Array) => Float64Array;

/** In [−½, ½), and always the same (Park and Miller 1988). */
export function scatteredVector(length: number, seed = 1): Float64Array {
  let state = 12_345 * seed;
  return new Float64Array(length).map(() => (state = (48_271 * state) % 2_147_483_647) / 2_147_483_647 - 0.5);
}

/**
 * Estimates of the outer eigenvalues of PA, by Arnoldi's (1951) method in the inner product of P, which is symmetric
 * and positive definite. For a symmetric A they are real, and lie within the spectrum.
 */
export function ritzValues(
  matrix: LinearMap,
  start: Float64Array,
  steps: number,
  preconditioner: LinearMap = (vector) => vector,
): { re: number; im: number }[] {
  const [basis, columns]: [Float64Array[][], number[][]] = [[], []];
  for (let next = start; basis.length < steps;) {
    const z = preconditioner(next);
    const length = Math.sqrt(inner(next, z));
    if (!(length > 1e-8 * Math.abs(columns[0]?.[0] ?? 0))) break;
    columns.at(-1)?.push(length);
    basis.push([next, z].map((vector) => scaled(vector, 1 / length)));
    next = matrix(basis.at(-1)![1]);
    const column = basis.map(() => 0);
    // Twice, or round-off would bring back the directions that were taken out.
    for (const k of [...basis.keys(), ...basis.keys()]) {
      const share = inner(next, basis[k][1]);
      addScaled(next, -share, basis[k][0]);
      column[k] += share;
    }
    columns.push(column);
  }
  if (!columns.length) return [];
  const hessenberg = new Matrix(columns.map((_, i) => columns.map((column) => column[i] ?? 0)));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(hessenberg);
  return realEigenvalues.map((re, k) => ({ re, im: imaginaryEigenvalues[k] }));
}
