/**
 * Newton's method, with steps halved until the residual falls (Armijo 1966), or until a convex energy is near its least
 * along the step. It knows nothing of what a state is.
 */

export interface NonlinearSystem<State> {
  /**
   * Its size, which is infinite for a state at which the equations have no meaning. The system may lean its next
   * linearisation by `caution`, from 0 to 1, towards one that is safer, as Marquardt's (1963) does.
   */
  residual(state: State, caution: number): number;
  /** The solution of the equations as linearised at the state whose residual was asked for last. Nothing if that fails. */
  target(state: State): State | undefined;
  /** Where the residual is the gradient of a convex energy: the last one that was asked for, times to − from. */
  slope?(from: State, to: State): number;
  /** from + t (to − from). */
  between(from: State, to: State, t: number): State;
  /** Whether a whole step is too short to matter. */
  isNegligible(from: State, to: State): boolean;
}

export interface NewtonOutcome<State> {
  state: State;
  converged: boolean;
  /** At the start, and after each step. */
  residuals: number[];
}

export const CAUTION = { most: 0.5, afterDamping: 0.05 };
const SHORTEST_STEP = 2 ** -14;
const SUFFICIENT_DECREASE = 1e-4;
/** Of the energy's first slope: how steeply it may rise again where a step ends. */
const MOST_ASCENT = 0.5;

export function dampedNewton<State>(
  system: NonlinearSystem<State>,
  start: State,
  { reduction = 1e-10, maxSteps = 60, firstCaution = CAUTION.most } = {},
): NewtonOutcome<State> {
  const residuals = [system.residual(start, firstCaution)];
  for (let [state, caution] = [start, firstCaution]; ;) {
    const size = residuals.at(-1)!;
    if (!Number.isFinite(size)) return { state, converged: false, residuals };
    if (size <= reduction * residuals[0]) return { state, converged: true, residuals };
    const target = residuals.length > maxSteps ? undefined : system.target(state);
    if (!target) return { state, converged: false, residuals };
    if (system.isNegligible(state, target))
      return { state: target, converged: true, residuals: [...residuals, system.residual(target, 0)] };
    const descent = -(system.slope?.(state, target) ?? 0);
    for (let t = 1; ; t /= 2) {
      if (t < SHORTEST_STEP) return { state, converged: false, residuals };
      const trial = system.between(state, target, t);
      const nextCaution =
        t === 1 ? caution / 4 : Math.min(CAUTION.most, Math.max(CAUTION.afterDamping, 2 * caution));
      const next = system.residual(trial, nextCaution);
      const isLower =
        descent > 0
          ? next < Infinity && system.slope!(state, target) <= MOST_ASCENT * descent
          : next <= (1 - SUFFICIENT_DECREASE * t) * size;
      if (!isLower) continue;
      [state, caution] = [trial, nextCaution];
      residuals.push(next);
      break;
    }
  }
}
