/** Places on the surfaces of the bodies as they are drawn, and what lies beyond them. */
import { range, remembered } from '../../src-core/algebra/collections';
import { boundsOf, diagonalOf, extentOf } from '../../src-core/geometry/bounds';
import {
  AXES,
  combination,
  cross,
  distance,
  norm,
  step,
  sub,
  unit,
  unpackPoints,
  type Vec3,
} from '../../src-core/geometry/vec3';
import type { BodyPreview, Preview } from '../../src-core/study/results';

/** Spots are at most the model's diagonal over this apart, and a small face's own diagonal over the other. */
const ACROSS = { planar: [22, 4], spatial: [14, 4] };
const MOST_SPOTS = 150;
/** Beyond this many facets, only some are tried. */
const MOST_TRIED = 4000;
/** How far beyond a surface its neighbour is looked for, as a share of the room that a spot has. */
const NUDGE = 0.03;

export interface SurfaceSpot {
  at: Vec3;
  /** Of unit length, out of the body. */
  normal: Vec3;
  /** The distance to the next spots. */
  room: number;
}

/** In the plane a triangle covers the point; in space an odd number lie above it. */
export function holds(corners: readonly Vec3[], [x, y, z]: Vec3, isPlanar: boolean): boolean {
  let count = 0;
  for (let k = 0; k < corners.length; k += 3) {
    const [a, b, c] = [corners[k], corners[k + 1], corners[k + 2]];
    const area = (p: Vec3, q: Vec3): number => (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x);
    const [u, v, w] = [area(b, c), area(c, a), area(a, b)];
    if (u * v > 0 && v * w > 0 && (isPlanar || (u * a[2] + v * b[2] + w * c[2]) / (u + v + w) > z)) count++;
  }
  return count % 2 === 1;
}

const unpacked = new WeakMap<BodyPreview, Vec3[]>();

/** The name of the body that the spot's surface borders on; nothing for the background. */
export function bodyBeyond(
  { bodies, space }: Preview,
  { at, normal, room }: SurfaceSpot,
): string | undefined {
  // A little to the side too, since triangles tend to meet at round coordinates.
  const point = step(step(at, NUDGE * room, normal), 1e-4 * room, [Math.SQRT2, Math.sqrt(3), 0]);
  const cornersOf = (body: BodyPreview): Vec3[] =>
    remembered(unpacked, body, () => unpackPoints(body.triangles));
  return bodies.findLast((body) => holds(cornersOf(body), point, space !== '3d'))?.name;
}

/** The triangles, or in the plane the lines, of a face; without a face, all. */
function facetsOf(body: BodyPreview, face: string | undefined, isPlanar: boolean): Vec3[][] {
  const parts = new Set(face === undefined ? body.faceOf : body.faceParts[body.faces.indexOf(face)]);
  const [source, stride] = isPlanar ? [body.lines, 6] : [body.triangles, 9];
  return [...body.faceOf.keys()]
    .filter((k) => parts.has(body.faceOf[k]))
    .filter((_, k, all) => k % Math.ceil(all.length / MOST_TRIED) === 0)
    .map((k) => unpackPoints(source.subarray(stride * k, stride * (k + 1))));
}

/** The weights of the middles of the parts that a facet is cut into, `count` along each side. */
function middles(corners: number, count: number): number[][] {
  const along = range(count).map((k) => (k + 1 / corners) / count);
  return corners === 2
    ? along.map((t) => [1 - t, t])
    : along.flatMap((s) => along.filter((t) => s + t < 1).map((t) => [1 - s - t, s, t]));
}

/** About evenly spread over a face, or over the whole surface of a body. */
export function spotsOn(preview: Preview, body: BodyPreview, face?: string): SurfaceSpot[] {
  const isPlanar = preview.space !== '3d';
  const facets = facetsOf(body, face, isPlanar);
  if (!facets.length) return [];
  const [ofModel, ofFace] = ACROSS[isPlanar ? 'planar' : 'spatial'];
  const bounds = boundsOf(facets.flat());
  const room = Math.min(diagonalOf(preview.bounds) / ofModel, diagonalOf(bounds) / ofFace);
  const candidates = facets.flatMap((corners) => {
    const [a, b, c] = corners;
    const normal = cross(sub(b, a), isPlanar ? AXES[2] : sub(c, a));
    const count = Math.ceil(((isPlanar ? 16 : 6) * diagonalOf(boundsOf(corners))) / room);
    return norm(normal)
      ? middles(corners.length, count).map((weights) => ({
          at: combination(corners, weights),
          normal: unit(normal),
          room,
        }))
      : [];
  });
  // Those come first that are nearest to the middles of a grid's cells, so that a flat face gets even rows.
  const cells = extentOf(bounds).map((length) => length / Math.max(1, Math.round(length / room)));
  const offGrid = ({ at }: SurfaceSpot): number =>
    Math.hypot(...cells.map((cell, k) => (cell ? ((at[k] - bounds.min[k]) % cell) - cell / 2 : 0)));
  const ranked = candidates.map((spot) => ({ spot, gap: offGrid(spot) })).sort((p, q) => p.gap - q.gap);
  const spots: SurfaceSpot[] = [];
  for (const { spot } of ranked)
    if (spots.length < MOST_SPOTS && spots.every(({ at }) => distance(at, spot.at) >= 0.75 * room))
      spots.push(spot);
  return spots;
}
