/** Solves the equations of all species: at once if they are linear, and else by damped, inexact Newton steps (Kurics 2010). */
import { range, sum } from '../../algebra/collections';
import { dampedNewton } from '../../algebra/newton';
import { addScaled, inner } from '../../algebra/vectors';
import type { SpeciesIterate, SpeciesSolver } from '../../coupling/species/system';
import { InputError } from '../../project/errors';
import type { Equations, Stepped } from './equations';
import type { Data, Ledger } from './terms';

/** Of the last linear solve. */
export interface Effort extends Pick<SpeciesIterate, 'iterations' | 'residuals'> {
  newtonSteps?: number;
}

/** By species. */
export interface Found extends Effort {
  values: Float64Array[];
  ledgers: Ledger[];
  converged: boolean;
  /** Of a law, at the values that a step overshot to. */
  refusal?: InputError;
}

/** The most that a Newton step may leave of its residual. Factors of the whole system make more digits cheap. */
const ROUGHEST = { iterative: 0.3, direct: 1e-3 };
const MOST_STEPS = { steady: 60, inTime: 12 };
/** Each species must come within this factor of the reduction that all of them reach together. */
const ALLOWANCE = 100;
const FALSE_TIME = { growth: 16, rounds: 7, felt: 0.05 };

interface State {
  unknowns: Float64Array;
  values: Float64Array[];
  ledgers: Ledger[];
  /** The residual. */
  lack: Float64Array;
}

class Search {
  private now: State;
  private effort: Effort = { iterations: 0 };
  private refusal?: InputError;
  private readonly reduction: number;
  /** By species: the largest norm that its residual has had, and the last step over its largest value. */
  private readonly highest: number[];
  private changes: number[];

  constructor(
    private readonly equations: Equations,
    private readonly data: readonly Data[],
    guess: readonly Float64Array[],
    private readonly stage?: Stepped,
  ) {
    const { tolerance, reduction = Math.max(1e-13, tolerance / 100) } = equations.options;
    [this.reduction, this.now] = [reduction, this.at(equations.unknownsOf(guess, data))];
    [this.highest, this.changes] = [guess.map(() => 0), guess.map(() => Infinity)];
  }

  atOnce(): Found {
    const { solution, converged } = this.stepOf(this.reduction);
    return { ...this.at(addScaled(solution, 1, this.now.unknowns)), ...this.effort, converged };
  }

  /**
   * Each step is solved to δ = min(0.3, ‖r‖/‖r₀‖), which makes the convergence quadratic. The constants in Kurics's
   * damping are not known for a typed reaction, so steps are halved until the residual falls.
   */
  bySteps(): Found {
    const { equations, reduction, stage } = this;
    const solver = (): SpeciesSolver => equations.latest(this.now.values, stage?.weight).solver;
    const roughest = ROUGHEST[equations.options.solver === 'direct' ? 'direct' : 'iterative'];
    const maxSteps = MOST_STEPS[stage ? 'inTime' : 'steady'];
    let [first, relative] = [NaN, 1];
    const { state, converged, residuals } = dampedNewton<Float64Array>(
      {
        residual: (unknowns) => {
          if (!this.moveTo(unknowns)) return Infinity;
          const size = solver().sizeOf(this.now.lack);
          if (Number.isNaN(first)) first = size;
          return (relative = first && size / first);
        },
        target: () => {
          const step = this.newtonStep(Math.min(roughest, Math.max(relative, reduction / relative / 10)));
          if (step.hasNewNorm) first = solver().sizeOf(this.now.lack) / relative;
          return step.target;
        },
        between: (from, to, t) => (t === 1 ? to : from.map((value, k) => value + t * (to[k] - value))),
        isNegligible: () => this.changes.every((change) => change <= reduction),
      },
      this.now.unknowns,
      { reduction, maxSteps },
    );
    let [steps, isSound] = [residuals.length - 1, this.moveTo(state) && converged];
    // The norm does not see a species that is present only in traces, so whole steps follow until it has settled too.
    for (; isSound && !this.isSettled(); steps++) {
      const target = steps < maxSteps && this.newtonStep(Math.sqrt(reduction) / ALLOWANCE).target;
      isSound = !!target && this.moveTo(target);
    }
    return { ...this.now, ...this.effort, converged: isSound, newtonSteps: steps, refusal: this.refusal };
  }

  private at(unknowns: Float64Array): State {
    const { equations, data, stage } = this;
    const values = equations.spread(unknowns, data);
    const ledgers = equations.ledgersOfStage(values, data, stage);
    const lack = equations.gathered(
      ledgers.map(({ taken, supplied }) => addScaled(supplied.slice(), -1, taken)),
    );
    return { unknowns, values, ledgers, lack };
  }

  /** False where a law refuses the values. */
  private moveTo(unknowns: Float64Array): boolean {
    try {
      if (unknowns !== this.now.unknowns) this.now = this.at(unknowns);
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.refusal = error;
      return false;
    }
  }

  private stepOf(share: number, weight = this.stage?.weight): SpeciesIterate {
    const { system, solver } = this.equations.linearised(this.now.values, weight);
    const step = solver.solve(system, this.now.lack, share);
    this.effort = { iterations: step.iterations, residuals: step.residuals };
    return step;
  }

  private newtonStep(share: number): { target?: Float64Array; hasNewNorm?: boolean } {
    const { unknowns } = this.now;
    this.lacks().forEach((lack, s) => (this.highest[s] = Math.max(this.highest[s], lack)));
    const whole = this.stepOf(share);
    const { solution, converged } = whole.converged || this.stage ? whole : this.stepInTime();
    if (!converged) return { hasNewNorm: whole.hasNewNorm };
    const target = addScaled(unknowns.slice(), 1, solution);
    const [lengths, spans] = [solution, target].map((own) => this.bySpecies(own).map(largestSize));
    this.changes = lengths.map((length, s) => length && length / spans[s]);
    return { target, hasNewNorm: whole.hasNewNorm };
  }

  /**
   * A steady Jacobian may be singular away from the solution, as that of 2A → B is at A = 0. That of a step in time is
   * not. The step grows until the residual feels it.
   */
  private stepInTime(): SpeciesIterate {
    const [start, before] = [this.now, Math.hypot(...this.lacks())];
    for (
      let [round, time] = [1, this.diffusionTime()];
      ;
      [round, time] = [round + 1, FALSE_TIME.growth * time]
    ) {
      const step = this.stepOf(ROUGHEST.direct, time);
      const isLawful = step.converged && this.moveTo(addScaled(start.unknowns.slice(), 1, step.solution));
      const change = Math.abs(Math.hypot(...this.lacks()) / before - 1);
      this.now = start;
      if (!isLawful || !(change < FALSE_TIME.felt) || round === FALSE_TIME.rounds) return step;
    }
  }

  /** Roughly, across the model. It is a power of two, so that the same solver serves again. */
  private diffusionTime(): number {
    const { size, mass, species } = this.equations.latest(this.now.values).system;
    const stiffness = sum(species.map((own) => sum(own.principal().map(Math.abs)))) / species.length;
    return 2 ** Math.round(Math.log2((size * sum(mass)) / stiffness));
  }

  private bySpecies(all: Float64Array): Float64Array[] {
    const { size } = this.equations.space;
    return range(all.length / size).map((s) => all.subarray(s * size, (s + 1) * size));
  }

  private lacks(): number[] {
    return this.bySpecies(this.now.lack).map((own) => Math.sqrt(inner(own, own)));
  }

  /** A short step proves nothing for a species that the others' steps have only now disturbed. */
  private isSettled(): boolean {
    const [{ highest, changes }, allowed] = [this, ALLOWANCE * this.reduction];
    return this.lacks().every(
      (lack, s) => lack <= allowed * highest[s] || (changes[s] <= allowed && lack <= 10 * highest[s]),
    );
  }
}

function largestSize(values: Float64Array): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) most = Math.max(most, Math.abs(values[k]));
  return most;
}

export function solveEquations(
  equations: Equations,
  data: readonly Data[],
  guess: readonly Float64Array[],
  stage?: Stepped,
): Found {
  const search = new Search(equations, data, guess, stage);
  return equations.isLinear ? search.atOnce() : search.bySteps();
}
