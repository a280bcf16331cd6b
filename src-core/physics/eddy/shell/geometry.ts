/** The sphere at which the cells end, and what only the mesh shows of the model's fitness for it. */
import { largest } from '../../../algebra/collections';
import { sphereOf } from '../../../boundary/sphere';
import { distance } from '../../../geometry/vec3';
import { BACKGROUND, nodesOf, type Face, type Mesh } from '../../../mesh/mesh';
import { InputError } from '../../../project/errors';
import type { Shell } from '../stored';

export const isOutermost = ({ back, front }: Face): boolean => back === BACKGROUND || front === BACKGROUND;

/** Nearer to the sphere than this share of its radius, a conductor touches it. */
const LEAST_GAP = 1e-4;

export function shellOf(mesh: Mesh, conducts: (region: number) => boolean): Shell {
  const sphere = sphereOf(mesh.faces.filter(isOutermost));
  if (sphere) {
    const walls = mesh.facets.filter(
      ({ tag }) => conducts(mesh.faces[tag].back) || conducts(mesh.faces[tag].front),
    );
    const nodes = walls.flatMap(({ corners }) => nodesOf(mesh, corners));
    const reach = largest(nodes.map((node) => distance(node, sphere.center))) / sphere.radius;
    if (reach < 1 - LEAST_GAP) return { ...sphere, reach };
  }
  throw new InputError(
    'artificialBoundary',
    'the exterior "dtn" needs all bodies but the coils inside this sphere, with air between it and the conductors',
  );
}
