import { largest } from '../../../algebra/collections';
import { combination, norm, type Vec3 } from '../../../geometry/vec3';
import { ringLength, type Mesh } from '../../../mesh/mesh';
import { centroid, SimplexMap } from '../../../mesh/simplex-map';

/** From the gradients of λ₁, λ₂ …, that of one corner's coordinate. Its length is one over that corner's height. */
export function towards(corner: number, duals: readonly Vec3[]): Vec3 {
  return corner
    ? duals[corner - 1]
    : combination(
        duals,
        duals.map(() => -1),
      );
}

/** `measure` is against the reference simplex, and `thickness` is the least height. Both are taken in the middle. */
export function shapeOf(mesh: Mesh, corners: readonly number[]) {
  const [map, middle] = [new SimplexMap(mesh, corners), centroid(corners.length)];
  const { gradients, jacobian } = map.differential(middle);
  return {
    map,
    dualsAt: (at: readonly number[]): Vec3[] => (map.curved ? map.differential(at).gradients : gradients),
    measure: Math.abs(jacobian) * ringLength(mesh, map.at(middle)),
    thickness: 1 / largest(corners.map((_, corner) => norm(towards(corner, gradients)))),
  };
}
