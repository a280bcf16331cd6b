/** Reflections in planes that stand at right angles to each other, and so commute. */
import type { Mirror, Plane } from '../project/model';
import { boundsOf, cornersOf, isEmpty, type Bounds } from './bounds';
import { dot, step, sub, type Vec3 } from './vec3';

/** Positive on the side that the normal points into; a distance if the normal has unit length. */
export const heightOver = ({ point, normal }: Plane, at: Vec3): number => dot(sub(at, point), normal);

export const mirroredPoint = (plane: Plane, point: Vec3): Vec3 =>
  step(point, -2 * heightOver(plane, point), plane.normal);

export const mirroredVector = ({ normal }: Plane, vector: Vec3): Vec3 =>
  step(vector, -2 * dot(vector, normal), normal);

/** A copy of the kept part, as the planes that it is reflected in. Each such map is its own inverse. */
export type Image = readonly Mirror[];

/** All 2ⁿ copies, the kept part first. */
export function imagesIn(mirrors: readonly Mirror[]): Image[] {
  return mirrors.reduce<Image[]>(
    (images, mirror) => [...images, ...images.map((image) => [...image, mirror])],
    [[]],
  );
}

/** The copy that holds a point. */
export const imageAt = (mirrors: readonly Mirror[], point: Vec3): Image =>
  mirrors.filter((mirror) => heightOver(mirror, point) < 0);

export const pointIn = (image: Image, point: Vec3): Vec3 =>
  image.reduce((moved, mirror) => mirroredPoint(mirror, moved), point);

export const vectorIn = (image: Image, vector: Vec3): Vec3 =>
  image.reduce((turned, mirror) => mirroredVector(mirror, turned), vector);

export const signOf = (image: Image): number => image.reduce((product, { sign }) => product * sign, 1);

/** The point of the kept part of which this one is an image. */
export const folded = (mirrors: readonly Mirror[], point: Vec3): Vec3 =>
  pointIn(imageAt(mirrors, point), point);

/** A box around a box and all its images. */
export function boundsWithImages(mirrors: readonly Mirror[], bounds: Bounds): Bounds {
  if (isEmpty(bounds)) return bounds;
  return boundsOf(
    imagesIn(mirrors).flatMap((image) => cornersOf(bounds).map((corner) => pointIn(image, corner))),
  );
}
