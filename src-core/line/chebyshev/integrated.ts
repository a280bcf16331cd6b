/**
 * The weak form in terms of p = Dᴷu (Gilles and Townsend 2019). u is then K integrals of p, and a load K integrals the
 * other way, so that nothing is differentiated and the operator is bounded: Tp = Π(ap + R*(bp + cRp)) for K = 1.
 * Their Π removes the mean or the first Legendre components, which is for clamped ends. Here it projects on whatever
 * the conditions leave, and the stretches of springs are unknowns beside p.
 */
import { range } from '../../algebra/collections';
import { addScaled, inner, scaled, type VectorSpace } from '../../algebra/vectors';
import { scatteredVector } from '../../algebra/spectrum';
import type { FittedForm } from './form';
import { holdsOf, type Holds } from './holds';
import type { Measured } from './iteration';
import { Piecewise } from './piecewise';
import { endValue, seriesAntiderivative } from './series';

/** p with the stretches, or the loads that work on them. The last number is 1 in a solution and 0 in a change of one. */
export interface State {
  field: Piecewise;
  numbers: Float64Array;
}

export const STATES: VectorSpace<State> = {
  zeroLike: ({ field, numbers }) => ({
    field: Piecewise.constant(0, field.breaks),
    numbers: new Float64Array(numbers.length),
  }),
  copy: ({ field, numbers }) => ({ field, numbers: numbers.slice() }),
  scaled: ({ field, numbers }, t) => ({ field: field.times(t), numbers: scaled(numbers, t) }),
  addScaled(y, t, x) {
    if (t === 0) return y;
    y.field = y.field.plus(x.field, t);
    addScaled(y.numbers, t, x.numbers);
    return y;
  },
  inner: (a, b) => a.field.inner(b.field) + inner(a.numbers, b.numbers),
};

interface PointLoad {
  index: number;
  derivative: number;
  load?: number;
}

export class IntegratedProblem implements Measured<State> {
  readonly space = STATES;
  readonly held: Holds;
  /** The preconditioner is the inverse of ∫ weight · p² plus the energy of the holds. */
  readonly weight: Piecewise;
  private readonly inverseWeight: Piecewise;
  private readonly zero: Piecewise;
  /** Each gives a derivative of u at the anchor, as an inner product. */
  private readonly atAnchor: State[];
  /** What vanishes on every admissible state, and the preconditioner's image of it. They are orthonormal. */
  private readonly constraints: { load: State; state: State; parts: Piecewise[]; factor: number }[] = [];
  private readonly rhs: State;

  constructor(readonly form: FittedForm) {
    const { breaks, leading, compliance, source, conditions } = form;
    const mean = leading.integral() / (breaks.at(-1)! - breaks[0]);
    this.weight = compliance ? leading : Piecewise.constant(mean, breaks);
    this.inverseWeight = compliance ?? Piecewise.constant(1 / mean, breaks);
    this.zero = Piecewise.constant(0, breaks);
    const { holds, pivots, toDerivatives } = (this.held = holdsOf(form));

    const readings = holds.map((hold, j) => {
      const { field, totals } = this.summed([], [{ ...hold, load: 1 }]);
      const numbers = this.state().numbers;
      [numbers[j], numbers[holds.length]] = [1, hold.rest];
      // What the polynomial has to make up: the hold's own value, less the integrals of p.
      return { lack: { field: field.times(-1), numbers }, totals };
    });
    this.atAnchor = toDerivatives.map((row) =>
      row.reduce((total, share, k) => STATES.addScaled(total, share, readings[pivots[k]].lack), this.state()),
    );
    for (const { lack, totals } of readings.filter((_, j) => !pivots.includes(j))) {
      const load = STATES.copy(lack);
      totals.forEach((total, m) => STATES.addScaled(load, -total, this.atAnchor[m]));
      const state = this.preconditioned(load);
      const factor = 1 / Math.sqrt(STATES.inner(load, state));
      const parts = [lack.field, ...totals.map((total, m) => this.atAnchor[m].field.times(total))];
      this.constraints.push({
        load: STATES.scaled(load, factor),
        state: STATES.scaled(state, factor),
        parts,
        factor,
      });
    }
    // The load on a spring that holds is in its rest.
    this.rhs = this.loadOf(
      [source],
      conditions.filter(({ spring = 0 }) => spring <= 0),
    );
  }

  /** The admissible state of least energy. */
  start(): State {
    const state = this.state();
    state.numbers[this.held.holds.length] = 1;
    return this.admitted(state);
  }

  /** Takes off what rounding has left of a breach of the conditions. */
  admitted(state: State): State {
    for (const one of [...this.constraints, ...this.constraints])
      STATES.addScaled(state, -STATES.inner(state, one.load), one.state);
    return state;
  }

  /** u, u′, … up to this order. */
  derivatives(state: State, highest: number): Piecewise[] {
    const all = [state.field];
    for (const reading of this.atAnchor.toReversed())
      all.unshift(all[0].antiderivative(STATES.inner(state, reading), this.held.anchor));
    while (all.length <= highest) all.push(all.at(-1)!.derivative());
    return all;
  }

  applied(state: State): State {
    const { breaks, halfOrder, leading, terms, conditions } = this.form;
    const pulling = conditions.filter(({ spring = 0 }) => spring < 0);
    const image = { field: leading.times(state.field), numbers: this.state().numbers };
    this.held.holds.forEach(({ stiffness, isStandIn }, j) => {
      if (stiffness < Infinity && !isStandIn) image.numbers[j] = stiffness * state.numbers[j];
    });
    if (!terms.length && !pulling.length) return image;
    const u = this.derivatives(state, Math.max(...terms.map(({ trial }) => trial)));
    const spread = range(halfOrder + 1).map(() => this.zero);
    for (const { test, trial, coefficient } of terms)
      spread[test] = spread[test].plus(coefficient.times(u[trial]));
    const loads = pulling.map((one) => ({
      ...one,
      load: one.spring! * u[one.derivative].at(breaks[one.index]),
    }));
    return STATES.addScaled(image, 1, this.loadOf(spread, loads));
  }

  residual(state: State): State {
    return STATES.addScaled(STATES.copy(this.rhs), -1, this.applied(state));
  }

  /**
   * The admissible change that a load causes against the preconditioner's energy. The reactions are taken off the load
   * itself, and twice: left there, they would swamp a small residual (Gould, Hribar and Nocedal 2001).
   */
  preconditioned(load: State): State {
    const { holds } = this.held;
    for (const one of [...this.constraints, ...this.constraints])
      STATES.addScaled(load, -STATES.inner(load, one.state), one.load);
    return {
      field: this.inverseWeight.times(load.field),
      numbers: load.numbers.map((amount, j) => (j < holds.length ? amount / holds[j].stiffness : 0)),
    };
  }

  /**
   * A change as large as rounding in the reactions causes. They are summed along the whole line, so large ones that
   * cancel leave their rounding in soft parts far away. No residual shows that, since it is computed alike.
   */
  scatterOf(state: State): State {
    const [residual, noise] = [this.residual(state), this.state()];
    const shares = scatteredVector(
      this.form.breaks.length * this.constraints.length * (this.form.halfOrder + 1),
    );
    let next = 0;
    for (const { state: own, parts, factor } of this.constraints) {
      const size = 2 * Number.EPSILON * factor * STATES.inner(residual, own);
      for (const part of parts)
        noise.field = noise.field.plus(part.mapped((series) => scaled(series, size * shares[next++])));
    }
    return this.preconditioned(noise);
  }

  /** The inverse of `preconditioned`, for a change. */
  weighted({ field, numbers }: State): State {
    const { holds } = this.held;
    return {
      field: this.weight.times(field),
      numbers: numbers.map((stretch, j) =>
        holds[j]?.stiffness < Infinity ? holds[j].stiffness * stretch : 0,
      ),
    };
  }

  sizeOfLoad(load: State): number {
    const change = this.preconditioned(load);
    return Math.sqrt(STATES.inner(load, change));
  }

  sizeOfChange(change: State): number {
    return Math.sqrt(STATES.inner(this.weighted(change), change));
  }

  /** A load that has some of every mode, and is always the same. */
  scatteredLoad(): State {
    const { breaks } = this.form;
    const [{ holds }, length] = [this.held, breaks.at(-1)! - breaks[0]];
    const shares = scatteredVector(4 * breaks.length + holds.length + 1);
    return {
      field: this.zero.mapped((_, k) =>
        scaled(
          shares.slice(4 * k, 4 * k + 4),
          Math.sqrt(this.weight.at((breaks[k] + breaks[k + 1]) / 2) / length),
        ),
      ),
      numbers: shares
        .slice(4 * breaks.length)
        .map((share, j) => (holds[j]?.stiffness < Infinity ? share * Math.sqrt(holds[j].stiffness) : 0)),
    };
  }

  state(field = this.zero): State {
    return { field, numbers: new Float64Array(this.held.holds.length + 1) };
  }

  /** Σ ∫ spreadᵢ Dⁱv + Σ load Dᵏv, as it acts on a state. */
  private loadOf(spread: Piecewise[], points: readonly PointLoad[]): State {
    const { field, totals } = this.summed(spread, points);
    return totals.reduce(
      (load, total, m) => STATES.addScaled(load, total, this.atAnchor[m]),
      this.state(field),
    );
  }

  /** R*: the same as ∫ field Dᴷv + Σ totalₘ Dᵐv(anchor). */
  private summed(spread: Piecewise[], points: readonly PointLoad[]): { field: Piecewise; totals: number[] } {
    const [{ breaks, halfOrder }, { anchor }] = [this.form, this.held];
    let field = spread[0] ?? this.zero;
    const totals = range(halfOrder).map((order) => {
      const loads = new Float64Array(breaks.length);
      for (const { index, derivative, load = 0 } of points) if (derivative === order) loads[index] += load;
      const pieces = field.pieces.map((series, k) =>
        seriesAntiderivative(series, (breaks[k] - breaks[k + 1]) / 2),
      );
      let [left, right] = [0, 0];
      for (let k = 0; k < anchor; k++) {
        pieces[k][0] = left - loads[k] - endValue(pieces[k], -1);
        left = endValue(pieces[k], 1);
      }
      for (let k = pieces.length - 1; k >= anchor; k--) {
        pieces[k][0] = right + loads[k + 1] - endValue(pieces[k], 1);
        right = endValue(pieces[k], -1);
      }
      field = new Piecewise(breaks, pieces).plus(spread[order + 1] ?? this.zero);
      return right - left + loads[anchor];
    });
    return { field, totals };
  }
}
