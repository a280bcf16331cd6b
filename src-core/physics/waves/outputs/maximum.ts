/** A wave may peak anywhere in space, so its maximum is taken on surfaces. */
import { bestBy } from '../../../algebra/collections';
import { climbed } from '../../../mesh/climb';
import { latticeOf } from '../../../mesh/lattice';
import { SimplexMap } from '../../../mesh/simplex-map';
import { placeText } from '../../../meshing/scene';
import { InputError } from '../../../project/errors';
import type { Evaluation } from '../../physics';
import { isOnRidge } from '../../placing';
import type { Maximum } from '../../scalar/resolve';
import { selector } from '../../selections';
import { sizesOf } from '../field';
import type { SidedLocation } from '../solver';
import { readoutOf, type FieldContext } from './context';

/** Each round cuts the edges of the facets that were highest so far into more parts. Other rounds than these are for a quick search, with no climb. */
const ROUNDS = [
  { parts: 3, facets: Infinity },
  { parts: 12, facets: 300 },
  { parts: 72, facets: 6 },
];

export function maximum(
  context: FieldContext,
  { field: wanted, on, place }: Maximum,
  rounds = ROUNDS,
): Evaluation {
  const { model, field, singular } = context;
  const { mesh, scaling } = field.stored;
  const { name, components, isLevel: _, naturalScale, ...readout } = readoutOf(context, wanted);
  if (on?.some(({ body }) => body === 'background'))
    throw new InputError(`${place}.on`, 'this maximum is sought on surfaces; use a probe for the background');
  const isWanted = on ? selector(model.bodies, on) : () => true;
  const peaksOn = (own: Omit<SidedLocation, 'weights'>[], points: number[][]) => {
    const places = own.flatMap(({ index, side }) => points.map((weights) => ({ index, side, weights })));
    const sizes = sizesOf(field.onFacets(name, places, 'total'), components);
    return own.map((side, order) => {
      const highest = bestBy(points.keys(), (k) => sizes[order * points.length + k])!;
      return { ...side, weights: points[highest], size: sizes[order * points.length + highest] };
    });
  };
  const sides = mesh.facets.flatMap(({ tag }, index) =>
    isWanted(mesh.faces[tag]) && !mesh.faces[tag].onAxis
      ? field.solvedSides(index).map((side) => ({ index, side }))
      : [],
  );
  if (!sides.length) throw new InputError(`${place}.on`, 'has no surface beside a solved region');
  let peaks = sides.map((side) => ({ ...side, weights: [] as number[], size: 0 }));
  for (const { parts, facets } of rounds) {
    const { points } = latticeOf(mesh.dimension, parts);
    peaks = peaksOn(peaks.slice(0, facets), points).sort((a, b) => b.size - a.size);
  }
  const summitOf = (start: (typeof peaks)[number]): typeof start => {
    const { at, value } = climbed(
      { at: start.weights, value: start.size },
      0.5 / rounds.at(-1)!.parts,
      (places) =>
        sizesOf(
          field.onFacets(
            name,
            places.map((weights) => ({ ...start, weights })),
            'total',
          ),
          components,
        ),
    );
    return { ...start, weights: at, size: value };
  };
  const peak = rounds === ROUNDS ? bestBy(peaks.slice(0, 2).map(summitOf), ({ size }) => size)! : peaks[0];
  const point = new SimplexMap(mesh, mesh.facets[peak.index].corners).at(peak.weights);
  const unbounded = components > 1 && isOnRidge(mesh, peak, singular);
  const where = placeText({ dimension: mesh.dimension, scaling }, point);
  return {
    ...readout,
    values: [peak.size],
    axes: [],
    naturalScale: naturalScale(),
    focus: [point],
    unbounded,
    warnings: unbounded
      ? [
          `The peak is on a sharp edge or corner at ${where}, where the field is infinite; its value depends on the mesh.`,
        ]
      : [],
  };
}
