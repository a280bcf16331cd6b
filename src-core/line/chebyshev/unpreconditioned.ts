/**
 * The baseline of Gilles and Townsend (2019): the same methods on the operator itself, between L² projections on the
 * polynomials of one degree that vanish at the ends. The steps grow with the degree.
 */
import { largest, smallest } from '../../algebra/collections';
import type { Stopping, Iterate } from '../../algebra/krylov';
import { ritzValues, scatteredVector } from '../../algebra/spectrum';
import { ARRAYS } from '../../algebra/vectors';
import { LineRefusal } from '../refusal';
import { STATES, type IntegratedProblem, type State } from './integrated';
import { iterate, type KrylovSolver } from './iteration';
import { Piecewise } from './piecewise';

const HIGHEST_PLAIN_DEGREE = 200;

/** (1 − t²)ᴷ times polynomials, orthonormal by Stieltjes's recurrence, which has no middle term for an even weight. */
function clampedBasis(ends: number[], halfOrder: number, degree: number): Piecewise[] {
  const [t, bubble] = [Float64Array.of(0, 1), Float64Array.of(0.5, 0, -0.5)].map(
    (series) => new Piecewise(ends, [series]),
  );
  let next = bubble;
  for (let k = 1; k < halfOrder; k++) next = next.times(bubble);
  const basis: Piecewise[] = [];
  while (2 * halfOrder + basis.length <= degree) {
    const [before, length] = [basis.at(-1), next.norm()];
    basis.push(next.times(1 / length));
    next = basis
      .at(-1)!
      .times(t)
      .plus(before ?? 0, -length);
  }
  return basis;
}

/** The change of `start` that solves the problem among those polynomials. */
export function solveUnpreconditioned(
  problem: IntegratedProblem,
  start: State,
  degree: number | undefined,
  solver: KrylovSolver,
  stopping: Stopping<unknown>,
): Iterate<State> & { condition: number; unknowns: number } {
  const [{ breaks, halfOrder }, { holds }] = [problem.form, problem.held];
  const ends = [0, breaks.length - 1];
  if (
    holds.length !== 2 * halfOrder ||
    holds.some(({ index, stiffness }) => stiffness < Infinity || !ends.includes(index))
  )
    throw new LineRefusal(
      '"none" needs both ends held, or clamped, and no support between them.',
      'preconditioner',
    );
  if (!Number.isInteger(degree) || degree! < 2 * halfOrder || degree! > HIGHEST_PLAIN_DEGREE)
    throw new LineRefusal(
      `Without a preconditioner, give a degree from ${2 * halfOrder} to ${HIGHEST_PLAIN_DEGREE}.`,
      'order',
    );
  const basis = clampedBasis([breaks[0], breaks.at(-1)!], halfOrder, degree!).map((f) =>
    problem.state(f.derivative(halfOrder).on(breaks)),
  );
  const stateOf = (shares: Float64Array): State =>
    basis.reduce((total, one, k) => STATES.addScaled(total, shares[k], one), problem.state());
  const projected = (load: State): Float64Array => Float64Array.from(basis, (one) => STATES.inner(load, one));
  const applied = (shares: Float64Array): Float64Array => projected(problem.applied(stateOf(shares)));

  const system = { space: ARRAYS, applied, preconditioned: ARRAYS.copy };
  const found = iterate(solver, system, projected(problem.residual(start)), stopping);
  const sizes = ritzValues(applied, scatteredVector(basis.length), basis.length).map(({ re, im }) =>
    Math.hypot(re, im),
  );
  return {
    ...found,
    solution: stateOf(found.solution),
    condition: largest(sizes) / smallest(sizes),
    unknowns: basis.length,
  };
}
