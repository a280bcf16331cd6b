import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { addScaled, inner, scaled } from '../../src-core/algebra/vectors';

/** In [−½, ½), and the same for the same seed (Park and Miller 1988). */
export function randomVector(length, seed = 1) {
  let state = 12_345 * seed;
  return new Float64Array(length).map(() => (state = (48_271 * state) % 2_147_483_647) / 2_147_483_647 - 0.5);
}

export function withoutMean(vector) {
  const mean = vector.reduce((total, value) => total + value) / vector.length;
  return vector.map((value) => value - mean);
}

/** Of a preconditioned matrix, by Lanczos's method. `project` keeps a residual in the range of a singular one. */
export function conditionNumber(matrix, preconditioner, size, { steps = 40, project = (r) => r } = {}) {
  const [basis, diagonal, beside] = [[], [], []];
  let next = project(randomVector(size));
  while (basis.length < steps) {
    const [z] = preconditioner([next]);
    const length = Math.sqrt(inner(next, z));
    if (basis.length && !(length > 1e-8 * diagonal[0])) break;
    beside.push(length);
    basis.push([next, z].map((vector) => scaled(vector, 1 / length)));
    [next] = matrix([basis.at(-1)[1]]);
    diagonal.push(inner(next, basis.at(-1)[1]));
    for (const [v, dual] of [...basis, ...basis]) addScaled(next, -inner(next, dual), v);
    next = project(next);
  }
  const tridiagonal = Matrix.diag(diagonal);
  for (let k = 1; k < diagonal.length; k++) tridiagonal.set(k, k - 1, beside[k]).set(k - 1, k, beside[k]);
  const values = new EigenvalueDecomposition(tridiagonal).realEigenvalues;
  return Math.max(...values) / Math.min(...values);
}
