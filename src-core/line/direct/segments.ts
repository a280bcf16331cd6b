/**
 * A problem as the direct methods take it: cut into segments on which all its data are smooth, and without units. The
 * interval has the length 2, and the leading coefficient the harmonic mean 1.
 */
import { largest, range, sum } from '../../algebra/collections';
import { scaled } from '../../algebra/vectors';
import { fit, grainOf, SLIVER } from '../chebyshev/fit';
import { mergedBreaks, pieceAt, Piecewise } from '../chebyshev/piecewise';
import { powerOfTwoFrom, seriesOver, valuesOf, type Series } from '../chebyshev/series';
import type { LineCoefficient, LineProblem } from '../problem';
import { LineRefusal } from '../refusal';

export interface SegmentTerm {
  test: number;
  trial: number;
  coefficient: Series;
}

export interface Segment {
  /** In the problem's own coordinate. */
  from: number;
  to: number;
  /** Without units. */
  halfWidth: number;
  /** The leading one first. */
  terms: SegmentTerm[];
  source: Series;
}

export interface Support {
  x: number;
  derivative: number;
  value?: number;
  load: number;
  spring: number;
}

export interface Segmented {
  halfOrder: number;
  /** Half the interval's length. */
  unit: number;
  /** Nothing this narrow is cut again. */
  narrowest: number;
  segments: Segment[];
  supports: Support[];
  /** The relative error of the series, which is above rounding for noisy or singular data. */
  dataError: number;
}

/** A series is exact to the rounding of its largest value, so the leading coefficient may vary only so much in one. */
const CONTRAST = 300;
const MOST_HALVINGS = 24;

export const tooIntricate = (): LineRefusal =>
  new LineRefusal('The coefficients or the source vary too quickly to be resolved by this method.');

/** No value of the series is larger. */
export const heightOf = (series: Series): number => series.reduce((total, c) => total + Math.abs(c), 0);

function rangeOf(series: Series): [least: number, most: number] {
  const values = valuesOf(series, powerOfTwoFrom(Math.max(4 * series.length, 256)));
  return [-largest(values.map((value) => -value)), largest(values)];
}

/** Where x is on a segment that is stretched to [−1, 1]. */
export const stretchedOn = ({ from, to }: Segment, x: number): number => (x - from - (to - x)) / (to - from);

export function halvesOf(segment: Segment, unit: number): Segment[] {
  const middle = (segment.from + segment.to) / 2;
  return [
    [segment.from, middle],
    [middle, segment.to],
  ].map(([from, to]) => {
    const part = (series: Series): Series =>
      seriesOver(series, stretchedOn(segment, from), stretchedOn(segment, to));
    return {
      from,
      to,
      halfWidth: (to - from) / (2 * unit),
      terms: segment.terms.map((term) => ({ ...term, coefficient: part(term.coefficient) })),
      source: part(segment.source),
    };
  });
}

/** On common breaks. The first function leads. */
function fitted(
  given: readonly number[],
  data: LineCoefficient[],
  narrowest: number,
  mostDegree: number,
): { breaks: number[]; functions: Piecewise[]; error: number } {
  const [start, end] = [given[0], given.at(-1)!];
  const refuse = (fault: string, x: number): LineRefusal =>
    new LineRefusal(
      `The equation is singular: its leading coefficient ${fault} about ${Math.round((100 * (x - start)) / (end - start))}% of the way along.`,
    );
  const vanishing = [data[0](start, 0) ? NaN : start, data[0](end, given.length - 2) ? NaN : end];
  for (let [cuts, round] = [given, 0]; ; round++) {
    const owners = cuts.map((x) => pieceAt(given, x));
    const fits = data.map((f) => fit((x, piece) => f(x, owners[piece]), cuts));
    const breaks = mergedBreaks(...fits.map((own) => own.breaks));
    const functions = fits.map((own) => new Piecewise(own.breaks, own.pieces).on(breaks));
    const sign = Math.sign(functions[0].integral()) || 1;
    const middles = functions[0].pieces.flatMap((series, k) => {
      const [[least, most], from, to] = [rangeOf(scaled(series, sign)), breaks[k], breaks[k + 1]];
      const middle = (from + to) / 2;
      if (least < -1e-9 * Math.abs(most)) throw refuse('changes its sign', middle);
      if (!(most > 0)) throw refuse('is zero', middle);
      const isUneven = most > CONTRAST * least && !vanishing.includes(from) && !vanishing.includes(to);
      const isLast = round === MOST_HALVINGS || to - from <= narrowest;
      if (isUneven && isLast && from > start && to < end) throw refuse('falls to zero', middle);
      const isIntricate = functions.some(({ pieces }) => pieces[k].length > mostDegree + 1);
      return !isLast && (isUneven || isIntricate) ? [middle] : [];
    });
    if (!middles.length) return { breaks, functions, error: largest(fits.map(({ error }) => error)) };
    cuts = mergedBreaks(breaks, middles);
  }
}

/** @param mostDegree segments are halved until their data need no more */
export function segmented(problem: LineProblem, mostDegree = Infinity): Segmented {
  const { halfOrder, breaks: given } = problem;
  const [order, unit, narrowest] = [
    2 * halfOrder,
    (given.at(-1)! - given[0]) / 2,
    4 * SLIVER * grainOf(given),
  ];
  const leading = problem.terms.filter(({ test, trial }) => test + trial === order);
  const lower = problem.terms.filter((term) => !leading.includes(term));
  const { breaks, functions, error } = fitted(
    given,
    [
      (x, piece) => sum(leading.map(({ coefficient }) => coefficient(x, piece))),
      ...lower.map(({ coefficient }) => coefficient),
      problem.source,
    ],
    narrowest,
    mostDegree,
  );
  const halfWidths = range(breaks.length - 1).map((k) => (breaks[k + 1] - breaks[k]) / (2 * unit));
  const compliance = sum(
    functions[0].pieces.map((series, k) => (Math.sign(series[0]) * halfWidths[k]) / heightOf(series)),
  );
  const scaleOf = (derivatives: number): number => compliance * unit ** (order - derivatives);
  const terms = [{ test: halfOrder, trial: halfOrder }, ...lower]
    .map(({ test, trial }, k) => ({ test, trial, whole: functions[k].times(scaleOf(test + trial)) }))
    .filter(({ whole }) => !whole.isZero);
  const source = functions.at(-1)!.times(scaleOf(0));
  return {
    halfOrder,
    unit,
    narrowest,
    segments: halfWidths.map((halfWidth, k) => ({
      from: breaks[k],
      to: breaks[k + 1],
      halfWidth,
      terms: terms.map(({ test, trial, whole }) => ({ test, trial, coefficient: whole.pieces[k] })),
      source: source.pieces[k],
    })),
    supports: problem.conditions.map(({ index, derivative, value, load = 0, spring = 0 }) => ({
      x: given[index],
      derivative,
      value: value === undefined ? undefined : value * unit ** derivative,
      load: load * scaleOf(derivative + 1),
      spring: spring * scaleOf(2 * derivative + 1),
    })),
    dataError: error,
  };
}
