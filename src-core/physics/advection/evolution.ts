/**
 * The equations as the stepper takes them. Each species has its values by slot, and then what it has gained, what was
 * produced and what has left. The same steps integrate those, so that its balance closes to the solver's tolerance.
 */
import { lazy, sum } from '../../algebra/collections';
import { IndefiniteError } from '../../algebra/resources';
import { addScaled, scaled } from '../../algebra/vectors';
import type { InputError } from '../../project/errors';
import { WEIGHTED_EULER } from '../../project/method';
import type { Evolving, Instant, Stage } from '../../time/stepper';
import { weightedMeanRule } from '../../time/weighted-mean';
import { Changes } from './changes';
import type { Equations } from './equations';
import { leaving, type Moment } from './moment';
import { solveEquations, type Effort } from './newton';
import type { Data } from './terms';

const TOTALS = 3;
/** Of the study: the length of the steps that make the start consistent. */
const FIRST_INSTANT = 1e-9;

export class Evolution implements Evolving {
  readonly size: number;
  /** The most that a stage has needed. */
  effort: Effort = { iterations: 0 };
  /** Of a law, in the last stage that failed. */
  refusal?: InputError;
  private readonly stride: number;
  private readonly inTime;
  private readonly changes: Changes;
  private readonly initiallyStored: Float64Array[];
  /** By slot, in the norm of errors. */
  private readonly weights: Float64Array;
  private last: Float64Array[] = [];

  /**
   * A short step projects the initial values, and brings in line what stores nothing and what is given. A second one
   * finds the rate, with which what the first has added is taken back.
   */
  readonly start = lazy(() => {
    const [length, zeros] = [FIRST_INSTANT * this.inTime.end, new Float64Array(this.size)];
    const known = zeros.slice();
    this.initiallyStored.forEach((own, s) => known.set(own, s * this.stride));
    const data = this.dataAt(length);
    const first = this.stageWith(data, length, known, zeros);
    const second = first && this.stageWith(data, length, first.stored, first.state);
    if (!second) throw this.refusal ?? new IndefiniteError('The start has no solution.');
    this.effort = { iterations: 0 };
    const [state, stored] = (['state', 'stored'] as const).map((key) =>
      addScaled(scaled(first[key], 2), -1, second[key]),
    );
    return { state, stored, rate: scaled(addScaled(second.stored.slice(), -1, first.stored), 1 / length) };
  });

  constructor(private readonly equations: Equations) {
    const { terms, space } = equations;
    this.stride = space.dofOf.length + TOTALS;
    this.size = terms.length * this.stride;
    this.inTime = terms[0].stated.model.physics.inTime!;
    this.changes = new Changes(equations.setting, space.mesh, FIRST_INSTANT * this.inTime.end);
    this.inTime.clock.time = 0;
    this.initiallyStored = terms.map((own) => own.initiallyStored());
    this.weights = equations.stored(new Float64Array(space.dofOf.length).fill(1)).map(Math.abs);
  }

  stage(time: number, weight: number, known: Float64Array, guess: Float64Array): Stage | undefined {
    const isWeighted = this.equations.setting.shared.method.timeScheme === WEIGHTED_EULER;
    return this.stageWith(
      isWeighted ? this.meanData(time - weight, time) : this.dataAt(time),
      weight,
      known,
      guess,
    );
  }

  response(weight: number, change: Float64Array): Float64Array {
    const { equations } = this;
    const { system, solver } = equations.latest(this.last, weight);
    const { solution } = solver.solve(
      system,
      scaled(equations.gathered(this.bySpecies(change)), 1 / weight),
      0.03,
    );
    const response = new Float64Array(this.size);
    equations.spread(solution).forEach((own, s) => response.set(own, s * this.stride));
    return response;
  }

  sizesOf(state: Float64Array): number[] {
    return this.bySpecies(state).map((values) => {
      let square = 0;
      for (let slot = 0; slot < values.length; slot++) square += this.weights[slot] * values[slot] ** 2;
      return Math.sqrt(square);
    });
  }

  roughness(from: number, to: number, degree: number): number {
    return this.changes.roughness(from, to, degree);
  }

  /** Leaves the clock at that time. */
  momentsAt({ time, state, rate }: Instant): Moment[] {
    const [{ equations }, values] = [this, this.bySpecies(state).map((own) => own.slice())];
    const ledgers = equations.ledgers(
      values,
      this.dataAt(Math.max(time, FIRST_INSTANT * this.inTime.end)),
      this.bySpecies(rate),
    );
    return values.map((own, s) => {
      const [gained, produced, left] = state.subarray((s + 1) * this.stride - TOTALS);
      return {
        values: own,
        outside: equations.exterior?.outside(own),
        ledger: ledgers[s],
        balance: { gained, produced, left },
      };
    });
  }

  private bySpecies(all: Float64Array): Float64Array[] {
    return this.equations.terms.map((_, s) => all.subarray(s * this.stride, (s + 1) * this.stride - TOTALS));
  }

  private dataAt(time: number): Data[] {
    this.inTime.clock.time = time;
    return this.equations.terms.map((terms) => terms.data());
  }

  /** Coefficients and laws are taken at the step's end. */
  private meanData(from: number, to: number): Data[] {
    const mean = this.equations.terms.map(() => {
      const [sources, supplies, lifting] = [0, 1, 2].map(() => new Float64Array(this.stride - TOTALS));
      return { sources, supplies, lifting };
    });
    for (const { time, weight } of weightedMeanRule(this.changes.signals, Math.max(0, from), to))
      this.dataAt(time).forEach((data, s) => {
        for (const key of ['sources', 'supplies', 'lifting'] as const)
          addScaled(mean[s][key], weight, data[key]);
      });
    this.inTime.clock.time = to;
    return mean;
  }

  private stageWith(
    data: Data[],
    weight: number,
    known: Float64Array,
    guess: Float64Array,
  ): Stage | undefined {
    const { equations, stride, effort } = this;
    const found = solveEquations(equations, data, this.bySpecies(guess), {
      weight,
      known: this.bySpecies(known),
    });
    [this.last, this.refusal] = [found.values, found.refusal];
    if (!found.converged) return undefined;
    this.effort = {
      ...(found.iterations >= effort.iterations
        ? { iterations: found.iterations, residuals: found.residuals }
        : effort),
      newtonSteps:
        found.newtonSteps === undefined ? undefined : Math.max(found.newtonSteps, effort.newtonSteps ?? 0),
    };
    const [state, stored] = [new Float64Array(this.size), new Float64Array(this.size)];
    found.values.forEach((values, s) => {
      const [amounts, ledger, first] = [
        equations.stored(values),
        found.ledgers[s],
        (s + 1) * stride - TOTALS,
      ];
      const totals = [
        sum(addScaled(amounts.slice(), -1, this.initiallyStored[s])),
        known[first + 1] + weight * ledger.produced,
        known[first + 2] + weight * leaving(equations.terms[s], ledger),
      ];
      state.set(values, s * stride);
      stored.set(amounts, s * stride);
      for (const all of [state, stored]) all.set(totals, first);
    });
    return { state, stored };
  }
}
