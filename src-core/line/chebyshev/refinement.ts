/** Iterates to a tolerance or to rounding, and estimates the error that is left, in the energy of the leading term. */
import { sum } from '../../algebra/collections';
import { reducingBy, type Stopping } from '../../algebra/krylov';
import { LineRefusal } from '../refusal';
import { shown } from './form';
import { STATES, type IntegratedProblem, type State } from './integrated';
import { iterate, type KrylovSolver } from './iteration';

/** The most and the least by which the preconditioned operator stretches a function. */
export interface Gains {
  largest: number;
  least: number;
  /** Whether the least was found. If not, the problem may be singular. */
  isKnown: boolean;
}

export interface Progress {
  state: State;
  iterations: number;
  residuals: number[];
  converged: boolean;
  /** Whether it ended because the residual would fall no further. */
  isStalled: boolean;
}

type Limits = Pick<Stopping, 'maxIterations' | 'restart'>;

/** The least relative residual that is aimed for, and the least that is told from rounding when it is computed anew. */
const [FINEST, NOISE] = [8 * Number.EPSILON, 32 * Number.EPSILON];
/** Of the energy, the share in slivers from which the solution means nothing. */
const UNRESOLVED = 1e-3;

/** They bound the work, which for a step grows with the coefficients' series, and for GMRES with the steps before. */
export function limitsOf({ form }: IntegratedProblem, solver: KrylovSolver): Required<Limits> {
  const parts = [form.leading, form.source, ...form.terms.map(({ coefficient }) => coefficient)];
  const size = sum(parts.map((part) => part.size)) + 50 * form.breaks.length;
  const within = (least: number, work: number, most: number): number =>
    Math.min(Math.max(Math.round(work / size), least), most);
  return {
    maxIterations: within(1000, 2e7, solver === 'gmres' ? 3000 : 20_000),
    restart: within(200, 1e7, 1000),
  };
}

export class Refinement {
  constructor(
    private readonly problem: IntegratedProblem,
    private readonly solver: KrylovSolver,
    private readonly gains: Gains,
  ) {}

  /** Solves for the true residual again and again, since the one that a recurrence carries drifts away from it. */
  solved(tolerance: number, limits: Limits): Progress {
    const { problem, solver } = this;
    const { largest, least } = this.gains;
    const state = problem.start();
    const progress = { state, iterations: 0, residuals: [1], converged: true, isStalled: false };
    // GMRES ends on a true residual, which rounding keeps from the last digits.
    const reachable = solver === 'gmres' ? Math.min((NOISE * largest) / least, 1e-3) : FINEST;
    for (let [first, before] = [0, Infinity]; ;) {
      const residual = problem.residual(state);
      const [size, slope] = [problem.sizeOfLoad(residual), this.slopeOf(state)];
      first ||= size;
      if (size <= tolerance * least * slope) return progress;
      if (size <= NOISE * slope * Math.min(largest, 4) || size > before / 4)
        return { ...progress, isStalled: true };
      // |Tv| ≤ largest · |v|, so the solution is at least as large as this.
      const expected = Math.max(slope, before < Infinity ? 0 : size / largest);
      const wanted = Math.max(Math.max(tolerance * least, FINEST) * expected, reachable * size);
      const shares: number[] = [];
      const { solution, iterations, converged } = iterate(solver, problem, residual, {
        ...limits,
        maxIterations: limits.maxIterations - progress.iterations,
        target: () => Math.min(wanted, size / 8),
        onResidual: (share) => shares.push((share * size) / first),
      });
      problem.admitted(STATES.addScaled(state, 1, solution));
      progress.iterations += iterations;
      progress.residuals.push(...shares.slice(1));
      if (!converged) return { ...progress, converged: false };
      before = size;
    }
  }

  errorsOf({ state, isStalled }: Progress): { rounding: number; truncation: number } {
    const [{ problem }, { least }] = [this, this.gains];
    const [slope, whole] = [this.slopeOf(state), problem.sizeOfChange(state)];
    // A solution that is level has no slope to measure against.
    const scale = slope > 1e-10 * whole ? slope : whole;
    const residual = problem.residual(state);
    const bound = problem.sizeOfLoad(residual) / least / scale || 0;
    const ofData =
      this.shareOfSlivers(state, scale) +
      (scale === slope ? this.shareOfScatter(state) : 0) +
      (problem.form.error + 4 * Number.EPSILON) / Math.min(least, 1);
    if (!isStalled) return { rounding: ofData, truncation: bound };
    const left = bound > 1000 * ofData ? Math.min(this.errorFrom(residual) / scale, bound) : bound;
    return { rounding: ofData + left, truncation: 0 };
  }

  /** A residual of rounding lies mostly where the operator is large, and so does far less harm than its bound. */
  private errorFrom(residual: State): number {
    const { problem, solver } = this;
    const { largest, least } = this.gains;
    const reduction = Math.min(Math.max(least / largest, 1e-7), 1e-2);
    const { solution } = iterate(solver, problem, residual, {
      ...reducingBy(reduction),
      ...limitsOf(problem, solver),
    });
    const rest = STATES.addScaled(STATES.copy(residual), -1, problem.applied(solution));
    return 4 * problem.sizeOfChange(solution) + problem.sizeOfLoad(rest) / least;
  }

  /** Of u and its derivatives themselves, since a soft part may move far and hold little energy. */
  private shareOfScatter(state: State): number {
    const { problem } = this;
    const [wrong, whole] = [problem.scatterOf(state), state].map((own) => problem.derivatives(own, 0));
    return Math.max(...wrong.map((own, k) => own.norm() / whole[k].norm() || 0));
  }

  /** Of the energy. Nothing is resolved in them. */
  private shareOfSlivers({ field }: State, scale: number): number {
    const { breaks, slivers } = this.problem.form;
    return sum(
      slivers.map((k) => {
        const [from, to] = [breaks[k], breaks[k + 1]];
        const share = this.problem.weight.at(from) * (field.between(from, to).norm() / scale) ** 2 || 0;
        if (share > UNRESOLVED)
          throw new LineRefusal(
            `The solution cannot be resolved at ${shown(from)}, where the conductivity or stiffness all but vanishes.`,
          );
        return share;
      }),
    );
  }

  /** √∫ weight · p², which leaves out the level of u. */
  private slopeOf({ field }: State): number {
    return this.problem.sizeOfChange(this.problem.state(field));
  }
}
