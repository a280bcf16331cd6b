/** Fields along a polyline, or along the surface through some of its points. */
import { range } from '../../algebra/collections';
import { distance, lerp, midpoint, packPoints, type Vec3 } from '../../geometry/vec3';
import type { Foot } from '../../mesh/locate';
import { toProject, toSolver } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import type { PictureSource } from './source';
import type { PathRequest, PathSamples } from './types';

const SAMPLES = 256;

/** Halves each chord and drops its middle on the surface of the body that the path starts on. */
function surfacePath(sampler: PictureSource, waypoints: Vec3[]): Foot[] {
  const { mesh } = sampler.solution;
  const ownerOf = (facet: number): number[] => {
    const { sheet, back, front } = mesh.faces[mesh.facets[facet].tag];
    return [sheet ?? Math.max(back, front), back, front];
  };
  if (!mesh.facets.length) throw new InputError('', 'this solution has no surface to plot along');
  const [owner] = ownerOf(sampler.facets().closest(waypoints[0])!.index);
  const drop = (point: Vec3): Foot =>
    sampler.facets().closest(point, (facet) => ownerOf(facet).includes(owner))!;
  let feet = waypoints.map(drop);
  while (feet.length < SAMPLES)
    feet = feet.flatMap((foot, k, all) =>
      k ? [drop(midpoint(all[k - 1].point, foot.point)), foot] : [foot],
    );
  return feet;
}

function linePath(waypoints: Vec3[]): Vec3[] {
  const count = Math.ceil(SAMPLES / (waypoints.length - 1));
  return waypoints.flatMap((to, k) =>
    k ? range(count).map((n) => lerp(waypoints[k - 1], to, (n + 1) / count)) : [to],
  );
}

export function samplePath(sampler: PictureSource, { along, points: given }: PathRequest): PathSamples {
  const { scaling } = sampler.solution;
  const waypoints = given.map((point) => toSolver(scaling, point));
  const feet = along === 'surface' ? surfacePath(sampler, waypoints) : undefined;
  const local = feet?.map(({ point }) => point) ?? linePath(waypoints);
  const points = local.map((point) => toProject(scaling, point));
  let walked = 0;
  return {
    points: packPoints(points),
    distances: Float64Array.from(points, (point, k) => (walked += k ? distance(points[k - 1], point) : 0)),
    fields: feet ? sampler.onSurface(feet) : sampler.atChosen(local),
  };
}
