/** Newton's method on a coupled problem whose cells are nonlinear. Any linear solver serves for its steps. */
import { largest, smallest } from '../algebra/collections';
import { CAUTION, dampedNewton } from '../algebra/newton';
import { withResources, type Resources } from '../algebra/resources';
import { addScaled, inner } from '../algebra/vectors';
import { InputError } from '../project/errors';
import type { Volume } from '../volume/assemble';
import { superposed, type Iteration, type State } from './problem';

/** The load cases, and the state that they add up to. */
export interface Linear extends Iteration {
  state: State;
}

/** A state with what the boundary elements and surfaces add to the cells' residual, which is affine in it. */
interface Iterate {
  state: State;
  rest: Float64Array;
}

/** Starts from the solution in the media's typical coefficients. Each step is a linear solve with other cells. */
export function byNewton(
  assemble: (resources: Resources, state?: Float64Array, caution?: number) => Volume,
  solve: (volume: Volume, resources: Resources) => Linear,
  {
    fixed,
    tolerance,
    isConvex,
    isWarm,
    onStep,
  }: {
    fixed: number;
    isConvex: boolean;
    isWarm: boolean;
    tolerance: number;
    onStep?(unknowns: Float64Array): void;
  },
): Linear & { residuals: number[] } {
  const excess = ({ stiffness, load }: Volume, x: Float64Array): Float64Array =>
    addScaled(stiffness!.apply(x), -1, load).fill(0, 0, fixed);
  let [last, refusal]: [Linear?, InputError?] = [];
  const targetOf = (volume: Volume): Iterate => {
    last = withResources((resources) => solve(volume, resources));
    return { state: last.state, rest: excess(volume, last.state.unknowns).map((value) => -value) };
  };
  return withResources((resources) => {
    const firstCaution = isWarm ? CAUTION.afterDamping : CAUTION.most;
    let volume = assemble(resources, undefined, firstCaution);
    let total: Float64Array;
    const { state, converged, residuals } = dampedNewton<Iterate>(
      {
        residual({ state: { unknowns }, rest }, caution) {
          volume.stiffness!.dispose();
          try {
            volume = assemble(resources, unknowns, caution);
          } catch (error) {
            // A step may overshoot to where the law is not defined.
            if (!(error instanceof InputError)) throw error;
            refusal = error;
            return Infinity;
          }
          total = addScaled(excess(volume, unknowns), 1, rest);
          return Math.sqrt(inner(total, total));
        },
        target(from) {
          onStep?.(from.state.unknowns);
          const target = targetOf(volume);
          return last!.converged ? target : undefined;
        },
        slope: isConvex
          ? (from, to) => inner(total, addScaled(to.state.unknowns.slice(), -1, from.state.unknowns))
          : undefined,
        between: (from, to, t) => ({
          state: superposed([from.state, to.state], [1 - t, t]),
          rest: from.rest.map((value, k) => value + t * (to.rest[k] - value)),
        }),
        isNegligible({ state: { unknowns: from } }, { state: { unknowns: to } }) {
          const span = largest(to) - smallest(to) + 1e-5 * largest(to.map(Math.abs));
          return largest(to.map((value, k) => Math.abs(value - from[k]))) <= tolerance * span;
        },
      },
      targetOf(volume),
      { firstCaution },
    );
    if (!converged && refusal) throw refusal;
    return { ...last!, state: state.state, converged, diverged: !converged, residuals };
  });
}
