/** The shell's equations in time, for the stepper. */
import { lazy } from '../../../algebra/collections';
import { Holdings, type Resources } from '../../../algebra/resources';
import { addScaled, inner } from '../../../algebra/vectors';
import type { Disposable } from '../../../native/addon';
import type { Instant, Stage } from '../../../time/stepper';
import type { Survey } from '../../../time/survey';
import type { Stepped } from '../transient';
import { Alternation, shellInverse, type Progress } from './alternation';
import type { ShellSystem } from './system';

/** A step goes back and forth between two lengths. */
const KEPT_SOLVERS = 2;
/** Of the residual: for an estimate of a step's error; and what round-off leaves, against the solution. */
const [ROUGH, ROUND_OFF] = [0.03, 1e-10];

export interface Alternating {
  /** θ; left out to estimate it for each length of step. */
  relaxation?: number;
  /** Of the residual that a stage starts with. */
  reduction: number;
}

type Solver = (rhs: Float64Array, guess: Float64Array, reduction: number) => Float64Array | undefined;

export class ShellEvolution implements Stepped, Disposable {
  readonly size: number;
  /** The most that a stage has needed, and θ there. */
  iterations = 0;
  relaxation?: number;
  /** Shorter steps might converge, but would only hide a θ that is too large. */
  private hasFailed = false;
  private readonly lasting = new Holdings();
  private readonly solveShell = lazy(() => shellInverse(this.system, this.lasting));
  /** By weight. The last that was used comes last. */
  private readonly solvers = new Map<number, { solve: Solver; holdings: Holdings }>();

  /** Without `alternating`, each stage is solved in one piece. */
  constructor(
    private readonly system: ShellSystem,
    private readonly survey: Pick<Survey, 'at' | 'roughness'>,
    private readonly alternating?: Alternating,
  ) {
    this.size = system.size;
  }

  stage(time: number, weight: number, known: Float64Array, guess: Float64Array): Stage | undefined {
    if (this.hasFailed) return undefined;
    const [{ system }, given] = [this, new Float64Array(this.size)];
    given.set(this.survey.at(time), system.firstDrive);
    const rhs = addScaled(known.slice(), -1, system.stored(given));
    const state = this.solverFor(weight)(rhs, guess, this.alternating?.reduction ?? 0);
    if (!state) return undefined;
    addScaled(state, 1, given);
    // The flux is carried on as the equations have it, so that what an iteration leaves does not add up over the steps.
    const stored = addScaled(known.slice(), -weight, system.resistance.apply(state));
    stored.set(system.stored(state).subarray(system.firstDrive), system.firstDrive);
    return { state, stored };
  }

  response(weight: number, change: Float64Array): Float64Array {
    const zeros = new Float64Array(this.size);
    return this.solverFor(weight)(change, zeros, ROUGH) ?? zeros.fill(NaN);
  }

  /** In energy, and in loss. */
  sizesOf(state: Float64Array): number[] {
    const { mass, resistance } = this.system;
    return [mass, resistance].map((matrix) => Math.sqrt(Math.abs(inner(state, matrix.apply(state)))));
  }

  roughness(from: number, to: number, degree: number): number {
    return this.survey.roughness(from, to, degree);
  }

  momentOf({ state, rate }: Instant) {
    return { parts: [this.system.stateOf(state)], voltages: [[...rate.subarray(this.system.firstDrive)]] };
  }

  dispose(): void {
    for (const { holdings } of this.solvers.values()) holdings.dispose();
    this.lasting.dispose();
  }

  private solverFor(weight: number): Solver {
    const { solvers } = this;
    const found = solvers.get(weight);
    solvers.delete(weight);
    for (const [oldest, { holdings }] of solvers) {
      if (solvers.size < KEPT_SOLVERS) break;
      holdings.dispose();
      solvers.delete(oldest);
    }
    const holdings = found?.holdings ?? new Holdings();
    try {
      return solvers.set(weight, found ?? { holdings, solve: this.prepared(weight, holdings) }).get(weight)!
        .solve;
    } catch (error) {
      holdings.dispose();
      throw error;
    }
  }

  private prepared(weight: number, resources: Resources): Solver {
    const { system, alternating } = this;
    if (!alternating) return system.inverse([[weight, system.resistance]], resources);
    const alternation = new Alternation(system, this.solveShell(), weight, alternating.relaxation, resources);
    return (rhs, guess, reduction) => {
      const isSolved = ({ size, first, solution }: Progress): boolean =>
        size <= Math.max(reduction * first, ROUND_OFF * Math.sqrt(Math.abs(inner(rhs, solution))));
      const { solution, iterations, converged } = alternation.solve(rhs, guess, isSolved);
      if (!converged || iterations >= this.iterations)
        [this.iterations, this.relaxation] = [iterations, alternation.relaxation];
      this.hasFailed ||= !converged;
      return converged ? solution : undefined;
    };
  }
}
