/** Symmetry planes, and the outlines that they give the whole model. */
import type { Object3D } from 'three';
import { centerOf, cornersOf, diagonalOf, isEmpty } from '../../../src-core/geometry/bounds';
import { boundsWithImages, heightOver, imagesIn, pointIn } from '../../../src-core/geometry/mirrors';
import {
  AXES,
  cross,
  dot,
  lerp,
  perpendiculars,
  scale,
  step,
  sub,
  unpackPoints,
  type Vec3,
} from '../../../src-core/geometry/vec3';
import type { Mirror } from '../../../src-core/project/model';
import type { Preview } from '../../../src-core/study/results';
import type { Frame } from '../frame';
import { MIRROR } from '../palette';
import { lines } from './parts';

/** As shares of the whole model's size. */
const [MARGIN, TICK, DASH] = [0.08, 0.04, 0.02];

/** A frame in space and a line in the plane, solid if even and dashed if odd. Ticks point to the side that is kept. */
export function symmetryObjects({ symmetryPlanes, bounds, space }: Preview, frame: Frame): Object3D[] {
  if (isEmpty(bounds)) return [];
  const whole = boundsWithImages(symmetryPlanes, bounds);
  const [center, size, isPlanar] = [centerOf(whole), diagonalOf(whole), space !== '3d'];
  const spanning = (direction: Vec3): Vec3 =>
    scale(
      direction,
      Math.max(...cornersOf(whole).map((corner) => dot(sub(corner, center), direction))) + MARGIN * size,
    );
  return symmetryPlanes.flatMap((plane) => {
    const { normal, sign } = plane;
    const foot = step(center, -heightOver(plane, center), normal);
    const [u, v] = (isPlanar ? [cross(normal, AXES[2])] : perpendiculars(normal)).map(spanning);
    const ends = [step(foot, -1, u), step(foot, 1, u)];
    const corners = isPlanar
      ? ends
      : [...ends.map((end) => step(end, -1, v)), ...ends.toReversed().map((end) => step(end, 1, v))];
    const outline = isPlanar ? ends : corners.flatMap((corner, k) => [corner, corners[(k + 1) % 4]]);
    const ticks = corners.flatMap((corner) => [corner, step(corner, TICK * size, normal)]);
    const look = {
      colour: MIRROR,
      width: 1.5,
      onTop: isPlanar ? 1 : undefined,
    };
    return [
      ...lines(outline.flat(), frame, { ...look, dash: sign > 0 ? undefined : (DASH * size) / frame.size }),
      ...lines(ticks.flat(), frame, look),
    ];
  });
}

const AXIS: Mirror = { point: [0, 0, 0], normal: [1, 0, 0], sign: 1 };

/**
 * The kept part of a body's lines, with its images in symmetry planes but not in the axis. Those in a plane are inside
 * the whole body, unless it is a sheet there.
 */
export function wholeOutline(
  { symmetryPlanes, bounds, space }: Preview,
  ends: Float64Array,
): ArrayLike<number> {
  const cuts = [...symmetryPlanes, ...(space === 'axisymmetric' ? [AXIS] : [])];
  if (!cuts.length) return ends;
  const [points, tolerance] = [unpackPoints(ends), 1e-6 * diagonalOf(bounds)];
  let segments = points.flatMap((from, k) => (k % 2 ? [] : [[from, points[k + 1]]]));
  for (const plane of cuts) {
    if (points.every((point) => Math.abs(heightOver(plane, point)) < tolerance)) continue;
    segments = segments.flatMap(([from, to]) => {
      const [first, second] = [heightOver(plane, from), heightOver(plane, to)];
      if (Math.max(first, second) < tolerance) return [];
      const crossing = lerp(from, to, first / (first - second));
      return [[first < 0 ? crossing : from, second < 0 ? crossing : to]];
    });
  }
  return imagesIn(symmetryPlanes).flatMap((image) =>
    segments.flat().flatMap((point) => pointIn(image, point)),
  );
}
