/** Führer and Praetorius's (2018) iteration on one mesh: Vφ = Bu, then Rw = −excess(u, φ), then u ← u + αw. */
import { largest, range, sum } from '../../algebra/collections';
import type { Resources } from '../../algebra/resources';
import { addScaled, inner, restricted } from '../../algebra/vectors';
import { InputError } from '../../project/errors';
import type { Volume } from '../../volume/assemble';
import type { Media } from '../../volume/medium';
import { startOf, type CoupledProblem, type Iteration, type LinearSolver, type State } from '../problem';
import { StepSize } from './step-size';
import { UzawaSystem } from './system';

export interface UzawaCase {
  start: Float64Array;
  /** The cells' equations, with any law's coefficient taken at these unknowns. */
  volumeAt(x: Float64Array): Volume;
  isLoaded: boolean;
  /** By terminal; those of the floating ones count. */
  charges?: Float64Array;
}

export interface UzawaRun extends Omit<Iteration, 'states'> {
  state: State;
  /** ‖w‖ of each step. */
  updates: number[];
}

const MAX_STEPS = 5000;
/** Steps over which the contraction is measured. */
const WINDOW = 20;
const ROUND_OFF = 1e-13;

/** Rw, from the excess. */
export function residualOf(system: UzawaSystem, excess: Float64Array, charges?: Float64Array): Float64Array {
  const residual = excess.map((value) => -value);
  return system.onFree(charges ? addScaled(residual, 1, charges) : residual);
}

/** The error is up to ‖w‖/λ_min. That must fall to `tolerance` times the solution's variation. */
function targetFor(system: UzawaSystem, x: Float64Array, α: StepSize, ρ: number, tolerance: number): number {
  const mean = sum(restricted(x, system.free)) / (system.free.length || 1);
  const [whole, variation] = [x, x.map((value) => value - mean)].map((own) => system.norm(own));
  const slowest = ρ < 1 ? Math.min(α.least, (1 - ρ) / α.value) : α.least;
  return Math.max(
    tolerance * slowest * Math.min(whole, variation + 1e-4 * whole),
    ROUND_OFF * α.most * whole,
  );
}

export function iterate(
  system: UzawaSystem,
  { start, volumeAt, isLoaded, charges }: UzawaCase,
  α: StepSize,
  tolerance: number,
): UzawaRun {
  const updates: number[] = [];
  const stepFrom = (x: Float64Array) => {
    const fluxes = system.fluxesFor(x, isLoaded);
    const excess = system.excess(volumeAt(x), x, fluxes, isLoaded);
    const residual = residualOf(system, excess, charges);
    const w = system.representative(residual);
    const state = { unknowns: x, fluxes, reactions: excess.slice(0, system.problem.unknowns.terminals) };
    return { state, residual, w, size: Math.sqrt(Math.abs(inner(w, residual))) };
  };
  let now = stepFrom(start);
  let [best, sinceHalved] = [now, 0];
  const ended = (converged: boolean, diverged = false): UzawaRun => ({
    state: now.state,
    updates,
    iterations: updates.length,
    converged,
    diverged,
    relaxation: α.value,
  });
  α.restart();
  for (updates.push(now.size); ; sinceHalved++) {
    const span = Math.min(WINDOW, sinceHalved);
    const ρ = span ? (now.size / updates.at(-1 - span)!) ** (1 / span) : 0;
    const target = targetFor(system, now.state.unknowns, α, ρ, tolerance);
    if (now.size <= target) return ended(true);
    // The contraction only gets slower, so there is no need to wait for the last step.
    const stepsLeft = sinceHalved > 10 * WINDOW && ρ < 1 ? Math.log(target / now.size) / Math.log(ρ) : 0;
    if (updates.length + stepsLeft / 2 >= MAX_STEPS) return ended(false);
    let next: typeof now | undefined;
    try {
      next = stepFrom(addScaled(now.state.unknowns.slice(), α.value, now.w));
    } catch (error) {
      // A step may overshoot to where the law is not defined.
      if (!(error instanceof InputError)) throw error;
      if (α.judge(Infinity, true) === 'diverged') throw error;
    }
    const verdict = next ? α.judge(next.size, inner(next.w, now.residual) < 0) : 'halved';
    if (verdict === 'diverged') return ended(false, true);
    if (verdict === 'halved') sinceHalved = -1;
    now = verdict === 'kept' ? next! : best;
    updates.push(now.size);
    if (now.size < best.size) best = now;
  }
}

/** For linear cells, with all terminals fixed in each load case. */
export function uzawaSolver(
  problem: CoupledProblem,
  innerProduct: Media,
  lasting: Resources,
  { tolerance, relaxation }: { tolerance: number; relaxation?: number },
): LinearSolver {
  const [{ unknowns }, system] = [problem, new UzawaSystem(problem, innerProduct, [], lasting)];
  return (volume) => {
    const α = new StepSize(system.spectrum(volume), relaxation);
    const runs = range(unknowns.terminals + 1).map((loadCase) => {
      const start = startOf(unknowns, loadCase, unknowns.size);
      return iterate(system, { start, volumeAt: () => volume, isLoaded: !loadCase }, α, tolerance);
    });
    return {
      states: runs.map(({ state }) => state),
      iterations: largest(runs.map(({ iterations }) => iterations)),
      converged: runs.every(({ converged }) => converged),
      diverged: runs.some(({ diverged }) => diverged),
      relaxation: α.value,
    };
  };
}
