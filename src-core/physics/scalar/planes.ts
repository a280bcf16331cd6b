import { heightOver } from '../../geometry/mirrors';
import type { Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { COINCIDENCE, type Scene } from '../../meshing/scene';
import type { Plane, SymmetryPlane } from '../../project/model';

export const oddPlanesOf = ({ symmetry }: Scene): SymmetryPlane[] => symmetry.filter(({ sign }) => sign < 0);

/** For a point of the kept part. */
export const isOnPlane = (plane: Plane, point: Vec3): boolean => heightOver(plane, point) < 2 * COINCIDENCE;

/** Those of the planes that these simplices reach, and so join their images in. */
export function planesReached(
  planes: readonly SymmetryPlane[],
  { points }: Mesh,
  simplices: readonly { corners: number[] }[],
): SymmetryPlane[] {
  return planes.filter((plane) =>
    simplices.some(({ corners }) => corners.some((corner) => isOnPlane(plane, points[corner]))),
  );
}
