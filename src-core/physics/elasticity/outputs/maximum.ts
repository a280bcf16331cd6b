import { bestBy, sum } from '../../../algebra/collections';
import { distance, norm, ZERO } from '../../../geometry/vec3';
import { BACKGROUND, type Side } from '../../../mesh/mesh';
import { placeText, tidyPoint } from '../../../meshing/scene';
import { VANISHING } from '../../../project/constants';
import { InputError } from '../../../project/errors';
import type { Evaluation } from '../../physics';
import { scopeOf } from '../../selections';
import type { Maximum } from '../../scalar/resolve';
import type { Reading } from '../field';
import { stressReader } from '../hooke';
import { displacementScale, driftWarnings, STRESS_CAUTION, stressScale, type OutputContext } from './context';
import { peakBeneath, peaksAmong, type Candidate, type Peak } from './peaks';

/** The share of the way to its middle by which an element draws back from a corner that others know better. */
const RETREAT = 0.6;

function drawnBack(corners: readonly number[], isAvoided: (corner: number) => boolean): Candidate['placeOf'] {
  const shares = corners.map((corner) => (isAvoided(corner) ? RETREAT : 0));
  return (at) => {
    const moved = sum(at.map((weight, k) => weight * shares[k])) / at.length;
    return at.map((weight, k) => weight * (1 - shares[k]) + moved);
  };
}

/** A facet whose traction is given knows the stress better than another facet does, and any facet better than a cell. */
function candidatesOf(
  { problem, field, singular }: OutputContext,
  walls: readonly { corners: number[]; facet: number; side: Side; region: number }[],
  volumes: ReadonlySet<number>,
  heightOf: (reading: Reading) => number,
): Candidate[] {
  const { mesh, held } = field.data;
  const isGiven = mesh.faces.map((face, tag) => !held[tag] && problem.faces.solvedSides(face).length === 1);
  const vertices = (own: typeof walls) => {
    const keys = new Set(
      own.flatMap(({ corners, region }) => corners.map((corner) => `${corner} ${region}`)),
    );
    return (region: number) => (corner: number) => keys.has(`${corner} ${region}`) && !singular.has(corner);
  };
  const [onGiven, onAny] = [
    vertices(walls.filter(({ facet }) => isGiven[mesh.facets[facet].tag])),
    vertices(walls),
  ];
  return [
    ...walls.map(({ corners, facet, side, region }): Candidate => ({
      corners,
      element: { facet, side },
      placeOf: drawnBack(corners, isGiven[mesh.facets[facet].tag] ? () => false : onGiven(region)),
      heightAt: (at) => heightOf(field.onFacet(facet, side, at)),
      fineness: field.finenessOn(facet, side),
    })),
    ...mesh.cells.flatMap(({ corners, tag }, index): Candidate[] =>
      volumes.has(tag)
        ? [
            {
              corners,
              element: { cell: index },
              placeOf: drawnBack(corners, onAny(tag)),
              heightAt: (weights) => heightOf(field.inCell({ index, weights })),
            },
          ]
        : [],
    ),
  ];
}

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
  const selected = mesh.faces.map(isSelected);
  const walls = mesh.facets.flatMap(({ corners, tag }, facet) =>
    field
      .solvedSides(facet)
      .map((side) => ({ corners, facet, side, region: mesh.faces[tag][side] }))
      .filter(({ region }) => selected[tag] || volumes.has(region)),
  );
  const candidates = candidatesOf(context, walls, volumes, heightOf);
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
    caution: read && STRESS_CAUTION,
    focus: read && rivals.map((other) => other.point),
    unseen:
      read &&
      context.neighbours.doubt(
        context,
        output.name,
        read,
        rivals.flatMap(({ element }) => element ?? []),
        VANISHING * naturalScale,
      ),
    unbounded,
    warnings: read ? warnings : driftWarnings(context),
  };
}
