/**
 * The Voronoi cells of a triangulation's vertices, cut off at the facets, whose curves they keep. A polygon is held as
 * the fan of triangles about its seed, which serves for its integrals, for finding points in it, and for drawing.
 */
import { append, Partition } from '../../algebra/collections';
import { cross, distance, sub, type Vec3 } from '../../geometry/vec3';
import { edgeKey, edgesOf, type Mesh, type Simplex } from '../../mesh/mesh';
import { splitEdges } from '../../mesh/refine';
import { SimplexMap } from '../../mesh/simplex-map';
import { Subdivision } from '../../mesh/subdivision';

export interface PolygonMesh {
  mesh: Mesh;
  /** By cell, the number of the polygon that it is part of; −1 for a cell that stands alone. */
  polygons: Int32Array;
}

/** The least barycentric coordinate of a corner of the polygons. It keeps their edges from getting short. */
const MARGIN = { straight: 0.1, curved: 0.25 };

/** The circumcentre, moved towards the centroid if it lies near an edge or beyond one. */
function centreOf(map: SimplexMap): Vec3 {
  const squares = map.corners.map(
    (_, k, corners) => distance(corners[(k + 1) % 3], corners[(k + 2) % 3]) ** 2,
  );
  const total = squares[0] + squares[1] + squares[2];
  const products = squares.map((square) => square * (total - 2 * square));
  const offsets = products.map((product) => product / (products[0] + products[1] + products[2]) - 1 / 3);
  const reach = Math.min(
    1,
    (1 / 3 - MARGIN[map.curved ? 'curved' : 'straight']) / Math.max(1e-9, -Math.min(...offsets)),
  );
  return map.at(offsets.map((offset) => 1 / 3 + reach * offset));
}

/** Whether the segment from p to q crosses that from a to b well away from its ends. */
function crossesMiddle([a, b, p, q]: Vec3[]): boolean {
  const t = cross(sub(p, a), sub(q, p))[2] / cross(sub(b, a), sub(q, p))[2];
  return t > 0.15 && t < 0.85;
}

/** The polygons halve their facets, and so the triangles of other regions that lie at those. */
export function voronoiCells(start: Mesh, isPolygonal: (region: number) => boolean): PolygonMesh {
  const [triangles, others] = [true, false].map((wanted) =>
    start.cells.filter(({ tag }) => isPolygonal(tag) === wanted),
  );
  const around = new Map<number, number[]>();
  triangles.forEach(({ corners }, triangle) =>
    edgesOf(corners).forEach((key, k) => append(around, key, 3 * triangle + k)),
  );
  const walls = new Set(
    start.facets.flatMap(({ corners }) => edgesOf(corners)).filter((key) => around.has(key)),
  );
  const rest = { ...start, cells: others };
  const subdivision = new Subdivision(rest, true);
  const mesh = splitEdges(rest, walls, subdivision);
  const { points } = subdivision;
  const centres = triangles.map(({ corners }) => points.push(centreOf(new SimplexMap(start, corners))) - 1);
  // A seed is a corner of a triangle, by 3·triangle + place; those of one vertex join up unless a facet parts them.
  const [seeds, fans] = [new Partition(3 * triangles.length), [] as (Simplex & { seed: number })[]];
  for (const uses of around.values()) {
    const owners = uses.map((use) => Math.floor(use / 3));
    const { corners } = triangles[owners[0]];
    const ends = [corners[uses[0] % 3], corners[(uses[0] + 1) % 3]];
    const [isWall, between] = [walls.has(edgeKey(ends[0], ends[1])), owners.map((owner) => centres[owner])];
    const isDirect = !isWall && crossesMiddle([...ends, ...between].map((vertex) => points[vertex]));
    for (const vertex of ends) {
      const own = owners.map((owner) => 3 * owner + triangles[owner].corners.indexOf(vertex));
      if (!isWall) seeds.join(own);
      const sides = isDirect
        ? [between]
        : between.map((centre) => [centre, subdivision.vertexOn(ends[0], ends[1])]);
      sides.forEach((side, k) =>
        fans.push({ corners: [vertex, ...side], tag: triangles[owners[k]].tag, seed: own[k] }),
      );
    }
  }
  return {
    mesh: { ...mesh, cells: [...mesh.cells, ...fans.map(({ corners, tag }) => ({ corners, tag }))] },
    polygons: Int32Array.from([...mesh.cells.map(() => -1), ...fans.map(({ seed }) => seeds.find(seed))]),
  };
}
