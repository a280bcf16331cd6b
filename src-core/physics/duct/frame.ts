/** Where a box lies. Points are the project's; places are in metres along the box's edges. */
import { dot, step, sub, type Vec3 } from '../../geometry/vec3';

export interface BoxFrame {
  origin: Vec3;
  /** Of its edges, with unit length. */
  directions: Vec3[];
  lengths: number[];
  metresPerUnit: number;
}

export function pointAt({ origin, directions, metresPerUnit }: BoxFrame, place: Vec3): Vec3 {
  return directions.reduce((point, along, axis) => step(point, place[axis] / metresPerUnit, along), origin);
}

export function placeAt({ origin, directions, metresPerUnit }: BoxFrame, point: Vec3): Vec3 {
  const [x, y, z = 0] = directions.map((along) => metresPerUnit * dot(along, sub(point, origin)));
  return [x, y, z];
}

export function moved([x, y, z]: Vec3, axis: number, to: number): Vec3 {
  return [axis === 0 ? to : x, axis === 1 ? to : y, axis === 2 ? to : z];
}

/** The place in the box that is nearest. */
export function clamped({ lengths }: BoxFrame, place: Vec3): Vec3 {
  const [x, y, z = 0] = lengths.map((length, axis) => Math.max(0, Math.min(length, place[axis])));
  return [x, y, z];
}

/** Its faces count, to within a millionth of its size. */
export function isInBox({ lengths }: BoxFrame, place: Vec3): boolean {
  const slack = 1e-6 * Math.max(...lengths);
  return lengths.every((length, axis) => place[axis] >= -slack && place[axis] <= length + slack);
}
