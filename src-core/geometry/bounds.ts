import { largest } from '../algebra/collections';
import { mapPoint, type Affine } from './affine';
import { distance, midpoint, sub, type Vec3 } from './vec3';

/** An empty box has min above max. */
export interface Bounds {
  min: Vec3;
  max: Vec3;
}

export function boundsOf(points: Iterable<Vec3>, margin = 0): Bounds {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let k = 0; k < 3; k++) {
      min[k] = Math.min(min[k], point[k] - margin);
      max[k] = Math.max(max[k], point[k] + margin);
    }
  }
  return { min, max };
}

export const isEmpty = ({ min, max }: Bounds): boolean => min.some((low, k) => !(low <= max[k]));
export const centerOf = ({ min, max }: Bounds): Vec3 => midpoint(min, max);
export const extentOf = ({ min, max }: Bounds): Vec3 => sub(max, min);
export const diagonalOf = ({ min, max }: Bounds): number => distance(min, max);

export function unionOf(boxes: readonly Bounds[]): Bounds {
  return boundsOf(boxes.flatMap((box) => (isEmpty(box) ? [] : [box.min, box.max])));
}

export function intersectionOf(boxes: readonly Bounds[]): Bounds {
  return { min: boundsOf(boxes.map((box) => box.min)).max, max: boundsOf(boxes.map((box) => box.max)).min };
}

export function cornersOf({ min, max }: Bounds): Vec3[] {
  return [min[0], max[0]].flatMap((x) =>
    [min[1], max[1]].flatMap((y) => [min[2], max[2]].map((z): Vec3 => [x, y, z])),
  );
}

export function mapBounds(map: Affine, box: Bounds): Bounds {
  return isEmpty(box) ? box : boundsOf(cornersOf(box).map((corner) => mapPoint(map, corner)));
}

/** Zero for boxes that meet. */
export function gapBetween(a: Bounds, b: Bounds): number {
  let squared = 0;
  for (let k = 0; k < 3; k++) squared += Math.max(0, a.min[k] - b.max[k], b.min[k] - a.max[k]) ** 2;
  return Math.sqrt(squared);
}

/** No two of the points, nor of the surface between them, are further apart. */
export function diameterBound(points: readonly Vec3[]): number {
  const bounds = boundsOf(points);
  return (
    1.03 * Math.min(diagonalOf(bounds), 2 * largest(points.map((point) => distance(point, centerOf(bounds)))))
  );
}
