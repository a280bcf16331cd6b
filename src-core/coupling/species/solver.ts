/** The solver that a method names, for the equations of species. */
import { copyOf, normOf, update, type Goal } from '../../algebra/least-squares';
import { Holdings } from '../../algebra/resources';
import { equivalentOperator } from './equivalent';
import { overDiagonal, ownFactors, wholeFactors } from './factored';
import {
  diagonalOf,
  type Iteration,
  type IterationMaker,
  type Setting,
  type SolverSettings,
} from './iteration';
import { Ordering } from './ordering';
import type { SpeciesIterate, SpeciesSolver, SpeciesSystem } from './system';
import { TRACE_SHARE, traceWeights } from './traces';

export type { SolverSettings };

const MAKERS: Partial<Record<SolverSettings['solver'], IterationMaker>> = {
  direct: wholeFactors,
  krylov: ownFactors,
  'gcg-ls': equivalentOperator,
  cgn: equivalentOperator,
};

const MOST_STEPS = 3000;
/** Of the right-hand side: a residual that is not worth lowering, and the most that round-off may leave. */
const ROUND_OFF = { least: 1e-13, most: 1e-5 };

/** An iteration stagnates if this many steps leave more than this share of the residual. */
const STAGNATION = { steps: 200, share: 0.95 };

function isHopeless(sizes: readonly number[]): boolean {
  return (
    sizes.length > MOST_STEPS || sizes.at(-1)! > STAGNATION.share * (sizes.at(-STAGNATION.steps) ?? Infinity)
  );
}

interface Outcome extends SpeciesIterate {
  residuals: number[];
}

class Solver implements SpeciesSolver {
  private readonly setting: Setting;
  private readonly factors = new Holdings();
  /** Without an iteration, the system is singular. */
  private known?: { system: SpeciesSystem; iteration?: Iteration };
  /** What the factors took on their own system, for each factor e of the residual. */
  private pace = 0;
  /** The steps that new factors would have saved so far. */
  private wasted = 0;
  private isDisposed = false;

  constructor(
    private readonly first: SpeciesSystem,
    settings: SolverSettings,
    private readonly make: IterationMaker,
  ) {
    this.setting = { ...settings, ordering: Ordering.of(first), diagonal: diagonalOf(first) };
  }

  private factorise(system: SpeciesSystem): Iteration | undefined {
    this.factors.dispose();
    [this.known, this.wasted] = [undefined, 0];
    this.known = { system, iteration: this.make(system, this.setting, this.factors) };
    return this.known.iteration;
  }

  private residualOf(system: SpeciesSystem, rhs: Float64Array, solution: Float64Array): Float64Array {
    return update(this.setting.ordering.product(system, solution), -1, 1, rhs);
  }

  /** The residual that a recurrence carries drifts from the true one, so the iteration starts again from that. */
  private iterate(
    iteration: Iteration,
    system: SpeciesSystem,
    rhs: Float64Array,
    reduction: number,
    givesUp: Goal['givesUp'],
  ): Outcome {
    const isExact = iteration.inverse && system === this.known!.system;
    const { solution, sizes, converged } = isExact
      ? { solution: iteration.inverse!(rhs), sizes: [normOf(iteration.measure(rhs))], converged: true }
      : iteration.run(system, rhs, { target: (size) => reduction * size, givesUp });
    const [first] = sizes;
    const outcome = {
      solution,
      converged,
      iterations: 0,
      residuals: sizes.map((size) => size / (first || 1)),
    };
    for (let before = first; outcome.converged;) {
      const residual = this.residualOf(system, rhs, solution);
      const size = normOf(iteration.measure(residual));
      const isEnough = size <= Math.max(2 * reduction, ROUND_OFF.least) * first;
      if (isEnough || !(size < before / 4)) {
        outcome.converged = isEnough || size <= ROUND_OFF.most * first;
        if (outcome.converged && !isExact)
          this.resolveTraces(iteration, system, rhs, reduction, residual, outcome);
        break;
      }
      const target = Math.max(reduction * first, isExact ? 1e-3 * size : 0);
      const more = iteration.run(system, residual, { target: () => target, givesUp });
      update(solution, 1, 1, more.solution);
      if (!isExact) outcome.residuals.push(...more.sizes.slice(1).map((own) => own / first));
      before = size;
    }
    return { ...outcome, iterations: outcome.residuals.length - 1 };
  }

  /** Goes on in norms that weigh each species by its own size, until all are solved to about the same share. */
  private resolveTraces(
    iteration: Iteration,
    system: SpeciesSystem,
    rhs: Float64Array,
    reduction: number,
    lastResidual: Float64Array,
    outcome: Outcome,
  ): void {
    const [count, { solution }] = [system.species.length, outcome];
    if (count === 1 || reduction >= TRACE_SHARE) return;
    for (let [pass, residual] = [0, lastResidual]; pass <= count && outcome.converged; pass++) {
      const weights = traceWeights(count, this.setting.diagonal(), solution, residual);
      if (!weights) return;
      const [first, size] = [rhs, residual].map((own) => normOf(iteration.measure(copyOf(own), weights)));
      const target = Math.max(reduction, ROUND_OFF.least) * first;
      if (size * TRACE_SHARE <= target) return;
      const goal: Goal = {
        target: () => Math.max(target, ROUND_OFF.least * size),
        givesUp: isHopeless,
      };
      const more = iteration.run(system, residual, goal, weights);
      outcome.converged = more.converged;
      outcome.residuals.push(...more.sizes.slice(1).map((own) => own / first));
      residual = this.residualOf(system, rhs, update(solution, 1, 1, more.solution));
    }
  }

  /** With another system's factors, for as long as that looks quicker than new ones. */
  private withOldFactors(
    iteration: Iteration,
    system: SpeciesSystem,
    rhs: Float64Array,
    reduction: number,
  ): Outcome {
    const needed = iteration.inverse
      ? 1
      : Math.ceil(-this.pace * Math.log(Math.max(reduction, ROUND_OFF.least)));
    const allowed = Math.min(MOST_STEPS, 2 * needed + iteration.worth);
    const outcome = this.iterate(iteration, system, rhs, reduction, (sizes) => {
      const steps = sizes.length - 1;
      const isSlow =
        iteration.inverse && steps >= 2 && (sizes[steps] / sizes[0]) ** (allowed / steps) > reduction;
      return isSlow || steps >= allowed;
    });
    this.wasted += Math.max(0, outcome.iterations - (iteration.inverse ? needed : 1.5 * needed));
    return outcome;
  }

  solve(system: SpeciesSystem, rhs: Float64Array, reduction: number): SpeciesIterate {
    const old = this.known?.system === system ? undefined : this.known?.iteration;
    const tried =
      old && this.wasted < 2 * old.worth ? this.withOldFactors(old, system, rhs, reduction) : undefined;
    if (tried?.converged) return this.reported(tried, 0);
    const hasNewNorm = this.make === equivalentOperator && this.known?.system !== system;
    const iteration = this.known?.system === system ? this.known.iteration : this.factorise(system);
    if (!iteration)
      return {
        solution: new Float64Array(rhs.length),
        iterations: 0,
        converged: false,
        isSingular: true,
        hasNewNorm,
      };
    const givesUp: Goal['givesUp'] = iteration.inverse
      ? ({ length }) => length > iteration.worth
      : isHopeless;
    const outcome = this.iterate(iteration, system, rhs, reduction, givesUp);
    const gained = -Math.log(outcome.residuals.at(-1)!);
    if (gained > 0) this.pace = outcome.iterations / gained;
    return { ...this.reported(outcome, tried?.iterations ?? 0), hasNewNorm };
  }

  /** The steps of a direct solver are its own affair. */
  private reported(outcome: Outcome, lost: number): SpeciesIterate {
    const { solution, converged, iterations } = outcome;
    return this.make === wholeFactors
      ? { solution, converged, iterations: 0 }
      : { ...outcome, iterations: iterations + lost };
  }

  sizeOf(residual: Float64Array): number {
    const iteration =
      this.make === equivalentOperator && (this.known ? this.known.iteration : this.factorise(this.first));
    return normOf(iteration ? iteration.measure(residual) : overDiagonal(this.setting.diagonal(), residual));
  }

  dispose(): void {
    this.factors.dispose();
    if (!this.isDisposed) this.setting.ordering.dispose();
    this.isDisposed = true;
  }
}

export function speciesSolver(first: SpeciesSystem, settings: SolverSettings): SpeciesSolver {
  const make = MAKERS[settings.solver];
  if (!make) throw new Error(`The solver "${settings.solver}" does not suit flows and species.`);
  return new Solver(first, settings, make);
}
