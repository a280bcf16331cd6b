import { AXES, cross, dot, norm, sub, type Vec3 } from '../geometry/vec3';
import { latticeOf } from './lattice';
import { edgeKey, type Geometry, type Mesh } from './mesh';
import { centroid, SimplexMap } from './simplex-map';

/** The oriented measure: a facet's or a planar cell's normal, or a tetrahedron's volume along z. */
function oriented([u, v = AXES[2], w]: Vec3[]): Vec3 {
  return w ? [0, 0, dot(cross(u, v), w)] : cross(u, v);
}

/** The least Jacobian of a simplex over that of its straight self: 1 at best, and not positive if it folds. A cusp may vanish at its tip. */
export function soundness(mesh: Geometry, corners: readonly number[]): number {
  const map = new SimplexMap(mesh, corners);
  const straight = oriented(map.corners.slice(1).map((corner) => sub(corner, map.corners[0])));
  if (!(norm(straight) > 0) || !map.curved) return Number(norm(straight) > 0);
  const inward = (weights: number[]): number[] =>
    weights.map((weight) => 0.97 * weight + 0.03 / corners.length);
  return (
    Math.min(
      ...latticeOf(corners.length, 3).points.map((weights) =>
        dot(oriented(map.tangents(inward(weights))), straight),
      ),
    ) / dot(straight, straight)
  );
}

/** The middle of a simplex that is degenerate or folds over itself; nothing if there is none. */
export function foldedAt(mesh: Mesh): Vec3 | undefined {
  const folded = [...mesh.facets, ...mesh.cells].find(({ corners }) => !(soundness(mesh, corners) > 0));
  return folded && new SimplexMap(mesh, folded.corners).at(centroid(folded.corners.length));
}

/** A vertex at which the facets around some region do not close up; nothing if all do. */
export function leakAt(mesh: Mesh, mustClose: (region: number) => boolean): Vec3 | undefined {
  const open = new Map<string, { vertex: number; balance: number }>();
  for (const { corners, tag } of mesh.facets) {
    const { back, front } = mesh.faces[tag];
    corners.forEach((from, k) => {
      const to = corners.length === 3 ? corners[(k + 1) % 3] : from;
      const direction = from === to ? 2 * k - 1 : Math.sign(to - from);
      for (const [region, side] of [
        [back, 1],
        [front, -1],
      ].filter(([own]) => mustClose(own))) {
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
