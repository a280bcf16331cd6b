import { largest, lazy } from '../../../algebra/collections';
import type { ComplexVector } from '../../../algebra/complex';
import { centroid } from '../../../mesh/simplex-map';
import { AXIS_NAMES } from '../../../project/model';
import { FIELDS, PHYSICS } from '../../declarations';
import type { Axis, Evaluation } from '../../physics';
import { decibels, sizesOf, type WaveField } from '../field';
import type { WaveModel } from '../model';
import type { WaveSolution, WaveSolver } from '../solver';

export interface WaveContext {
  model: WaveModel;
  solver: WaveSolver;
  solution: WaveSolution;
  field: WaveField;
  /** The vertices on singular edges and corners. */
  singular: ReadonlySet<number>;
}

/** A field as it is read. For a level, `name` is that of the field whose size it tells. */
export function readoutOf({ model, field }: WaveContext, wanted: string) {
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

/** Sound has no velocity out of the drawing's plane, but an electromagnetic field does. */
export function componentAxis({ model }: WaveContext): Axis {
  return { name: 'component', labels: AXIS_NAMES[model.physics.type === 'acoustics' ? model.space : '3d'] };
}

/** Real and imaginary parts in turn, of the first `kept` of each phasor's components. */
export function interleaved({ re, im }: ComplexVector, components: number, kept: number): number[] {
  return [...re].flatMap((value, k) => (k % components < kept ? [value + 0, im[k] + 0] : []));
}
