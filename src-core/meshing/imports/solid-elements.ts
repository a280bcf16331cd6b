/** Hexahedra, prisms and pyramids as tetrahedra that conform with their neighbours'. */
import { bestBy, sum } from '../../algebra/collections';
import type { ElementKind } from '../../formats/mesh-file';
import { combination, cross, distance, dot, sub, type Vec3 } from '../../geometry/vec3';
import { edgeEnds, edgeKey } from '../../mesh/mesh';

/** By Gmsh's numbers of the corners, all turning the same way as seen from outside. */
const FACES = {
  hexahedron: [
    [0, 3, 2, 1],
    [0, 1, 5, 4],
    [0, 4, 7, 3],
    [1, 2, 6, 5],
    [2, 3, 7, 6],
    [4, 5, 6, 7],
  ],
  prism: [
    [0, 2, 1],
    [3, 4, 5],
    [0, 1, 4, 3],
    [0, 3, 5, 2],
    [1, 2, 5, 4],
  ],
  pyramid: [
    [0, 1, 4],
    [3, 0, 4],
    [1, 2, 4],
    [2, 3, 4],
    [0, 3, 2, 1],
  ],
};

export type SolidKind = keyof typeof FACES;

export const isSolidKind = (kind: ElementKind): kind is SolidKind => kind in FACES;

/** The middle of a quadrilateral with eight nodes is this combination of them. */
export const MIDDLE_WEIGHTS = [-0.25, -0.25, -0.25, -0.25, 0.5, 0.5, 0.5, 0.5];

const sidesAround = (face: number[]): number[] =>
  face.map((corner, k) => edgeKey(corner, face[(k + 1) % face.length]));

/** From its lowest vertex, on which the elements on both sides agree. */
function fromLowest(face: number[]): number[] {
  const first = face.indexOf(Math.min(...face));
  return [...face.slice(first), ...face.slice(0, first)];
}

export interface SolidElement {
  tetrahedra: number[][];
  /** The node of each curved edge, by its key. */
  nodes: [key: number, node: Vec3][];
  /** The diagonals of its quadrilaterals that it is not cut along. */
  uncut: number[];
}

/** Gmsh lists the nodes of the edges in the order of their ends' numbers, and then those of the faces. */
function curvedEdges(kind: SolidKind, vertices: number[], places: Vec3[]): SolidElement['nodes'] {
  const edges = [...new Set(FACES[kind].flatMap(sidesAround))].sort((a, b) => a - b);
  const nodeOn = (key: number): Vec3 => places[vertices.length + edges.indexOf(key)];
  const others = places.slice(vertices.length + edges.length);
  const diagonals = FACES[kind]
    .filter((face) => face.length === 4)
    .map((face): [number, Vec3] => {
      const implied = combination(
        [...face.map((k) => places[k]), ...sidesAround(face).map(nodeOn)],
        MIDDLE_WEIGHTS,
      );
      const [a, , c] = fromLowest(face.map((k) => vertices[k]));
      return [edgeKey(a, c), bestBy(others, (node) => -distance(node, implied)) ?? implied];
    });
  const alongEdges = edges.map((key): [number, Vec3] => {
    const [a, b] = edgeEnds(key);
    return [edgeKey(vertices[a], vertices[b]), nodeOn(key)];
  });
  return [...alongEdges, ...diagonals].filter(([key]) => new Set(edgeEnds(key)).size === 2);
}

/** Of the mean volume. A warped element would have a thinner tetrahedron at its lowest vertex. */
const LEAST_SHARE = 0.2;

/**
 * A cone from the lowest vertex over the other faces (Dompierre, Labbé, Vallet and Camarero 1999), or else from a new
 * vertex in the middle. `places` are those of its nodes, and `vertexOf` welds one.
 */
export function solidElement(
  kind: SolidKind,
  places: Vec3[],
  { points, vertexOf }: { points: readonly Vec3[]; vertexOf(node: number | Vec3): number },
): SolidElement {
  const vertices = places.slice(0, new Set(FACES[kind].flat()).size).map((_, k) => vertexOf(k));
  const faces = FACES[kind].map((face) => fromLowest([...new Set(face.map((k) => vertices[k]))]));
  const triangles = faces.flatMap((face) => face.slice(2).map((last, k) => [face[0], face[k + 1], last]));
  const coneFrom = (apex: number): number[][] =>
    triangles.filter((triangle) => !triangle.includes(apex)).map((triangle) => [apex, ...triangle]);
  const cone = coneFrom(Math.min(...vertices));
  const volumes = cone.map(([apex, ...others]) => {
    const [u, v, w] = others.map((corner) => sub(points[corner], points[apex]));
    return dot(cross(u, v), w);
  });
  const isSound = volumes.every((volume) => (volume * volumes.length) / sum(volumes) > LEAST_SHARE);
  const middle = (): Vec3 =>
    combination(
      places.slice(0, vertices.length),
      vertices.map(() => 1 / vertices.length),
    );
  return {
    tetrahedra: isSound ? cone : coneFrom(vertexOf(middle())),
    nodes: places.length > vertices.length ? curvedEdges(kind, vertices, places) : [],
    uncut: faces.filter((face) => face.length === 4).map(([, b, , d]) => edgeKey(b, d)),
  };
}
