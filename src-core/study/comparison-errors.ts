/** The errors of compared runs against a reference, and their rates. */
import { bestBy, range, sum } from '../algebra/collections';
import type { ComparedMethod } from './comparison';
import type { Samples, Series } from './comparison-samples';

/** Of the error one level before, what is no error of the mesh. */
const SAME_SOLUTION = 1e-3;

/** Where a point's values are: one, the parts of a phasor, or those of the species. */
const placesOf = (point: number, values: Float64Array, { points }: Samples): number[] =>
  range(values.length / points.length).map((part) => point + part * points.length);

/** Of several values, its size. */
function differenceAt(
  point: number,
  values: Float64Array,
  reference: Float64Array,
  samples: Samples,
): number | null {
  const parts = placesOf(point, values, samples).map((k) => values[k] - reference[k]);
  const difference = parts.length > 1 ? Math.hypot(...parts) : parts[0];
  return Number.isFinite(difference) ? difference : null;
}

function distanceOf(values: Float64Array, reference: Float64Array, samples: Samples): number {
  const points = samples.measured
    .flatMap((point) => placesOf(point, values, samples))
    .filter((k) => Number.isFinite(values[k] - reference[k]));
  const [wrong, whole] = [(k: number) => values[k] - reference[k], (k: number) => reference[k]].map((part) =>
    sum(points.map((k) => part(k) ** 2)),
  );
  return Math.sqrt(wrong / (whole || points.length));
}

/** The least-squares slope of ln y against x; nothing for fewer than two points. */
function slopeOf(points: [x: number, y: number][]): number | null {
  if (points.length < 2) return null;
  const mean = sum(points.map(([x]) => x)) / points.length;
  const slope =
    sum(points.map(([x, y]) => (x - mean) * Math.log(y))) / sum(points.map(([x]) => (x - mean) ** 2));
  return Number.isFinite(slope) ? slope : null;
}

interface Reference {
  name: string;
  values: Float64Array;
  /** If it is a run. */
  unknowns?: number;
}

export function measured(
  { runs: own, hasNoMesh, ...named }: Series,
  { values: reference, unknowns }: Reference,
  samples: Samples,
): ComparedMethod {
  const errors = own.map(({ values }) => distanceOf(values, reference, samples));
  // Another solver of the same equations finds the reference again, which says nothing about a rate.
  const isReference = (k: number): boolean =>
    own[k].values === reference ||
    (own[k].run.unknowns === unknowns && errors[k] < SAME_SOLUTION * errors[k - 1]);
  const runs = own.map(({ run }, k) => ({ ...run, error: isReference(k) ? null : errors[k] }));
  const last = runs
    .filter(({ error, limitedByRounding }) => error && !limitedByRounding && !hasNoMesh)
    .slice(-3);
  const finest = own.findLast((_, k) => !isReference(k))?.values ?? new Float64Array();
  return {
    ...named,
    runs,
    rate: slopeOf(last.map(({ level, error }) => [-level * Math.LN2, error!])),
    rateInUnknowns: slopeOf(last.map(({ unknowns, error }) => [Math.log(unknowns), error!])),
    difference: Array.from(finest.subarray(0, samples.raster.rows * samples.raster.columns), (_, k) =>
      differenceAt(k, finest, reference, samples),
    ),
  };
}

/** Of the last runs, the one that its own last halving changed least. */
export function finestOf(all: Series[], samples: Samples): Reference {
  const { label, runs } = bestBy(
    all.filter((own) => own.runs.length),
    (own) =>
      own.runs.length < 2
        ? -1 - 1 / own.runs[0].run.unknowns
        : -distanceOf(own.runs.at(-2)!.values, own.runs.at(-1)!.values, samples),
  )!;
  return {
    name: `${label} at level ${runs.length - 1}`,
    values: runs.at(-1)!.values,
    unknowns: runs.at(-1)!.run.unknowns,
  };
}
