import { largest } from './collections';
import { gmres, reducingBy, solveTogether } from './krylov';
import { diagonalOperator, type Operator } from './operator';
import type { Triplets } from './triplets';
import { addScaled } from './vectors';

/**
 * The inverse of a square mass matrix, and its exact transpose. With `sweeps`, that many steps of Jacobi's iteration
 * from the inverse diagonal stand for it, damped where they would not converge.
 */
export function massInverse(
  mass: Triplets,
  size: number,
  sweeps?: number,
): [inverse: Operator, transposed: Operator] {
  const [[rows, columns, values], diagonal, sums] = [
    mass.arrays,
    new Float64Array(size),
    new Float64Array(size),
  ];
  values.forEach((value, k) => {
    if (rows[k] === columns[k]) diagonal[rows[k]] += value;
    sums[columns[k]] += Math.abs(value);
  });
  const damping = Math.min(1, 1.6 / largest(sums.map((total, k) => (diagonal[k] ? total / diagonal[k] : 0))));
  const preconditioner = diagonalOperator(diagonal.map((entry) => entry && damping / entry));
  const inverseOf =
    (matrix: Operator): Operator =>
    (vectors) => {
      if (sweeps === undefined) {
        const runs = vectors.map((rhs) => gmres(rhs, reducingBy(1e-13, 200)));
        return solveTogether(runs, { matrix, preconditioner }).map(({ solution }) => solution);
      }
      const solutions = preconditioner(vectors);
      for (let sweep = 0; sweep < sweeps; sweep++) {
        const excess = matrix(solutions).map((product, k) => addScaled(product, -1, vectors[k]));
        preconditioner(excess).forEach((change, k) => addScaled(solutions[k], -1, change));
      }
      return solutions;
    };
  return [inverseOf(mass.operator(size)), inverseOf(mass.operator(size, true))];
}
