import { bestBy } from '../../../algebra/collections';
import { distance, norm, ZERO } from '../../../geometry/vec3';
import { BACKGROUND } from '../../../mesh/mesh';
import { placeText, tidyPoint } from '../../../meshing/scene';
import { InputError } from '../../../project/errors';
import type { Evaluation } from '../../physics';
import { scopeOf } from '../../selections';
import type { Maximum } from '../../scalar/resolve';
import type { Reading } from '../field';
import { stressReader } from '../hooke';
import { displacementScale, driftWarnings, stressScale, type OutputContext } from './context';
import { peakBeneath, peaksAmong, type Candidate, type Peak } from './peaks';

/** A cell at a surface is searched only this far from its middle, since the facets know the stress there better. */
const CORE = 0.8;

export function maximum(context: OutputContext, output: Maximum): Evaluation {
  const { problem, field, singular } = context;
  const [{ mesh }, { scene, model, regions }, read] = [field.data, problem, stressReader(output.field)];
  const heightOf = ({ stress, displacement }: Reading): number => (read ? read(stress) : norm(displacement));
  const { volumes, isSelected } = scopeOf(model.bodies, regions.keys(), output.on);
  if (!read && volumes.has(BACKGROUND) && model.physics.remoteStress.some(Boolean))
    throw new InputError(
      output.place,
      'the displacement under a remote stress has no maximum in the unbounded solid; name bodies with "on"',
    );
  const [selected, onSurface] = [
    mesh.faces.map(isSelected),
    new Set(mesh.facets.flatMap(({ corners }) => corners)),
  ];
  const walls = mesh.facets.flatMap(({ corners, tag }, facet) =>
    field
      .solvedSides(facet)
      .map((side) => ({ corners, facet, side, region: mesh.faces[tag][side] }))
      .filter(({ region }) => selected[tag] || volumes.has(region)),
  );
  const candidates: Candidate[] = [
    ...walls.map(({ corners, facet, side }) => ({
      corners,
      element: { facet, side },
      placeOf: (at: number[]) => at,
      heightAt: (at: number[]) => heightOf(field.onFacet(facet, side, at)),
      fineness: field.finenessOn(facet, side),
    })),
    ...mesh.cells.flatMap(({ corners, tag }, index): Candidate[] => {
      if (!volumes.has(tag)) return [];
      const share = corners.some((corner) => onSurface.has(corner)) ? CORE : 1;
      return [
        {
          corners,
          element: { cell: index },
          placeOf: (at) => at.map((weight) => share * weight + (1 - share) / at.length),
          heightAt: (weights) => heightOf(field.inCell({ index, weights })),
        },
      ];
    }),
  ];
  if (!candidates.length)
    throw new InputError(`${output.place}.on`, 'the selection is empty: it holds nothing that is solved');
  const peaks = peaksAmong(field, candidates);
  const isSharp = ({ corners }: Pick<Peak, 'corners'>): boolean =>
    corners.some((corner) => singular.has(corner));
  const unbounded = !!read && isSharp(peaks[0]);
  const hollow = walls.filter(
    ({ region }) => volumes.has(region) && field.regions.get(region)!.method === 'bem',
  );
  const beneath = unbounded
    ? undefined
    : peakBeneath(field, hollow, read ? 'stress' : 'displacement', heightOf);
  if (beneath && beneath.value > peaks[0].value) peaks.unshift(beneath);
  const [{ value, corners: around }] = peaks;
  const sharp = around.filter((corner) => singular.has(corner)).map((corner) => mesh.points[corner]);
  const point = unbounded ? bestBy(sharp, (own) => -distance(own, peaks[0].point))! : peaks[0].point;
  const farAway = read && volumes.has(BACKGROUND) ? heightOf(field.remoteAt(ZERO)) : -Infinity;
  const warnings = unbounded
    ? [
        `the peak is on a singular edge or corner at ${placeText(scene, point)}, where the stress is infinite. The value depends on the mesh: round the corner, or name other faces with "on".`,
      ]
    : read && candidates.some(isSharp)
      ? [
          `the peak is at ${placeText(scene, point)}. The selection also has sharp edges or corners, very close to which the stress is higher still.`,
        ]
      : [];
  const rivals = peaks.filter((other) => other.value >= value - 0.03 * Math.abs(value));
  const naturalScale = (read ? stressScale : displacementScale)(context);
  return {
    values: [Math.max(value, farAway)],
    unit: read ? 'Pa' : 'm',
    axes: [],
    location: value >= farAway ? tidyPoint(scene, point) : undefined,
    naturalScale,
    kind: read ? 'gradient' : 'value',
    focus: read && rivals.map((other) => other.point),
    unseen:
      read &&
      context.neighbours.doubt(
        context,
        output.name,
        read,
        rivals.flatMap(({ element }) => element ?? []),
        1e-3 * naturalScale,
      ),
    unbounded,
    warnings: read ? warnings : driftWarnings(context),
  };
}
