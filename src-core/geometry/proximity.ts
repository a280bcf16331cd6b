/** Closest points and crossings of straight segments and flat triangles. */
import { combination, cross, distance, dot, lerp, sub, type Vec3 } from './vec3';

const clamped = (top: number, bottom: number): number =>
  bottom > 0 ? Math.min(1, Math.max(0, top / bottom)) : 0;

export function closestOnSegment(point: Vec3, from: Vec3, to: Vec3): number {
  const along = sub(to, from);
  return clamped(dot(sub(point, from), along), dot(along, along));
}

export function distanceToSegment(point: Vec3, from: Vec3, to: Vec3): number {
  return distance(point, lerp(from, to, closestOnSegment(point, from, to)));
}

/** Barycentric coordinates of the closest point of a segment or a triangle. */
export function closestOnSimplex(point: Vec3, corners: readonly Vec3[]): number[] {
  const [a, b, c] = corners;
  if (corners.length === 2) {
    const t = closestOnSegment(point, a, b);
    return [1 - t, t];
  }
  const normal = cross(sub(b, a), sub(c, a));
  const area = (p: Vec3, q: Vec3): number =>
    dot(normal, cross(sub(q, p), sub(point, p))) / dot(normal, normal);
  const inPlane = [area(b, c), area(c, a), area(a, b)];
  let [best, least] = [inPlane, Infinity];
  for (let k = 0; k < 3; k++) {
    if (inPlane[k] >= 0) continue;
    const [i, j] = [(k + 1) % 3, (k + 2) % 3];
    const t = closestOnSegment(point, corners[i], corners[j]);
    const gap = distance(point, lerp(corners[i], corners[j], t));
    if (gap < least) [best, least] = [[0, 1, 2].map((n) => (n === i ? 1 - t : n === j ? t : 0)), gap];
  }
  return best;
}

/** The parameters of the closest points of the segments ab and cd, and their distance. */
export function betweenSegments(
  a: Vec3,
  b: Vec3,
  c: Vec3,
  d: Vec3,
): { s: number; t: number; distance: number } {
  const [u, v, w] = [sub(b, a), sub(d, c), sub(c, a)];
  const normal = cross(u, v);
  const t = closestOnSegment(lerp(a, b, clamped(dot(cross(w, v), normal), dot(normal, normal))), c, d);
  const s = closestOnSegment(lerp(c, d, t), a, b);
  return { s, t, distance: distance(lerp(a, b, s), lerp(c, d, t)) };
}

/** Where origin + t·direction meets a triangle's plane, and how far inside it: the least barycentric coordinate. */
export function piercing(
  origin: Vec3,
  direction: Vec3,
  [a, b, c]: readonly Vec3[],
): { t: number; inside: number } {
  const [first, second, offset] = [sub(b, a), sub(c, a), sub(origin, a)];
  const [p, q] = [cross(direction, second), cross(offset, first)];
  const factor = 1 / dot(first, p);
  const [u, v] = [dot(offset, p) * factor, dot(direction, q) * factor];
  return { t: dot(second, q) * factor, inside: Math.min(u, v, 1 - u - v) };
}

export function betweenTriangles(first: readonly Vec3[], second: readonly Vec3[]): number {
  let least = Infinity;
  for (const [own, other] of [
    [first, second],
    [second, first],
  ]) {
    for (let k = 0; k < 3; k++) {
      const [from, to] = [own[k], own[(k + 1) % 3]];
      const { t, inside } = piercing(from, sub(to, from), other);
      const crossing = t >= 0 && t <= 1 && inside >= 0 ? lerp(from, to, t) : from;
      for (const point of crossing === from ? [from] : [from, crossing]) {
        least = Math.min(least, distance(point, combination(other, closestOnSimplex(point, other))));
      }
      for (let n = 0; n < 3 && own === first; n++) {
        least = Math.min(least, betweenSegments(from, to, other[n], other[(n + 1) % 3]).distance);
      }
    }
  }
  return least;
}
