import { range } from '../../algebra/collections';
import { unmapPoint } from '../../geometry/affine';
import { strokesOf } from '../../geometry/forms';
import { distance, dot, lerp, norm, unit, type Vec3 } from '../../geometry/vec3';
import { edgeKey, edgeNode, longestEdge, type Mesh } from '../../mesh/mesh';
import { LOOSE_COINCIDENCE } from '../scene';
import type { Solid } from './primitives';
import { Sweep } from './sweep';

/** Whether two solids are images of one convex unit shape with parallel axes, so that a shell can join their meshes. */
export function areAlike(inner: Solid, outer: Solid): boolean {
  const isParallel = inner.frame.axes.every(
    (axis, k) => dot(unit(axis), unit(outer.frame.axes[k])) > 1 - 1e-9,
  );
  if (!isParallel) return false;
  if (inner.kind === 'ball') return outer.kind === 'ball';
  if (inner.kind !== 'extrusion' || outer.kind !== 'extrusion' || inner.side || outer.side) return false;
  const [own, other] = [inner, outer].map(({ profile }) => strokesOf(profile).map(({ curve }) => curve));
  return own.length === 4 && JSON.stringify(own) === JSON.stringify(other);
}

/** Whether a ball or a rod is within another that is alike. That settles a thin coat, whose surfaces are slow to tell apart. */
export function isCoatedBy(inner: Solid, outer: Solid): boolean {
  if (!areAlike(inner, outer) || (inner.kind === 'extrusion' && inner.caps[0] !== 'base')) return false;
  const [x, y, z] = unmapPoint(outer.frame, inner.frame.origin);
  const sizes = outer.frame.axes.map(norm);
  const [a, b, c] = inner.frame.axes.map((axis, k) => norm(axis) / sizes[k]);
  const clearance =
    inner.kind === 'ball'
      ? 1 - Math.hypot(x, y, z) - Math.max(a, b, c)
      : Math.min(1 - Math.hypot(x, y) - Math.max(a, b), z, 1 - z - c);
  return clearance * Math.min(...sizes) > LOOSE_COINCIDENCE;
}

/** Prisms between two surface meshes of the same topology, in layers that thicken with the radius. */
export function meshShell(inner: Mesh, outer: Mesh, region: number): Mesh {
  const nodeOf = (mesh: Mesh, a: number, b: number): Vec3 =>
    a === b ? mesh.points[a] : edgeNode(mesh, edgeKey(a, b));
  const [fine, coarse] = [inner, outer].map(
    (mesh) =>
      mesh.facets.reduce((total, { corners }) => total + longestEdge(mesh, corners), 0) / mesh.facets.length,
  );
  const gap =
    inner.points.reduce((total, point, k) => total + distance(point, outer.points[k]), 0) /
    inner.points.length;
  const growth = Math.max(coarse / fine, 1 + 1e-6);
  const layers = Math.max(1, Math.round(((gap / fine) * Math.log(growth)) / (growth - 1)));
  const sweep = new Sweep({
    stations: range(layers + 1).map((k) => (growth ** (k / layers) - 1) / (growth - 1)),
    closed: false,
    position: (a, b, s) =>
      s === 1 ? nodeOf(outer, a, b) : lerp(nodeOf(inner, a, b), nodeOf(outer, a, b), s),
    isPinned: () => false,
  });
  for (const { corners } of inner.facets) sweep.addPrisms(corners, region);
  return sweep.mesh;
}
