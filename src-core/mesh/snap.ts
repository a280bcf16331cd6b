import { append, bestBy } from '../algebra/collections';
import { endsOf, footOnSurface, isFlat, liesOn, projectOnto, type Surface } from '../geometry/surfaces';
import { distance } from '../geometry/vec3';
import { bendEdge, edgeEnds, edgeLength, edgeNode, edgesOf, type Mesh } from './mesh';

/** The exact surfaces that each edge lies on, where one of them is curved. */
export function surfacesByEdge(mesh: Mesh): Map<number, Surface[]> {
  const found = new Map<number, Surface[]>();
  const rimsOf = mesh.faces.map(({ surface, rims = [] }) => [...rims, ...endsOf(surface)]);
  if (mesh.faces.every(({ surface }, tag) => !surface || [surface, ...rimsOf[tag]].every(isFlat)))
    return found;
  const tagsByEdge = new Map<number, number[]>();
  for (const { corners, tag } of mesh.facets)
    for (const key of edgesOf(corners)) append(tagsByEdge, key, tag);
  for (const [key, tags] of tagsByEdge) {
    const surfaces = [...new Set(tags)].flatMap((tag) => mesh.faces[tag].surface ?? []);
    const bounded = tags.filter((tag) => tags.indexOf(tag) === tags.lastIndexOf(tag));
    const [ends, node] = [edgeEnds(key).map((end) => mesh.points[end]), edgeNode(mesh, key)];
    const tolerance = 0.02 * edgeLength(mesh, key);
    const rims = bounded.flatMap((tag) => rimsOf[tag]).filter((rim) => liesOn(rim, node, tolerance));
    const miss = (rim: Surface): number =>
      Math.max(...ends.map((end) => distance(footOnSurface(rim, end).foot, end)));
    const rim = bestBy(rims, (candidate) => -miss(candidate));
    if (rim && miss(rim) < 0.01 * tolerance) surfaces.push(rim);
    if (!surfaces.every(isFlat)) found.set(key, surfaces);
  }
  return found;
}

/** Moves the nodes of the facets' edges onto the exact surfaces, in place. */
export function snapEdges(mesh: Mesh): Mesh {
  for (const [key, surfaces] of surfacesByEdge(mesh))
    bendEdge(mesh, key, projectOnto(surfaces, edgeNode(mesh, key)));
  return mesh;
}
