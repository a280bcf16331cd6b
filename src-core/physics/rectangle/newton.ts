/** Newton's method for sides whose supply is not linear in u, as radiation is. */
import { addScaled, inner, scaled } from '../../algebra/vectors';
import { dampedNewton } from '../../algebra/newton';
import type { SquareOptions, SquareSolution, SquareSystem } from '../../line/chebyshev/square/galerkin';
import { unlessRefused } from '../../project/errors';

/** Leaves the system linearised at the solution. */
export function solveByNewton(
  system: SquareSystem,
  options: SquareOptions,
): SquareSolution & { newtonSteps: number } {
  const inverse = system.preconditioner();
  let [residuals, iterations] = [[1], 0];
  const change = (from: Float64Array, to: Float64Array): Float64Array => addScaled(scaled(from, -1), 1, to);
  const outcome = dampedNewton(
    {
      // A law may have no value where a long step lands.
      residual: (table) =>
        unlessRefused(() => {
          system.linearise(table);
          const residual = system.residualOf(table);
          return Math.sqrt(inner(residual, inverse(residual)));
        }) ?? Infinity,
      target(table) {
        const found = system.solve(options, table);
        if (found.iterations >= iterations) ({ residuals, iterations } = found);
        return found.converged ? found.table : undefined;
      },
      between: (from, to, t) => addScaled(from.slice(), t, change(from, to)),
      isNegligible(from, to) {
        const step = change(from, to);
        return inner(step, step) <= 1e-24 * inner(to, to);
      },
    },
    system.start,
    { reduction: Math.min(options.tolerance, 1e-10) },
  );
  system.linearise(outcome.state);
  return {
    table: outcome.state,
    converged: outcome.converged,
    iterations,
    residuals,
    newtonSteps: outcome.residuals.length - 1,
  };
}
