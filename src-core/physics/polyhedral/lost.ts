import { primitivesOf } from '../../geometry/forms';
import type { Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import type { Drawing } from '../../project/model';
import type { Method } from '../physics';
import { hasPolyhedra } from './layout';

/** A warning for each body that is to be solved on the polyhedra of its file, but was meshed afresh. */
export function lostPolyhedra(
  { bodies }: Pick<Drawing<unknown>, 'bodies'>,
  { pieces }: Scene,
  { cells }: Mesh,
  method: Method,
): string[] {
  if (!hasPolyhedra(method)) return [];
  return pieces.flatMap(({ region, form, label }) => {
    const bringsPolyhedra = primitivesOf(form).some(
      (primitive) => primitive.kind === 'faceted' && primitive.mesh.polyhedra?.some(Boolean),
    );
    if (!bringsPolyhedra || (bodies[region]?.interior ?? method.interior) !== 'polyhedral') return [];
    const own = cells.filter(({ tag }) => tag === region);
    return own.length && !own.some(({ polyhedron }) => polyhedron)
      ? `The polyhedra of ${label} are lost: it was meshed afresh, and the new cells were joined into others. A body keeps its cells only if it is not cut, holds no other body, and touches only bodies from the same file.`
      : [];
  });
}
