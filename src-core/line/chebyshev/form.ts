/** A problem's coefficients as piecewise series, all on the same breaks. */
import { groupBy, largest, range, smallest, sum } from '../../algebra/collections';
import type { LineCoefficient, LineProblem, PointCondition } from '../problem';
import { LineRefusal } from '../refusal';
import { fit, grainOf, SLIVER } from './fit';
import { pieceAt, Piecewise } from './piecewise';
import { chebyshevPoint } from './series';

interface FittedTerm {
  test: number;
  trial: number;
  coefficient: Piecewise;
}

export interface FittedForm {
  breaks: readonly number[];
  halfOrder: number;
  leading: Piecewise;
  /** 1 over the leading coefficient, if it was asked for. */
  compliance?: Piecewise;
  /** The lower ones, one for each pair of derivatives, and none that vanishes. */
  terms: FittedTerm[];
  source: Piecewise;
  /** One for each break and derivative, with its index among these breaks. */
  conditions: PointCondition[];
  /** The pieces that are too narrow to resolve anything. */
  slivers: number[];
  /** The largest relative error of a fit. */
  error: number;
}

/** Within a piece, the leading coefficient varies by no more than this factor. */
const CONTRAST = 10;
/** A fit whose relative error is larger stands for nothing. */
const UNRESOLVED = 1e-3;

export function shown(x: number): number {
  return Number(x.toPrecision(9));
}

function notPositive(x: number): LineRefusal {
  return new LineRefusal(`The conductivity or stiffness must be positive, and is not at ${shown(x)}.`);
}

/**
 * A series is accurate only against its largest value. So pieces are halved until the leading coefficient has few
 * orders of magnitude in each, which also closes in on a point where it vanishes, such as the axis of a cylinder.
 */
function graded(
  leading: (x: number) => number,
  given: readonly number[],
  spared: readonly number[],
): number[] {
  const [breaks, pending, grain] = [[given[0]], given.slice(1).toReversed(), grainOf(given)];
  while (pending.length) {
    const [from, to] = [breaks.at(-1)!, pending.at(-1)!];
    const [middle, reach] = [(from + to) / 2, Math.max((to - from) / 2 - 2 * grain, 0)];
    const points = range(17).map((j) => middle + reach * chebyshevPoint(j, 16));
    const values = points.map(leading);
    const [least, most] = [smallest(values), largest(values)];
    const isSliver = to - from <= SLIVER * grain;
    if (!(most > 0) || (least < 0 && !isSliver)) throw notPositive(points[values.indexOf(least)]);
    const clear = values.filter((_, j) =>
      spared.every((x) => (x !== from && x !== to) || Math.abs(points[j] - x) > reach),
    );
    if (isSliver || most <= CONTRAST * smallest(clear)) breaks.push(pending.pop()!);
    else pending.push(middle);
  }
  return breaks;
}

function merged(conditions: readonly PointCondition[], places: readonly number[]): PointCondition[] {
  return [...groupBy(conditions, ({ index, derivative }) => `${index} ${derivative}`).values()].map(
    (same) => {
      const { index, derivative } = same[0];
      const values = new Set(same.flatMap(({ value }) => value ?? []));
      const [load, spring] = [sum(same.map((one) => one.load ?? 0)), sum(same.map((one) => one.spring ?? 0))];
      if (values.size > 1)
        throw new LineRefusal(`Two different values are given at ${shown(places[index])}.`);
      if (![...values, load, spring].every(Number.isFinite))
        throw new LineRefusal(`The condition at ${shown(places[index])} is not finite.`);
      return values.size ? { index, derivative, value: [...values][0] } : { index, derivative, load, spring };
    },
  );
}

/** @param spared ends at which the leading coefficient vanishes, and which are not to be closed in on */
export function fittedForm(
  problem: LineProblem,
  withCompliance: boolean,
  spared: readonly number[] = [],
): FittedForm {
  const { breaks: given, halfOrder } = problem;
  if (given.length < 2 || !given.every((x, k) => Number.isFinite(x) && (!k || x > given[k - 1])))
    throw new LineRefusal('The interval must have a length, and its breaks must rise.');
  const terms = [...groupBy(problem.terms, ({ test, trial }) => `${test} ${trial}`).values()].map((same) => ({
    ...same[0],
    coefficient: (x: number, piece: number) => sum(same.map(({ coefficient }) => coefficient(x, piece))),
  }));
  const first = terms.find(({ test, trial }) => test === halfOrder && trial === halfOrder);
  if (!first) throw notPositive(given[0]);
  const lower = terms.filter((term) => term !== first);
  const positive: LineCoefficient = (x, piece) => {
    const value = first.coefficient(x, piece);
    if (value <= 0) throw notPositive(x);
    return value;
  };

  let [breaks, error] = [given, 0];
  const inverse: LineCoefficient = (x, piece) => 1 / positive(x, piece);
  const fitted = (f: LineCoefficient): Piecewise => {
    const owners = breaks.map((x) => pieceAt(given, x));
    const found = fit((x, piece) => f(x, owners[piece]), breaks);
    // The inverse only preconditions, and may have no integral where the leading coefficient vanishes.
    if (f !== inverse) error = Math.max(error, found.error);
    if (!(error < UNRESOLVED))
      throw new LineRefusal(
        'A coefficient or source cannot be resolved: it has no finite integral, varies too fast, or is lost in rounding.',
      );
    breaks = found.breaks;
    return new Piecewise(breaks, found.pieces);
  };
  fitted(first.coefficient);
  breaks = graded((x) => first.coefficient(x, pieceAt(given, x)), breaks, spared);
  const wanted = [positive, problem.source, ...lower.map(({ coefficient }) => coefficient)];
  if (withCompliance) wanted.push(inverse);
  // Each may add breaks, on which those before it have shorter series.
  const [leading, source, ...rest] = wanted
    .map(fitted)
    .map((own, k) => (own.breaks.length < breaks.length ? fitted(wanted[k]) : own))
    .map((own) => own.on(breaks));

  const grain = grainOf(given);
  return {
    breaks,
    halfOrder,
    leading,
    compliance: rest[lower.length],
    terms: lower
      .map((term, k) => ({ ...term, coefficient: rest[k] }))
      .filter((term) => !term.coefficient.isZero),
    source,
    conditions: merged(problem.conditions, given).map((one) => ({
      ...one,
      index: breaks.indexOf(given[one.index]),
    })),
    slivers: range(breaks.length - 1).filter((k) => breaks[k + 1] - breaks[k] <= SLIVER * grain),
    error,
  };
}

export function isSymmetric({ terms }: FittedForm): boolean {
  return terms.every(({ test, trial, coefficient }) => {
    const mirrored = terms.find((other) => other.test === trial && other.trial === test);
    return (
      mirrored && mirrored.coefficient.minus(coefficient).norm() <= 8 * Number.EPSILON * coefficient.norm()
    );
  });
}

/** Whether no term can lower the energy. A problem may be definite without that. */
export function isPlainlyDefinite({ terms, conditions }: FittedForm): boolean {
  const isNowhereNegative = (coefficient: Piecewise): boolean => {
    const { min, max } = coefficient.extrema();
    return min.value >= -1e-13 * max.value;
  };
  return (
    conditions.every(({ spring = 0 }) => spring >= 0) &&
    terms.every(({ test, trial, coefficient }) => test === trial && isNowhereNegative(coefficient))
  );
}
