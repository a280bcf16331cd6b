import { append, bestBy, sum } from '../algebra/collections';
import { distance } from '../geometry/vec3';
import { edgeEnds, edgeKey, edgeLength, edgesOf, sidesOf, type Mesh } from './mesh';
import { Subdivision } from './subdivision';

/** Halves every edge: two segments, four triangles, or eight tetrahedra about the shortest inner diagonal. */
export function redChildren(corners: number[], subdivision: Subdivision): number[][] {
  const middle = (i: number, j: number): number =>
    i === j ? corners[i] : subdivision.vertexOn(corners[i], corners[j]);
  const atCorners = corners.map((_, i) => corners.map((__, j) => middle(i, j)));
  if (corners.length === 2) return atCorners;
  if (corners.length === 3) return [...atCorners, [middle(0, 1), middle(1, 2), middle(2, 0)]];
  const [a, b, c, d] = bestBy(
    [
      [0, 1, 2, 3],
      [0, 2, 1, 3],
      [0, 3, 1, 2],
    ],
    ([i, j, k, l]) => -distance(subdivision.points[middle(i, j)], subdivision.points[middle(k, l)]),
  )!;
  const ring = [middle(a, c), middle(c, b), middle(b, d), middle(d, a)];
  return [...atCorners, ...ring.map((vertex, k) => [middle(a, b), middle(c, d), vertex, ring[(k + 1) % 4]])];
}

export function refineUniformly(mesh: Mesh): Mesh {
  const subdivision = new Subdivision(mesh, true);
  return subdivision.finish((corners) => redChildren(corners, subdivision));
}

/** Halves the facets' edges as they are shaped, and leaves the cells whole. */
export function halvedFacets(mesh: Mesh): Mesh {
  const subdivision = new Subdivision(mesh, false);
  return subdivision.finish((corners) =>
    corners.length > mesh.dimension ? [corners] : redChildren(corners, subdivision),
  );
}

/** Orders edges from the longest. Round-off must not break ties, or a shifted model would get another mesh. */
function byLength(mesh: Mesh): (a: number, b: number) => number {
  const rounded = (key: number): number => Math.fround(edgeLength(mesh, key) * 1.0123456789);
  return (a, b) => rounded(b) - rounded(a) || a - b;
}

/** Adds the longest edge of every triangle that has a marked one, which keeps angles bounded (Rivara 1984). */
function closed(mesh: Mesh, marked: Iterable<number>): Set<number> {
  const order = byLength(mesh);
  const longerNeighbours = new Map<number, number[]>();
  for (const { corners } of [...mesh.facets, ...mesh.cells]) {
    for (const triangle of corners.length === 4 ? sidesOf(corners) : [corners]) {
      const [longest, ...others] = edgesOf(triangle).sort(order);
      for (const key of others) append(longerNeighbours, key, longest);
    }
  }
  const edges = new Set(marked);
  for (const key of edges) longerNeighbours.get(key)?.forEach((longest) => edges.add(longest));
  return edges;
}

/** Halves these edges, the longest first. One order for all simplices keeps the mesh conforming (Plaza and Carey 2000). */
export function splitEdges(mesh: Mesh, edges: ReadonlySet<number>, subdivision: Subdivision): Mesh {
  const order = byLength(mesh);
  const hasTetrahedra = mesh.dimension === 3 && mesh.cells.length > 0;
  return subdivision.finish((corners) => {
    const split = edgesOf(corners).filter((key) => edges.has(key));
    if (split.length === 3 && !hasTetrahedra) return redChildren(corners, subdivision);
    let children = [corners];
    for (const [a, b] of split.sort(order).map(edgeEnds)) {
      const middle = subdivision.vertexOn(a, b);
      const replaced = (child: number[], end: number): number[] =>
        child.map((corner) => (corner === end ? middle : corner));
      children = children.flatMap((child) =>
        child.includes(a) && child.includes(b) ? [replaced(child, a), replaced(child, b)] : [child],
      );
    }
    return children;
  });
}

/** Halves these edges, and as many others as it takes. */
export function halveEdges(mesh: Mesh, marked: Iterable<number>): Mesh {
  return splitEdges(mesh, closed(mesh, marked), new Subdivision(mesh, true));
}

/** The fewest elements that hold this share of the error (Dörfler 1996), and those that tie with the last. */
export function bulk(errors: number[], share: number): number[] {
  const sorted = errors.toSorted((a, b) => b - a);
  let [left, threshold] = [share * sum(errors), Infinity];
  for (let k = 0; left > 0 && k < sorted.length; k++) [left, threshold] = [left - sorted[k], sorted[k]];
  return [...errors.keys()].filter((index) => errors[index] > 0 && errors[index] >= 0.9 * threshold);
}

/** Halves the long edges of these simplices, and as many others as it takes. */
export function refineLocally(mesh: Mesh, simplices: Iterable<readonly number[]>): Mesh {
  const marked = [...simplices].flatMap((corners) => {
    const keys = edgesOf(corners);
    const longest = Math.max(...keys.map((key) => edgeLength(mesh, key)));
    return keys.filter((key) => edgeLength(mesh, key) > 0.6 * longest);
  });
  return halveEdges(mesh, marked);
}

/** Halves edges until none is longer than its face or region allows. */
export function refineToSize(
  start: Mesh,
  sizeOfFace: (face: number) => number,
  sizeOfRegion: (region: number) => number,
): Mesh {
  for (let mesh = start; ;) {
    const tooLong = (corners: number[], size: number): number[] =>
      edgesOf(corners).filter((key) => edgeLength(mesh, key) > size * (1 + 1e-6));
    const marked = [
      ...mesh.facets.flatMap(({ corners, tag }) => tooLong(corners, sizeOfFace(tag))),
      ...mesh.cells.flatMap(({ corners, tag }) => tooLong(corners, sizeOfRegion(tag))),
    ];
    if (!marked.length) return mesh;
    mesh = halveEdges(mesh, marked);
  }
}

/** Cuts segments at the given parameters, by the key of their edge and from its lower end. */
export function cutSegments(mesh: Mesh, cuts: ReadonlyMap<number, number[]>): Mesh {
  const subdivision = new Subdivision(mesh, true);
  return subdivision.finish((corners) => {
    const key = edgeKey(corners[0], corners[1]);
    const [a, b] = edgeEnds(key);
    const chain = [a, ...(cuts.get(key) ?? []).map((t) => subdivision.vertexOn(a, b, t)), b];
    return chain.slice(1).map((to, k) => [chain[k], to]);
  });
}
