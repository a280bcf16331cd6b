/** Makes a slice's grid as fine as the cells that it runs through, so that it misses no layer that the mesh resolves. */
import { remembered } from '../../algebra/collections';
import { distance, midpoint, type Vec3 } from '../../geometry/vec3';
import { edgeKey } from '../../mesh/mesh';

/** Each halves the area of the triangles that are too coarse. */
const MOST_ROUNDS = 8;

/**
 * Newest-vertex bisection, which leaves no hanging points. A triangle's first two corners span its longest side, and it
 * is halved while that is longer than the detail at one of its corners. It adds to `points` until they are `most`.
 */
export function refinedTo(
  detailAt: (points: readonly Vec3[]) => number[],
  points: Vec3[],
  start: number[][],
  most: number,
): number[][] {
  let [triangles, details] = [start, [] as number[]];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    details = details.concat(detailAt(points.slice(details.length)));
    const marked = new Set<number>();
    for (const [a, b, c] of triangles)
      if (distance(points[a], points[b]) > Math.min(details[a], details[b], details[c]))
        marked.add(edgeKey(a, b));
    for (let before = 0; marked.size > before;) {
      before = marked.size;
      for (const [a, b, c] of triangles)
        if (marked.has(edgeKey(b, c)) || marked.has(edgeKey(c, a))) marked.add(edgeKey(a, b));
    }
    if (!marked.size || points.length + marked.size > most) break;
    const middles = new Map<number, number>();
    const halved = (corners: number[]): number[][] => {
      const [a, b, c] = corners;
      if (!marked.has(edgeKey(a, b))) return [corners];
      const middle = remembered(
        middles,
        edgeKey(a, b),
        () => points.push(midpoint(points[a], points[b])) - 1,
      );
      return [...halved([c, a, middle]), ...halved([b, c, middle])];
    };
    triangles = triangles.flatMap(halved);
  }
  return triangles;
}
