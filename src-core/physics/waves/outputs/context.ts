import { largest, lazy } from '../../../algebra/collections';
import type { ComplexVector } from '../../../algebra/complex';
import { centroid } from '../../../mesh/simplex-map';
import { AXIS_NAMES, type Drawing } from '../../../project/model';
import { FIELDS, PHYSICS } from '../../declarations';
import type { Axis, Evaluation } from '../../physics';
import { decibels, sizesOf, type WaveField } from '../field';
import type { PhasorPhysicsName, WaveModel } from '../model';
import type { WaveSolution, WaveSolver } from '../solver';

/** Enough to read a field. */
export interface FieldContext {
  model: Drawing & { physics: { type: PhasorPhysicsName } };
  field: WaveField;
  /** The vertices on singular edges and corners. */
  singular: ReadonlySet<number>;
}

export interface WaveContext extends FieldContext {
  model: WaveModel;
  solver: WaveSolver;
  solution: WaveSolution;
}

/** A field as it is read. For a level, `name` is that of the field whose size it tells. */
export function readoutOf({ model, field }: FieldContext, wanted: string) {
  const { level } = PHYSICS[model.physics.type].readouts()[wanted];
  const name = level?.field ?? wanted;
  const components = field.componentsOf(name);
  return {
    name,
    components,
    isLevel: !!level,
    unit: FIELDS[wanted].unit,
    kind: (components === 1 ? 'value' : 'gradient') as Evaluation['kind'],
    report: level && ((sizes: number[]) => sizes.map((size) => decibels(size, level.reference))),
    /** The largest in the middles of some facets. */
    naturalScale: lazy(() => {
      const { facets, dimension } = field.stored.mesh;
      const places = [...facets.keys()]
        .filter((index) => index % Math.ceil(facets.length / 200) === 0)
        .map((index) => ({ index, weights: centroid(dimension), side: field.solvedSides(index)[0] }));
      return largest(sizesOf(field.onFacets(name, places, 'total'), components), 0);
    }),
  };
}

/** Only an electromagnetic wave has a field both in the drawing's plane and out of it. */
export function componentAxis({ model }: FieldContext): Axis {
  return {
    name: 'component',
    labels: AXIS_NAMES[model.physics.type === 'electromagnetics' ? '3d' : model.space],
  };
}

/** Real and imaginary parts in turn, of `kept` of each phasor's components from the `first` on. */
export function interleaved(
  { re, im }: ComplexVector,
  components: number,
  kept: number,
  first = 0,
): number[] {
  return [...re].flatMap((value, k) =>
    k % components >= first && k % components < first + kept ? [value + 0, im[k] + 0] : [],
  );
}
