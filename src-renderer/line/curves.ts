/** The fields of a solved line, as its plots and the cursor read them. */
import { bestBy, firstFailing, largest, range, smallest } from '../../src-core/algebra/collections';
import { LINE_FIELDS } from '../../src-core/physics/declarations';
import { siPrefix } from '../../src-core/project/format-number';
import type { LineCurves } from '../../src-core/study/pictures/types';
import { call } from '../document/client';
import { follow } from '../document/follow';
import { isLine } from '../document/lines';
import { memoLast } from '../document/memo';
import { projectOf, type AppState } from '../document/store';
import { tickText } from '../results/Chart';
import { putPictures } from '../results/pictures';

export interface Curve {
  name: string;
  label: string;
  /** With the prefix that `values` are in. */
  unit: string;
  x: Float64Array;
  values: Float64Array;
  /** The index of its largest size, or of a level's highest value; nothing if the field is uniform. */
  peak?: number;
  /** Its largest size. */
  size: number;
  /** Whether 0 is a level like any other, as it is for a temperature. */
  isLevel: boolean;
}

const LEVELS = ['temperature', 'u', 'potential'];
/** Of a field's size: less than this is not told apart. */
const GRAIN = 1e-7;

/** Each field that is made from the derivative of another, with that one. */
const DERIVED: Record<string, string> = {
  heatFlux: 'temperature',
  gradient: 'u',
  electricField: 'potential',
  slope: 'deflection',
  moment: 'slope',
  bendingStress: 'slope',
  shear: 'moment',
};
/** Of a field's size. */
const ROUNDING = 1e-12;

/** Whether it changes only by jumps and by rounding. */
function isFlat(x: Float64Array, values: Float64Array): boolean {
  const slack = ROUNDING * largest(values.map(Math.abs));
  let level = values[0];
  return values.every((value, k) => {
    if (x[k] === x[k - 1]) level = value;
    return Math.abs(value - level) <= slack;
  });
}

/** The derivative of a flat field is mere rounding, which a plot would blow up to its full height. */
function withoutNoise(curves: LineCurves, name: string): Float64Array {
  const { values } = curves.fields.find((field) => field.name === name)!;
  const isNoise = name in DERIVED && isFlat(curves.x, withoutNoise(curves, DERIVED[name]));
  return isNoise ? values.map((value) => (Number.isNaN(value) ? value : 0)) : values;
}

export const curvesOf = memoLast((curves: LineCurves): Curve[] =>
  curves.fields.map(({ name, unit }) => {
    const [given, isLevel] = [withoutNoise(curves, name), LEVELS.includes(name)];
    const known = given.filter(Number.isFinite);
    const [low, high] = [smallest(known), largest(known)];
    const most = Math.max(-low, high);
    const { factor, prefix } = siPrefix(most, unit);
    // Of peaks that differ by rounding, the first.
    const peak = given.findIndex((value) =>
      isLevel ? value >= high - ROUNDING * most : Math.abs(value) >= most - ROUNDING * most,
    );
    return {
      name,
      label: LINE_FIELDS[name].label,
      unit: prefix + unit,
      x: curves.x,
      values: given.map((value) => value / factor),
      peak: high - low > GRAIN * most ? peak : undefined,
      size: most / factor,
      isLevel,
    };
  }),
);

export function valueText({ size, unit }: Curve, ...values: number[]): string {
  const texts = values.map((value) =>
    Number.isFinite(value) ? tickText(Math.abs(value) < GRAIN * size ? 0 : value, 5) : 'none',
  );
  return `${[...new Set(texts)].join(' → ')} ${unit}`.trimEnd();
}

/** The samples at the x that is nearest, of which there are two where layers meet. Such a place draws from `reach` away. */
export function samplesNear(x: Float64Array, wanted: number, reach: number): number[] {
  const distance = (k: number): number => Math.abs(x[k] - wanted);
  const isJoint = (k: number): boolean => k === 0 || k === x.length - 1 || x[k] === x[k + 1];
  const nearest = bestBy(range(x.length), (k) => (isJoint(k) ? reach : 0) - distance(k))!;
  const [first, last] = [x.indexOf(x[nearest]), x.lastIndexOf(x[nearest])];
  return first === last ? [first] : [first, last];
}

/** Its points from one x to another, with those at which it crosses these. */
export function pointsWithin({ x, values }: Curve, [from, to]: readonly number[]): [number, number][] {
  const [first, end] = [
    firstFailing(x.length, (k) => x[k] < from),
    firstFailing(x.length, (k) => x[k] <= to),
  ];
  const crossing = (k: number, at: number): [number, number][] =>
    k > 0 && k < x.length && x[k - 1] < at && at < x[k]
      ? [[at, values[k - 1] + ((values[k] - values[k - 1]) * (at - x[k - 1])) / (x[k] - x[k - 1])]]
      : [];
  const within = range(end - first).map((k): [number, number] => [x[first + k], values[first + k]]);
  return [...crossing(first, from), ...within, ...crossing(end, to)];
}

/** Those that the figure has not hidden. They may be stale. */
export function plottedCurves(state: AppState): Curve[] {
  const [{ curves }, hidden] = [state.pictures, projectOf(state).figure?.hiddenFields];
  return curves ? curvesOf(curves).filter(({ name }) => !hidden?.includes(name)) : [];
}

/** They stay while the model is edited, to compare with, for as long as its physics does. */
export function startCurves(): void {
  follow({
    task: 'Plotting',
    input: ({ document, solved }) =>
      document &&
      isLine(document.project) &&
      solved?.project?.physics.type === document.project.physics.type &&
      !solved.results.solver.diverged
        ? { solution: solved.solution }
        : undefined,
    onChange: () => putPictures({ curves: undefined }),
    fetch: (request, signal) => call('curves', request, signal),
    take: (curves) => putPictures({ curves }),
  });
}
