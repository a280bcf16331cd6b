/** Where a probe's point lies on a mesh. */
import { footOnSurface } from '../geometry/surfaces';
import { cross, distance, dot, norm, step, sub, unit, type Vec3 } from '../geometry/vec3';
import type { Foot, Location, Locator } from '../mesh/locate';
import { isCutFace, longestEdge, type Mesh } from '../mesh/mesh';
import type { Body } from '../project/model';

/** A point this close to a surface, in the solver's coordinates, is on it. */
export const ON_SURFACE = 1e-6;

/** Near a curved surface a point moves with it to the mesh, so that it keeps its side and its distance. */
export function placed(mesh: Mesh, facets: Locator, given: Vec3): { point: Vec3; foot?: Foot } {
  const foot = facets.closest(given, (facet) => !isCutFace(mesh.faces[mesh.facets[facet].tag]));
  if (!foot) return { point: given };
  const { corners, tag } = mesh.facets[foot.index];
  const [{ surface }, map] = [mesh.faces[tag], facets.maps[foot.index]];
  if (!surface || !map.curved || foot.distance > longestEdge(mesh, corners) / 2)
    return { point: given, foot: foot.distance < ON_SURFACE ? foot : undefined };
  const [exact, normal] = [footOnSurface(surface, given), unit(map.normal(foot.weights))];
  const height = dot(sub(given, exact.foot), exact.normal) * Math.sign(dot(exact.normal, normal));
  const aside = norm(cross(sub(given, foot.point), normal));
  if (Math.abs(height) < ON_SURFACE && aside < ON_SURFACE + 0.02 * map.sagitta)
    return { point: foot.point, foot };
  if (aside > 0.2 * foot.distance) return { point: given };
  const mismatch = sub(foot.point, footOnSurface(surface, foot.point).foot);
  return {
    point:
      distance(given, foot.point) < 10 * norm(mismatch)
        ? step(foot.point, height, normal)
        : step(given, 1, mismatch),
  };
}

/** The names that `side` may give a region. */
export function namesOf(bodies: readonly Body[], region: number): string[] {
  const body = bodies[region];
  return !body ? ['background'] : body.material === 'background' ? [body.name, 'background'] : [body.name];
}

export function isOnRidge(mesh: Mesh, { index, weights }: Location, singular: ReadonlySet<number>): boolean {
  return mesh.facets[index].corners.every((corner, k) => singular.has(corner) || weights[k] < 1e-6);
}
