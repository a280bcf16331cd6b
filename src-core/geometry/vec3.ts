import type { Vec3 } from '../project/model';

export type { Vec3 };

export const ZERO: Vec3 = [0, 0, 0];
export const AXES: readonly [Vec3, Vec3, Vec3] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const sub = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, t: number): Vec3 => [a[0] * t, a[1] * t, a[2] * t];
/** a + t·b. */
export const step = (a: Vec3, t: number, b: Vec3): Vec3 => [
  a[0] + t * b[0],
  a[1] + t * b[1],
  a[2] + t * b[2],
];
export const lerp = (a: Vec3, b: Vec3, t: number): Vec3 => step(a, t, sub(b, a));
export const midpoint = (a: Vec3, b: Vec3): Vec3 => scale(add(a, b), 0.5);
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const distance = (a: Vec3, b: Vec3): number => norm(sub(a, b));
export const unit = (a: Vec3): Vec3 => scale(a, 1 / norm(a));
export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const angleBetween = (a: Vec3, b: Vec3): number => Math.atan2(norm(cross(a, b)), dot(a, b));

/** Σ wᵢpᵢ. */
export function combination(points: readonly Vec3[], weights: ArrayLike<number>): Vec3 {
  let x = 0;
  let y = 0;
  let z = 0;
  for (let k = 0; k < points.length; k++) {
    x += weights[k] * points[k][0];
    y += weights[k] * points[k][1];
    z += weights[k] * points[k][2];
  }
  return [x, y, z];
}

/** Two unit vectors that make a right-handed frame with `axis`; x and y for z. */
export function perpendiculars(axis: Vec3): [Vec3, Vec3] {
  const direction = unit(axis);
  const seed = Math.abs(direction[0]) < 0.9 ? AXES[0] : AXES[1];
  const first = unit(step(seed, -dot(seed, direction), direction));
  return [first, cross(direction, first)];
}

export function packPoints(points: readonly Vec3[]): Float64Array {
  const packed = new Float64Array(3 * points.length);
  points.forEach((point, k) => packed.set(point, 3 * k));
  return packed;
}

export function unpackPoints(packed: ArrayLike<number>): Vec3[] {
  return Array.from({ length: packed.length / 3 }, (_, k) => [
    packed[3 * k],
    packed[3 * k + 1],
    packed[3 * k + 2],
  ]);
}
