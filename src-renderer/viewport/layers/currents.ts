/** Arrows of a current on the surfaces of bodies in 3D. */
import type { Object3D, Plane } from 'three';
import { largest, range } from '../../../src-core/algebra/collections';
import { boundsOf, extentOf } from '../../../src-core/geometry/bounds';
import {
  combination,
  cross,
  distance,
  dot,
  norm,
  step,
  sub,
  unit,
  unpackPoints,
  type Vec3,
} from '../../../src-core/geometry/vec3';
import type { FieldGrid } from '../../../src-core/project/field-grid';
import { shownField } from '../../../src-core/project/wave-look';
import type { ColourMap } from '../colour-scale';
import type { Frame } from '../frame';
import { arrowHead, arrowLook, ARROWS_ACROSS } from './fields';
import { lines } from './parts';

/** A current below this share of the strongest gets no arrow. */
const WEAKEST = 0.02;
const MOST_PARTS = 8;

interface Spot {
  point: Vec3;
  normal: Vec3;
  corners: number[];
  weights: number[];
  gap: number;
}

/** In each box of a grid, and for each way that the surface faces there, the point that is nearest to its middle. */
function spotsOn(points: readonly Vec3[], cells: readonly number[], origin: Vec3, spacing: number): Spot[] {
  const nearest = new Map<string, Spot>();
  for (let first = 0; first < cells.length; first += 3) {
    const corners = cells.slice(first, first + 3);
    const [a, b, c] = corners.map((corner) => points[corner]);
    const normal = unit(cross(sub(b, a), sub(c, a)));
    const facing = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
    if (facing < 0) continue;
    const parts = Math.min(MOST_PARTS, Math.ceil((4 * Math.max(distance(a, b), distance(a, c))) / spacing));
    for (const i of range(parts))
      for (const j of range(parts - i)) {
        const [u, v] = [(i + 1 / 3) / parts, (j + 1 / 3) / parts];
        const weights = [1 - u - v, u, v];
        const point = combination([a, b, c], weights);
        const place = sub(point, origin).map((offset) => offset / spacing);
        const key = [facing, normal[facing] > 0, ...place.map((along) => Math.floor(along + 1e-6))].join();
        const gap = Math.hypot(...place.map((along, k) => (k === facing ? 0 : (along % 1) - 0.5)));
        if (gap < (nearest.get(key)?.gap ?? 0.4)) nearest.set(key, { point, normal, corners, weights, gap });
      }
  }
  return [...nearest.values()];
}

/** All of one length. Each is drawn a little to both sides of its surface, of which the body hides one. */
export function currentArrows(
  grid: FieldGrid,
  cells: readonly number[],
  field: string,
  frame: Frame,
  { phase, colours, clip }: { phase?: number; colours?: ColourMap; clip: Plane[] },
): Object3D[] {
  const given = grid.fields.find(({ name }) => name === field);
  if (!given) return [];
  const [points, vectors] = [unpackPoints(grid.points), unpackPoints(shownField(given, { phase }).values)];
  const bounds = boundsOf(points);
  const spacing = Math.max(...extentOf(bounds)) / ARROWS_ACROSS;
  const arrows = spotsOn(points, cells, bounds.min, spacing).map(({ point, normal, corners, weights }) => {
    const vector = combination(
      corners.map((corner) => vectors[corner]),
      weights,
    );
    return { point, normal, along: step(vector, -dot(vector, normal), normal) };
  });
  const strongest = largest(
    arrows.map(({ along }) => norm(along) || 0),
    0,
  );
  const ends = arrows.flatMap(({ point, normal, along }) =>
    (norm(along) > WEAKEST * strongest ? [1, -1] : []).flatMap((side) => {
      const middle = step(point, 0.03 * side * spacing, normal);
      const [tail, tip] = [-0.35, 0.35].map((t) => step(middle, t * spacing, unit(along)));
      return [...tail, ...tip, ...arrowHead(tip, unit(along), normal, 0.28 * spacing)];
    }),
  );
  return lines(ends, frame, { ...arrowLook(colours), clip });
}
