/** The cells of a segment, their quadrature, and the cubic Hermite functions on them. */
import { range } from '../../algebra/collections';
import { inner, scaled } from '../../algebra/vectors';
import { Piecewise } from '../chebyshev/piecewise';
import {
  chebyshevPoint,
  chopped,
  seriesAntiderivative,
  seriesDerivative,
  seriesIntegral,
  endValue,
  valueAt,
  type Series,
} from '../chebyshev/series';
import { endPolynomial, repeated } from '../direct/end-polynomials';
import type { Derivatives } from '../direct/errors';
import { stretchedOn, type Segment, type Segmented } from '../direct/segments';

/** For each segment, its nodes from one end to the other. */
export type Grid = readonly (readonly number[])[];

/** At the points of a cell. */
export type Values = Float64Array;

export interface Cell {
  segment: Segment;
  from: number;
  to: number;
  halfWidth: number;
  /** The number of its first node. Where two segments meet, each has a node of its own. */
  node: number;
  /** At either node, the mean width of the cells there. A slope function's derivative is its inverse. */
  spacings: [number, number];
}

/** Fejér's (1933) rule, whose points also give a Chebyshev series. None is at an end, where a stiffness may vanish. */
export const POINT_COUNT = 16;
const POINTS = Float64Array.from(range(POINT_COUNT), (p) => chebyshevPoint(2 * p + 1, 2 * POINT_COUNT));

const atPoints = (series: Series): Values => POINTS.map((t) => valueAt(series, t));

/** By degree, then point. */
const TO_SERIES = range(POINT_COUNT).map((k) =>
  POINTS.map((_, p) => {
    const turns = (k * (2 * p + 1)) % (4 * POINT_COUNT);
    return (
      ((k ? 2 : 1) / POINT_COUNT) * chebyshevPoint(Math.min(turns, 4 * POINT_COUNT - turns), 2 * POINT_COUNT)
    );
  }),
);

export function seriesOf(values: Values, factor = 1): Series {
  const series = new Float64Array(POINT_COUNT);
  for (let k = 0; k < POINT_COUNT; k++) series[k] = factor * inner(TO_SERIES[k], values);
  return chopped(series, Number.EPSILON * Math.sqrt(inner(series, series)));
}

const CARDINALS = range(POINT_COUNT).map((p) => Float64Array.from(TO_SERIES, (row) => row[p]));

const WEIGHTS = Float64Array.from(CARDINALS, seriesIntegral);

/** By point, the weights of the integral from −1 up to it. */
const PARTIAL_WEIGHTS = Array.from(POINTS, (t) =>
  Float64Array.from(CARDINALS, (cardinal) => {
    const primitive = seriesAntiderivative(cardinal);
    return valueAt(primitive, t) - endValue(primitive, -1);
  }),
);

/** start + ∫ values, from the cell's first node. */
export function integrated({ halfWidth }: Cell, values: Values, start: number): Values {
  const sums = new Float64Array(POINT_COUNT);
  for (let p = 0; p < POINT_COUNT; p++) sums[p] = start + halfWidth * inner(PARTIAL_WEIGHTS[p], values);
  return sums;
}

export const integralOver = ({ halfWidth }: Cell, values: Values): number =>
  halfWidth * inner(WEIGHTS, values);

/** Of a series over the cell's segment. */
export function sampled({ segment, from, to }: Cell, series: Series): Values {
  if (series.length === 1) return new Float64Array(POINT_COUNT).fill(series[0]);
  const [low, high] = [stretchedOn(segment, from), stretchedOn(segment, to)];
  return POINTS.map((t) => valueAt(series, (low + high) / 2 + ((high - low) / 2) * t));
}

/** The value's function and the slope's at the first node, then those at the second; each by derivative, in t. */
const CUBICS = range(4).map((shape) =>
  range(4).map((order) =>
    atPoints(repeated(order, seriesDerivative, endPolynomial(2, shape < 2 ? -1 : 1, shape % 2))),
  ),
);

let latest: { sizes: number[]; cubics: Values[][] } | undefined;

/** By function, then derivative. Most cells are like the one before, and share its tables. */
export function cubicsOn({ halfWidth, spacings }: Cell): readonly Values[][] {
  const sizes = [halfWidth, ...spacings];
  if (latest?.sizes.every((size, k) => size === sizes[k])) return latest.cubics;
  const cubics = CUBICS.map((orders, shape) =>
    orders.map((values, order) =>
      scaled(values, (shape % 2 ? halfWidth / spacings[shape >> 1] : 1) / halfWidth ** order),
    ),
  );
  latest = { sizes, cubics };
  return cubics;
}

/** ∫ Σ stressᵢ Dⁱφ, for a function φ with these derivatives. */
export function workOf(
  { halfWidth }: Cell,
  stresses: readonly (Values | undefined)[],
  test: Values[],
): number {
  let total = 0;
  stresses.forEach((stress, order) => {
    for (let p = 0; stress && p < POINT_COUNT; p++) total += WEIGHTS[p] * stress[p] * test[order][p];
  });
  return halfWidth * total;
}

export interface SampledTerm {
  test: number;
  trial: number;
  values: Values;
}

export const termsOn = (cell: Cell): SampledTerm[] =>
  cell.segment.terms.map(({ test, trial, coefficient }) => ({
    test,
    trial,
    values: sampled(cell, coefficient),
  }));

/** Σ c Dʲu, for each derivative of the test function that has a term. */
export function stressesOf(terms: readonly SampledTerm[], derivatives: Values[]): (Values | undefined)[] {
  const stresses: (Values | undefined)[] = [];
  for (const { test, trial, values } of terms) {
    const stress = (stresses[test] ??= new Float64Array(POINT_COUNT));
    for (let p = 0; p < POINT_COUNT; p++) stress[p] += values[p] * derivatives[trial][p];
  }
  return stresses;
}

/** By segment. */
export function cellsOf({ segments, unit }: Segmented, grid: Grid): Cell[][] {
  let first = 0;
  return grid.map((nodes, index) => {
    const widths = nodes.slice(1).map((to, k) => (to - nodes[k]) / unit);
    const spacingAt = (k: number): number =>
      ((widths[k - 1] ?? widths[k]) + (widths[k] ?? widths[k - 1])) / 2;
    const cells = widths.map((width, k): Cell => ({
      segment: segments[index],
      from: nodes[k],
      to: nodes[k + 1],
      halfWidth: width / 2,
      node: first + k,
      spacings: [spacingAt(k), spacingAt(k + 1)],
    }));
    first += nodes.length;
    return cells;
  });
}

/** In the problem's own units, from the values of u to u‴ on each cell. */
export function derivativesOn(cells: Cell[], unit: number, valuesOn: (cell: Cell) => Values[]): Derivatives {
  const [breaks, values] = [[cells[0].from, ...cells.map(({ to }) => to)], cells.map(valuesOn)];
  return range(4).map(
    (order) =>
      new Piecewise(
        breaks,
        values.map((own) => seriesOf(own[order], unit ** -order)),
      ),
  );
}
