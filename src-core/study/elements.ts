/** A mesh's elements as they are solved: polygons without their fans, and edges with their curves. */
import { range } from '../algebra/collections';
import { packPoints } from '../geometry/vec3';
import { edgeEnds, edgesOf, type Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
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

/** Those of the facets, and in the plane those of the cells. `polygons` tells, by cell, which one it is part of, or −1. */
export function elementEdges({ dimension, facets, cells }: Mesh, polygons?: Int32Array): Set<number> {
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
  return keys;
}
