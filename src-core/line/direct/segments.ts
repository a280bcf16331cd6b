/**
 * A problem as the direct methods take it: cut into segments on which all its data are smooth, and without units. The
 * interval has the length 2, and the leading coefficient the harmonic mean 1.
 */
import { largest, range, sum } from '../../algebra/collections';
import { inner } from '../../algebra/vectors';
import { grainOf, SLIVER } from '../chebyshev/fit';
import { fittedForm, isPlainlyDefinite } from '../chebyshev/form';
import { checkReach } from '../chebyshev/holds';
import { chopped, seriesOver, seriesProduct, sizeOf, type Series } from '../chebyshev/series';
import type { LineProblem } from '../problem';
import { LineRefusal } from '../refusal';

interface SegmentTerm {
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
  /** Whether no term can lower the energy, so that it cannot be at a resonance. */
  isPlainlyDefinite: boolean;
}

export const tooIntricate = (): LineRefusal =>
  new LineRefusal(
    'The coefficients or the source vary too quickly to be resolved by this method.',
    'interior',
  );

/** No value of the series is larger. */
export const heightOf = (series: Series): number => series.reduce((total, c) => total + Math.abs(c), 0);

export const dataDegreeOf = ({ terms, source }: Segment): number =>
  largest([source, ...terms.map(({ coefficient }) => coefficient)].map(({ length }) => length - 1));

/** Where x is on a segment that is stretched to [−1, 1]. */
export const stretchedOn = ({ from, to }: Segment, x: number): number => (x - from - (to - x)) / (to - from);

export function halvesOf(segment: Segment, unit: number): Segment[] {
  const middle = (segment.from + segment.to) / 2;
  return [
    [segment.from, middle],
    [middle, segment.to],
  ].map(([from, to]) => {
    // A long series is steep, so the rounding of the points at which it is read leaves a tail of noise.
    const part = (series: Series): Series =>
      chopped(
        seriesOver(series, stretchedOn(segment, from), stretchedOn(segment, to)),
        Number.EPSILON * sizeOf(series) * Math.max(1, series.length / 16),
      );
    return {
      from,
      to,
      halfWidth: (to - from) / (2 * unit),
      terms: segment.terms.map((term) => ({ ...term, coefficient: part(term.coefficient) })),
      source: part(segment.source),
    };
  });
}

function shortened(segment: Segment, unit: number, mostDegree: number): Segment[] {
  const degree = dataDegreeOf(segment);
  const halves = degree > mostDegree ? halvesOf(segment, unit) : [];
  return halves.some((half) => dataDegreeOf(half) < 0.9 * degree)
    ? halves.flatMap((half) => shortened(half, unit, mostDegree))
    : [segment];
}

/** The free ends at which the leading coefficient vanishes, as on an axis. The solution is smooth there. */
function axesOf({ breaks, halfOrder, terms, conditions }: LineProblem): number[] {
  const leading = terms.filter(({ test, trial }) => test + trial === 2 * halfOrder);
  return [0, breaks.length - 1]
    .filter((end) => leading.every(({ coefficient }) => coefficient(breaks[end], end && end - 1) === 0))
    .filter(
      (end) =>
        !conditions.some(
          ({ index, value, load, spring }) => index === end && (value !== undefined || load || spring),
        ),
    )
    .map((end) => breaks[end]);
}

/** @param mostDegree segments are halved until their data need no more */
export function segmented(problem: LineProblem, mostDegree = Infinity): Segmented {
  const form = fittedForm(problem, false, axesOf(problem));
  checkReach(form);
  const { halfOrder, breaks, leading } = form;
  const unit = (breaks.at(-1)! - breaks[0]) / 2;
  const halfWidths = range(breaks.length - 1).map((k) => (breaks[k + 1] - breaks[k]) / (2 * unit));
  const compliances = leading.pieces.map((series, k) => halfWidths[k] / heightOf(series));
  const [compliance, grain] = [sum(compliances), grainOf(breaks)];
  // Where the leading coefficient is small and steep, the rounding of x itself blurs it.
  const blurs = leading.pieces.map((series, k) =>
    form.slivers.includes(k)
      ? 1
      : (grain * heightOf(series.subarray(1))) / (series[0] * (breaks[k + 1] - breaks[k])),
  );
  const scaleOf = (derivatives: number): number => compliance * unit ** (2 * halfOrder - derivatives);
  const terms = [{ test: halfOrder, trial: halfOrder, coefficient: leading }, ...form.terms].map((term) => ({
    ...term,
    coefficient: term.coefficient.times(scaleOf(term.test + term.trial)),
  }));
  const source = form.source.times(scaleOf(0));
  const segments = halfWidths.map((halfWidth, k) => ({
    from: breaks[k],
    to: breaks[k + 1],
    halfWidth,
    terms: terms.map((term) => ({ ...term, coefficient: term.coefficient.pieces[k] })),
    source: source.pieces[k],
  }));
  return {
    halfOrder,
    unit,
    narrowest: 4 * SLIVER * grain,
    segments: segments.flatMap((segment) => shortened(segment, unit, mostDegree)),
    supports: form.conditions.map(({ index, derivative, value, load = 0, spring = 0 }) => ({
      x: breaks[index],
      derivative,
      value: value === undefined ? undefined : value * unit ** derivative,
      load: load * scaleOf(derivative + 1),
      spring: spring * scaleOf(2 * derivative + 1),
    })),
    dataError: form.error + inner(compliances, blurs) / compliance,
    isPlainlyDefinite: isPlainlyDefinite(form),
  };
}

/**
 * A load may happen to spare the mode of a resonance, which a solve then overlooks. This one spares none. It goes with
 * the leading coefficient, so that it leaves the solution smooth on an axis.
 */
export function underAnyLoad(problem: Segmented): Segmented {
  const shape = Float64Array.of(1, 0.618, 0.382);
  return {
    ...problem,
    segments: problem.segments.map((segment) => ({
      ...segment,
      source: seriesProduct(shape, segment.terms[0].coefficient),
    })),
    supports: problem.supports.map((own) => ({
      ...own,
      value: own.value === undefined ? undefined : 0,
      load: 0,
    })),
  };
}
