/** What fixes the polynomial of degree under K that K integrations leave open. */
import { inverse, Matrix } from 'ml-matrix';
import { bestBy, range, sum } from '../../algebra/collections';
import { addScaled, inner, scaled } from '../../algebra/vectors';
import { LineRefusal } from '../refusal';
import { shown, type FittedForm } from './form';
import { Piecewise } from './piecewise';

/** Dᵏu at a break is `rest` plus a stretch, which costs `stiffness` times its square. A given value has no stretch. */
interface Hold {
  index: number;
  derivative: number;
  rest: number;
  stiffness: number;
  /** Whether it is only the preconditioner's, and stands in for lower terms that are spread over the interval. */
  isStandIn?: boolean;
}

export interface Holds {
  holds: Hold[];
  /** The break from which u is integrated. */
  anchor: number;
  /** K of the holds, which tell the polynomial. */
  pivots: number[];
  /** From what those read of the polynomial to its derivatives at the anchor. */
  toDerivatives: number[][];
}

/** Over this share of a point's compliance within a sliver, the compliance is taken to be infinite. */
const DIVERGENT = 1e-3;

/** The work grows as the cube of their number. */
const MOST_HOLDS = 300;

function power(x: number, exponent: number): number {
  return exponent < 0 ? 0 : range(exponent).reduce((product, k) => (product * x) / (k + 1), 1);
}

/** (x − x₀)ᵐ/m!, with x₀ the break of this index. */
function monomial(breaks: readonly number[], index: number, degree: number): Piecewise {
  return range(degree).reduce((f) => f.antiderivative(0, index), Piecewise.constant(1, breaks));
}

/** Where ∫ (x − x₀)^(2K−2−2k)/a diverges, as on an axis, Dᵏu(x₀) has no meaning in the energy. */
export function checkReach({ breaks, halfOrder, leading, conditions, slivers }: FittedForm): void {
  for (const { index, derivative, value, load, spring } of conditions) {
    const near = slivers.filter((piece) => piece === index || piece === index - 1);
    if (!near.length || (value === undefined && !load && !spring)) continue;
    const compliances = breaks.slice(1).map((to, piece) => {
      const middle = (breaks[piece] + to) / 2;
      const arm = (middle - breaks[index]) ** (halfOrder - 1 - derivative);
      return (arm ** 2 * (to - breaks[piece])) / leading.at(middle);
    });
    if (sum(near.map((piece) => compliances[piece])) > DIVERGENT * sum(compliances))
      throw new LineRefusal(
        `No condition can act at ${shown(breaks[index])}, where the conductivity, the stiffness or the cross-section vanishes.`,
      );
  }
}

export function holdsOf(form: FittedForm): Holds {
  checkReach(form);
  const { breaks, halfOrder, leading, terms, conditions } = form;
  const length = breaks.at(-1)! - breaks[0];
  const orders = range(halfOrder);
  /** Of the interval itself, against a change of Dᵏu at one end. */
  const ownStiffness = orders.map((k) => leading.integral() / length ** (2 * (halfOrder - k)));
  const firmness = ({ stiffness, derivative }: Hold): number =>
    Math.min(Math.sqrt(stiffness / ownStiffness[derivative]), 1);

  const holds = conditions.flatMap(({ index, derivative, value, load = 0, spring = 0 }): Hold[] => {
    if (value !== undefined) return [{ index, derivative, rest: value, stiffness: Infinity }];
    return spring > 0 ? [{ index, derivative, rest: load / spring, stiffness: spring }] : [];
  });
  if (holds.length > MOST_HOLDS)
    throw new LineRefusal(
      `Chebyshev functions take up to ${MOST_HOLDS} given values and springs, and there are ${holds.length}; "ultraspherical" takes more.`,
    );
  // Loads are summed from the ends towards the anchor, so small fluxes at a loose end keep their digits.
  const anchor = bestBy(holds, firmness)?.index ?? bestBy(breaks.keys(), (k) => leading.at(breaks[k]))!;

  /** What a hold reads of each monomial, with the length as the unit. */
  const rowOf = ({ index, derivative }: Hold): Float64Array =>
    Float64Array.from(orders, (m) => power((breaks[index] - breaks[anchor]) / length, m - derivative));

  /** Gram and Schmidt's method, which takes the firmest of what is left each time. */
  const independent = (among: Hold[]): number[] => {
    const rows = among.map(rowOf).map((row) => scaled(row, 1 / Math.hypot(...row)));
    const chosen: number[] = [];
    while (chosen.length < halfOrder) {
      const left = [...rows.keys()].filter((j) => Math.hypot(...rows[j]) > 1e-13);
      const next = bestBy(left, (j) =>
        Math.round(1e6 * Math.log(Math.hypot(...rows[j]) * firmness(among[j]))),
      );
      if (next === undefined) break;
      chosen.push(next);
      const unit = scaled(rows[next], 1 / Math.hypot(...rows[next]));
      for (const row of rows) addScaled(row, -inner(row, unit), unit);
    }
    return chosen;
  };

  const given = holds.filter(({ stiffness }) => stiffness === Infinity);
  if (independent(given).length < halfOrder)
    for (const k of orders) {
      if (given.some(({ index, derivative }) => index === anchor && derivative === k)) continue;
      const spread = terms
        .filter(({ test, trial }) => test <= k && trial <= k)
        .map(({ test, trial, coefficient }) => {
          const density = coefficient
            .times(monomial(breaks, anchor, k - test))
            .times(monomial(breaks, anchor, k - trial));
          return density.norm() * Math.sqrt(length);
        });
      const pulling = conditions.map(
        (one) =>
          Math.max(-(one.spring ?? 0), 0) *
          power(breaks[one.index] - breaks[anchor], k - one.derivative) ** 2,
      );
      const stiffness = Math.min(sum(spread) + sum(pulling), ownStiffness[k]);
      if (stiffness > 0) holds.push({ index: anchor, derivative: k, rest: 0, stiffness, isStandIn: true });
    }

  const pivots = independent(holds);
  if (pivots.length < halfOrder)
    throw new LineRefusal(
      halfOrder === 1
        ? 'Nothing fixes the level of the solution: give a value or a transfer coefficient somewhere.'
        : 'The conditions leave the solution free to shift or to tilt: hold it at more points, or hold its slope.',
    );
  const toDerivatives = inverse(new Matrix(pivots.map((j) => Array.from(rowOf(holds[j])))))
    .to2DArray()
    .map((row, m) => row.map((entry, k) => entry * length ** (holds[pivots[k]].derivative - m)));
  return { holds, anchor, pivots, toDerivatives };
}
