/** The equations in time, for the stepper: q is the flux (M + S) x, or its counterpart in saturating iron, and r is R x. */
import type { Inverse } from '../../algebra/block-system';
import { dampedNewton } from '../../algebra/newton';
import { Holdings } from '../../algebra/resources';
import { addScaled, inner, restricted, scaled } from '../../algebra/vectors';
import type { Disposable, SparseMatrix } from '../../native/addon';
import type { Instant, Stage } from '../../time/stepper';
import type { Survey } from '../../time/survey';
import { Saturation } from './saturation';
import type { EddySystem } from './system';
import type { Stepped } from './transient';

/** A step goes back and forth between two lengths. */
const KEPT_FACTORS = 2;
const MOST_NEWTON_STEPS = 25;

export class Evolution implements Stepped, Disposable {
  readonly size: number;
  /** The most that a stage has needed. */
  newtonSteps?: number;
  private readonly iron?: Saturation;
  /** The last that was used comes last. */
  private readonly factors: {
    weight: number;
    inverse: Inverse;
    holdings: Holdings;
    tangent?: SparseMatrix;
  }[] = [];

  /** `tolerance` is that of Newton's method. */
  constructor(
    private readonly system: EddySystem,
    private readonly survey: Survey,
    private readonly tolerance: number,
  ) {
    const iron = new Saturation(system);
    [this.size, this.iron] = [system.size, iron.cells.length ? iron : undefined];
  }

  stage(time: number, weight: number, known: Float64Array, guess: Float64Array): Stage | undefined {
    const { system, iron } = this;
    const given = new Float64Array(this.size);
    given.set(this.survey.at(time), system.firstDrive);
    const defectOf = (x: Float64Array, stored = this.stored(x)): Float64Array =>
      addScaled(addScaled(known.slice(), -1, stored), -weight, system.resistance.apply(x));
    if (!iron) {
      const state = addScaled(this.factorFor(weight).inverse(defectOf(given)), 1, given);
      return { state, stored: system.stored(state) };
    }
    // The drives alone would put all their change into a few cells, so the first step takes it in as linear.
    const start = guess.slice();
    start.set(given.subarray(system.firstDrive), system.firstDrive);
    const { inverse, tangent } = this.factorFor(weight, guess);
    const change = addScaled(start.slice(), -1, guess);
    const predicted = addScaled(
      addScaled(this.stored(guess), 1, system.stored(change)),
      1,
      tangent!.apply(change),
    );
    const state = this.iterated(addScaled(start, 1, inverse(defectOf(start, predicted))), weight, defectOf);
    return state && { state, stored: this.stored(state) };
  }

  response(weight: number, change: Float64Array): Float64Array {
    return this.factorFor(weight).inverse(change);
  }

  /** In energy, and in loss. */
  sizesOf(state: Float64Array): number[] {
    const { mass, resistance } = this.system;
    const stored = this.iron?.addStored(state, mass.apply(state)) ?? mass.apply(state);
    return [stored, resistance.apply(state)].map((image) => Math.sqrt(Math.abs(inner(state, image))));
  }

  roughness(from: number, to: number, degree: number): number {
    return this.survey.roughness(from, to, degree);
  }

  momentOf({ state, rate }: Instant) {
    const { system } = this;
    const voltages = addScaled(system.resistance.apply(state), 1, rate).subarray(system.firstDrive);
    return { parts: [system.stateOf(state)], voltages: [[...voltages]] };
  }

  dispose(): void {
    for (const { holdings } of this.factors.splice(0)) holdings.dispose();
  }

  private stored(x: Float64Array): Float64Array {
    const linear = this.system.stored(x);
    return this.iron?.addStored(x, linear) ?? linear;
  }

  /** A stage minimises a convex energy. */
  private iterated(
    start: Float64Array,
    weight: number,
    defectOf: (x: Float64Array) => Float64Array,
  ): Float64Array | undefined {
    const { free } = this.system;
    let defect = start;
    const difference = (from: Float64Array, to: Float64Array): Float64Array =>
      addScaled(to.slice(), -1, from);
    const { state, converged, residuals } = dampedNewton<Float64Array>(
      {
        residual: (x) => {
          const own = restricted((defect = defectOf(x)), free);
          return Math.sqrt(inner(own, own));
        },
        target: (x) => addScaled(this.factorFor(weight, x).inverse(defect), 1, x),
        slope: (from, to) => -inner(defect, difference(from, to)),
        between: (from, to, t) => addScaled(scaled(from, 1 - t), t, to),
        // What a step leaves is about its square.
        isNegligible: (from, to) => {
          const [energy, loss] = this.sizesOf(to);
          return (
            Math.abs(inner(defect, difference(from, to))) <=
            this.tolerance * (energy ** 2 + weight * loss ** 2)
          );
        },
      },
      start,
      { maxSteps: MOST_NEWTON_STEPS },
    );
    this.newtonSteps = Math.max(this.newtonSteps ?? 0, residuals.length);
    return converged ? state : undefined;
  }

  /** With a state, of the equations as linearised there. */
  private factorFor(weight: number, state?: Float64Array): Evolution['factors'][number] {
    const { factors, system } = this;
    const known = state ? -1 : factors.findLastIndex((own) => own.weight === weight);
    if (known >= 0) factors.push(...factors.splice(known, 1));
    else {
      while (factors.length >= (state ? 1 : KEPT_FACTORS)) factors.shift()!.holdings.dispose();
      const holdings = new Holdings();
      const tangent = state && holdings.own(this.iron!.tangent(state));
      const terms: [number, SparseMatrix][] = [[weight, system.resistance]];
      try {
        factors.push({
          weight,
          holdings,
          tangent,
          inverse: system.inverse(tangent ? [...terms, [1, tangent]] : terms, holdings),
        });
      } catch (error) {
        holdings.dispose();
        throw error;
      }
    }
    return factors.at(-1)!;
  }
}
