/** Without sources, the potential and the field strength peak on a region's boundary; cells are searched throughout. */
import { bestBy } from '../../../algebra/collections';
import { folded } from '../../../geometry/mirrors';
import { cross, dot, norm, perpendiculars, step, sub, ZERO, type Vec3 } from '../../../geometry/vec3';
import { climbed } from '../../../mesh/climb';
import { latticeOf } from '../../../mesh/lattice';
import { BACKGROUND } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import { placeText, tidyPoint } from '../../../meshing/scene';
import { InputError } from '../../../project/errors';
import { valueAt } from '../../../spaces/broken-function';
import type { Evaluation } from '../../physics';
import { scopeOf } from '../../selections';
import type { Reading } from '../field';
import { oddPlanesOf, planesReached } from '../planes';
import type { Maximum } from '../resolve';
import { naturalScaleOf, readerFor, type OutputContext } from './context';

interface Candidate {
  corners: number[];
  read(at: number[]): Reading;
  /** Of the solution there, over the simplex's own. */
  fineness?: number;
}

/** The strongest field that the ground plane sees is under the bodies; a pattern search climbs to it. */
function peakOnGround({ problem, mesh, field }: OutputContext): { value: number; point: Vec3 } | undefined {
  const { ground, symmetry } = problem.scene;
  if (!ground) return undefined;
  const strengths = (points: Vec3[]) => {
    const regions = field.regionsAt(points);
    return field.read(points, regions, true).map((reading, k) => ({
      point: points[k],
      value: regions[k] === BACKGROUND ? norm(reading!.gradient) : 0,
    }));
  };
  const stride = Math.ceil(mesh.points.length / 500);
  const feet = mesh.points
    .filter((_, k) => k % stride === 0)
    .map((point) => step(point, 1e-7 - dot(sub(point, ground.point), ground.normal), ground.normal));
  let best = bestBy(strengths(feet), ({ value }) => value)!;
  const directions = mesh.dimension === 2 ? [cross(ground.normal, [0, 0, 1])] : perpendiculars(ground.normal);
  for (let reach = 0.25; reach > 1e-4; reach *= 0.7) {
    const around = directions.flatMap((direction) =>
      [reach, -reach].map((move) => folded(symmetry, step(best.point, move, direction))),
    );
    best = bestBy([best, ...strengths(around)], ({ value }) => value)!;
  }
  return best;
}

export function maximum(context: OutputContext, output: Maximum): Evaluation {
  const { problem, mesh, field, singular } = context;
  const reader = readerFor(context, output.field);
  const isField = reader.of !== 'value';
  const { volumes, isSelected } = scopeOf(problem.model.bodies, problem.regions.keys(), output.on);
  const unsearched = [...volumes].find(
    (region) => field.particulars.has(region) || field.currents.has(region),
  );
  if (unsearched !== undefined)
    throw new InputError(
      output.place,
      `the peak may lie anywhere in ${problem.regions.get(unsearched)!.label}, which has a source and no cells to search. Name other parts with "on".`,
    );
  const selected = mesh.faces.map(isSelected);
  // A transient study searches at every instant, and a value alone is far quicker to read.
  const inCell = (index: number, weights: number[]): Reading =>
    isField
      ? field.inCell({ index, weights })
      : { value: valueAt(field.data.potential.cells, index, weights), gradient: ZERO };
  const candidates: Candidate[] = [
    ...mesh.facets.flatMap(({ corners, tag }, facet) =>
      (field.isSurface(facet) ? field.solvedSides(facet) : [])
        .filter((side) => selected[tag] || volumes.has(mesh.faces[tag][side]))
        .map((side) => ({
          corners,
          read: (at: number[]) => field.onFacet(facet, side, at),
          fineness: field.finenessOn(facet, side),
        })),
    ),
    ...mesh.cells.flatMap(({ corners, tag }, index) =>
      volumes.has(tag) ? [{ corners, read: (weights: number[]) => inCell(index, weights) }] : [],
    ),
  ];
  if (!candidates.length)
    throw new InputError(`${output.place}.on`, 'the selection is empty: it holds nothing that is solved');
  // The potential is the opposite beyond an odd plane, and what reaches the plane goes on beyond it.
  const odd = oddPlanesOf(problem.scene);
  const hasBothSigns =
    (!output.on || volumes.has(BACKGROUND) ? odd : planesReached(odd, mesh, candidates)).length > 0;
  const heightOf = (reading: Reading): number =>
    isField
      ? norm(reading[reader.of as 'gradient' | 'flux']!)
      : hasBothSigns
        ? Math.abs(reading.value)
        : reading.value;
  const peakOf = ({ corners, read, fineness = 1 }: Candidate, parts: number) => {
    const samples = latticeOf(corners.length, parts * fineness).points.map((at) => ({
      corners,
      read,
      fineness,
      at,
      value: heightOf(read(at)),
    }));
    return bestBy(samples, ({ value }) => value)!;
  };
  const leading = candidates
    .map((candidate) => peakOf(candidate, 1))
    .sort((a, b) => b.value - a.value)
    .slice(0, 400);
  const peak = bestBy(
    leading
      .slice(0, 60)
      .map((candidate) => peakOf(candidate, 8))
      .sort((a, b) => b.value - a.value)
      .slice(0, 4)
      .map((own) =>
        climbed(own, 1 / 16 / own.fineness, (places) => places.map((at) => heightOf(own.read(at)))),
      ),
    ({ value }) => value,
  )!;
  let [value, point] = [peak.value, new SimplexMap(mesh, peak.corners).at(peak.at)];
  const isSharp = ({ corners }: Pick<Candidate, 'corners'>): boolean =>
    corners.some((corner) => singular.has(corner));
  const unbounded = isField && isSharp(peak);
  let isFarAway = false;
  if (volumes.has(BACKGROUND)) {
    const applied = norm(problem.applied.gradient);
    if (!isField && applied)
      throw new InputError(
        output.place,
        'the potential of an applied field has no maximum in the unbounded background',
      );
    const onGround = isField && !unbounded ? peakOnGround(context) : undefined;
    if (onGround && onGround.value > value) ({ value, point } = onGround);
    const farAway = isField ? applied : field.data.potential.atInfinity;
    [value, isFarAway] = [Math.max(value, farAway), farAway > value];
  }
  const warnings = unbounded
    ? [
        `the peak is on a singular edge or corner at ${placeText(problem.scene, point)}, where the field is infinite. The value depends on the mesh: round the edge to get a true one.`,
      ]
    : isField && candidates.some(isSharp)
      ? [
          `the peak is at ${placeText(problem.scene, point)}. The selection also has sharp edges, very close to which the field is higher still.`,
        ]
      : [];
  const { unit, factor } = reader;
  return {
    values: [isField ? Math.abs(factor) * value : reader.read({ value, gradient: ZERO })[0]],
    unit,
    axes: [],
    // Beyond an odd plane, the peak may be at the image of the point.
    location: isFarAway || (hasBothSigns && !isField) ? undefined : tidyPoint(problem.scene, point),
    naturalScale: naturalScaleOf(context, reader),
    kind: isField ? 'gradient' : 'value',
    focus: [
      point,
      ...leading
        .filter((other) => other.value > peak.value - 0.02 * Math.abs(peak.value))
        .map(({ corners, at }) => new SimplexMap(mesh, corners).at(at)),
    ],
    unbounded,
    warnings,
  };
}
