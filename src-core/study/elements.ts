/** A mesh's elements as they are solved: polygons without their fans, and edges with their curves. */
import { append, groupBy, range } from '../algebra/collections';
import { angleBetween, packPoints } from '../geometry/vec3';
import type { Location } from '../mesh/locate';
import { edgeEnds, edgesOf, sidesOf, simplexKey, type Mesh, type Simplex } from '../mesh/mesh';
import { polyhedraOf } from '../mesh/polyhedra';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { toProject, type Scaling } from '../meshing/scene';

/** Straight pieces of a curved edge, by dimension. */
const PIECES = [0, 0, 8, 3];

/** x, y, z of both ends of each piece of these edges. */
export function edgePieces(mesh: Mesh, keys: Iterable<number>, scaling: Scaling): Float64Array {
  return packPoints(
    [...keys].flatMap((key) => {
      const map = new SimplexMap(mesh, edgeEnds(key));
      const count = map.curved ? PIECES[mesh.dimension] : 1;
      return range(2 * count)
        .map((k) => Math.ceil(k / 2) / count)
        .map((t) => toProject(scaling, map.at([1 - t, t])));
    }),
  );
}

/** Both ends of each of `count` pieces of the edges that these simplices have. Such edges are taken out of `keys`. */
export function takeEdgePieces(simplices: readonly Simplex[], keys: Set<number>, count: number): Location[] {
  return simplices.flatMap(({ corners }, index) =>
    edgesOf(corners)
      .filter((key) => keys.delete(key))
      .flatMap((key) => {
        const [from, to] = edgeEnds(key);
        return range(2 * count)
          .map((k) => Math.ceil(k / 2) / count)
          .map((t) => ({
            index,
            weights: corners.map((own) => (own === from ? 1 - t : own === to ? t : 0)),
          }));
      }),
  );
}

/** In radians. Triangles that meet at less are drawn as one face. */
const LEAST_CREASE = 0.35;

/** Of each polyhedron, with one of its cells: the edges between its faces, and those that only cut a face into triangles. */
export function polyhedronEdges(
  mesh: Mesh,
  polygons: Int32Array,
): { cell: number; edges: number[]; diagonals: number[] }[] {
  const beside = new Map<string, (number | string)[]>();
  for (const { corners, tag } of mesh.facets) append(beside, simplexKey(corners), `face ${tag}`);
  mesh.cells.forEach(({ corners }, cell) => {
    for (const side of sidesOf(corners))
      append(beside, simplexKey(side), polygons[cell] < 0 ? -1 - cell : polygons[cell]);
  });
  return polyhedraOf(mesh, polygons).map(({ parts: [cell], triangles }) => {
    const sides = triangles.flatMap((corners) => {
      const normal = new SimplexMap(mesh, corners).normal(centroid(3));
      const between = beside.get(simplexKey(corners))!.map(String).sort().join();
      return edgesOf(corners).map((key) => ({ key, normal, between }));
    });
    const [edges, diagonals]: number[][] = [[], []];
    for (const [key, [a, b]] of groupBy(sides, (side) => side.key))
      (a.between === b.between && angleBetween(a.normal, b.normal) < LEAST_CREASE ? diagonals : edges).push(
        key,
      );
    return { cell, edges, diagonals };
  });
}

/** Those of the facets, and in the plane those of the cells. `polygons` tells, by cell, which one it is part of, or −1. */
export function elementEdges(mesh: Mesh, polygons?: Int32Array): Set<number> {
  const { dimension, facets, cells } = mesh;
  const [keys, owners] = [
    new Set(facets.flatMap(({ corners }) => edgesOf(corners))),
    new Map<number, number>(),
  ];
  (dimension === 2 ? cells : []).forEach(({ corners }, cell) => {
    const polygon = polygons?.[cell] ?? -1;
    for (const key of edgesOf(corners)) {
      if (polygon >= 0 && owners.get(key) === polygon) owners.delete(key);
      else owners.set(key, polygon);
    }
  });
  for (const key of owners.keys()) keys.add(key);
  if (dimension === 3 && polygons)
    for (const { diagonals } of polyhedronEdges(mesh, polygons))
      for (const key of diagonals) keys.delete(key);
  return keys;
}
