/** Symmetry planes: a frame in space and a line in the plane, solid if even and dashed if odd. */
import type { Object3D } from 'three';
import { centerOf, cornersOf, diagonalOf, isEmpty } from '../../../src-core/geometry/bounds';
import { boundsWithImages, heightOver } from '../../../src-core/geometry/mirrors';
import {
  AXES,
  cross,
  dot,
  perpendiculars,
  scale,
  step,
  sub,
  type Vec3,
} from '../../../src-core/geometry/vec3';
import type { Preview } from '../../../src-core/study/results';
import type { Frame } from '../frame';
import { MIRROR_COLOURS } from '../palette';
import { lines } from './parts';

/** As shares of the whole model's size. */
const [MARGIN, TICK, DASH] = [0.08, 0.04, 0.02];

/** Ticks at the corners point to the side that is kept. */
export function symmetryObjects({ symmetryPlanes, bounds, space }: Preview, frame: Frame): Object3D[] {
  if (isEmpty(bounds)) return [];
  const whole = boundsWithImages(symmetryPlanes, bounds);
  const [center, size, isPlanar] = [centerOf(whole), diagonalOf(whole), space === 'planar'];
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
      colour: MIRROR_COLOURS[sign > 0 ? 'even' : 'odd'],
      width: 1.5,
      onTop: isPlanar ? 1 : undefined,
    };
    return [
      ...lines(outline.flat(), frame, { ...look, dash: sign > 0 ? undefined : (DASH * size) / frame.size }),
      ...lines(ticks.flat(), frame, look),
    ];
  });
}
