import { AXES, cross, dot, norm, sub, type Vec3 } from '../geometry/vec3';
import { latticeOf } from './lattice';
import { edgeKey, type Mesh } from './mesh';
import { centroid, SimplexMap } from './simplex-map';

/** The oriented measure: a facet's or a planar cell's normal, or a tetrahedron's volume along z. */
function oriented([u, v = AXES[2], w]: Vec3[]): Vec3 {
  return w ? [0, 0, dot(cross(u, v), w)] : cross(u, v);
}

/** The middle of a simplex that is degenerate or folds over itself; nothing if there is none. A cusp may vanish at its tip. */
export function foldedAt(mesh: Mesh): Vec3 | undefined {
  for (const { corners } of [...mesh.facets, ...mesh.cells]) {
    const map = new SimplexMap(mesh, corners);
    const middle = centroid(corners.length);
    const straight = oriented(map.corners.slice(1).map((corner) => sub(corner, map.corners[0])));
    const inward = (weights: number[]): number[] => weights.map((weight, k) => 0.97 * weight + 0.03 * middle[k]);
    const folds = (weights: number[]): boolean => !(dot(oriented(map.tangents(inward(weights))), straight) > 0);
    if (!(norm(straight) > 0) || (map.curved && latticeOf(corners.length, 3).points.some(folds))) return map.at(middle);
  }
  return undefined;
}

/** A vertex at which the facets around some region do not close up; nothing if all do. */
export function leakAt(mesh: Mesh, mustClose: (region: number) => boolean): Vec3 | undefined {
  const open = new Map<string, { vertex: number; balance: number }>();
  for (const { corners, tag } of mesh.facets) {
    const { back, front } = mesh.faces[tag];
    corners.forEach((from, k) => {
      const to = corners.length === 3 ? corners[(k + 1) % 3] : from;
      const direction = from === to ? 2 * k - 1 : Math.sign(to - from);
      for (const [region, side] of [[back, 1], [front, -1]].filter(([own]) => mustClose(own))) {
        const key = `${region} ${edgeKey(from, to)}`;
        const balance = (open.get(key)?.balance ?? 0) + side * direction;
        if (balance) open.set(key, { vertex: from, balance });
        else open.delete(key);
      }
    });
  }
  const [first] = open.values();
  return first && mesh.points[first.vertex];
}
