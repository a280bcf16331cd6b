/** GMRES (Saad and Schultz 1986) for complex systems, preconditioned from the left. */
import {
  addMultiple,
  complexZeros,
  conjugate,
  hermitianProduct,
  lengthOf,
  minus,
  modulus,
  multipleOf,
  over,
  plus,
  times,
  type Complex,
  type ComplexOperator,
  type ComplexVector,
} from './complex';

export interface ComplexIteration {
  /** Of the preconditioned residual. */
  reduction: number;
  maxIterations?: number;
  /** Is told the share of the wanted digits that are gained. */
  onStep?(fraction: number): void;
}

/** Long, since a restart loses what was learnt of a resonance. */
export const COMPLEX_RESTART = 300;

export function complexGmres(
  matrix: ComplexOperator,
  preconditioner: ComplexOperator,
  rhs: ComplexVector,
  { reduction, maxIterations = 1200, onStep }: ComplexIteration,
): { solution: ComplexVector; iterations: number; converged: boolean } {
  const solution = complexZeros(rhs.re.length);
  let residual = preconditioner(rhs);
  const first = lengthOf(residual);
  const wanted = reduction * first;
  for (let [iterations, size] = [0, first]; ; size = lengthOf(residual)) {
    // The recurrence and the true residual part a little, by the rounding of compressed products.
    const converged = size <= (iterations ? 2 : 1) * wanted;
    if (converged || iterations >= maxIterations || !Number.isFinite(size))
      return { solution, iterations, converged };
    const basis = [multipleOf(residual, [1 / size, 0])];
    const [columns, rotations, reduced]: [Complex[][], [Complex, number][], Complex[]] = [
      [],
      [],
      [[size, 0]],
    ];
    for (let j = 0; j < COMPLEX_RESTART && iterations < maxIterations && modulus(reduced[j]) > wanted; j++) {
      const next = preconditioner(matrix(basis[j]));
      const column = basis.map((earlier) => {
        const share = hermitianProduct(earlier, next);
        addMultiple(next, times(share, -1), earlier);
        return share;
      });
      const length = lengthOf(next);
      basis.push(multipleOf(next, [1 / length, 0]));
      rotations.forEach(([c, s], i) => {
        [column[i], column[i + 1]] = [
          plus(times(conjugate(c), column[i]), times(column[i + 1], s)),
          minus(times(c, column[i + 1]), times(column[i], s)),
        ];
      });
      const pivot = Math.hypot(...column[j], length);
      const [c, s] = [times(column[j], 1 / pivot), length / pivot];
      rotations.push([c, s]);
      columns.push(column.with(j, [pivot, 0]));
      [reduced[j], reduced[j + 1]] = [times(conjugate(c), reduced[j]), times(reduced[j], -s)];
      iterations++;
      onStep?.(Math.min(1, Math.max(0, Math.log(modulus(reduced[j + 1]) / first) / Math.log(reduction))));
    }
    for (let j = columns.length - 1; j >= 0; j--) {
      const weight = over(reduced[j], columns[j][j]);
      for (let i = 0; i < j; i++) reduced[i] = minus(reduced[i], times(weight, columns[j][i]));
      addMultiple(solution, weight, basis[j]);
    }
    residual = preconditioner(addMultiple(multipleOf(matrix(solution), [-1, 0]), [1, 0], rhs));
  }
}
