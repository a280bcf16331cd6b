/** Simplices with names, as the content of a mesh file. */
import { groupBy, remembered } from '../algebra/collections';
import { cross, dot, packPoints, sub, AXES, type Vec3 } from '../geometry/vec3';
import { edgeNode, edgesOf, flipped, type Geometry } from '../mesh/mesh';
import type { ElementBlock, ElementKind, FileGroup, MeshFile } from './mesh-file';

export interface NamedSimplex {
  corners: number[];
  names: readonly string[];
  /** The number of the one that a cell is part of; negative for none. */
  polyhedron?: number;
}

const KINDS: ElementKind[] = ['point', 'line', 'triangle', 'tetrahedron'];

/** Other programs want cells with a positive Jacobian. */
function positive({ points }: Geometry, cell: NamedSimplex): NamedSimplex {
  const [u, v, w = AXES[2]] = cell.corners
    .slice(1)
    .map((corner) => sub(points[corner], points[cell.corners[0]]));
  return dot(cross(u, v), w) < 0 ? { ...cell, corners: flipped(cell.corners) } : cell;
}

/** Names become groups. If any edge is curved, all elements are of second order. `place` maps points to the file's. */
export function meshFileOf(
  geometry: Geometry,
  facets: readonly NamedSimplex[],
  cells: readonly NamedSimplex[],
  place: (point: Vec3) => Vec3,
): MeshFile {
  const simplices = [...facets, ...cells.map((cell) => positive(geometry, cell))];
  const isCurved = simplices.some(({ corners }) => edgesOf(corners).some((key) => geometry.bulges.has(key)));
  const points: Vec3[] = [];
  const [atVertex, onEdge] = [new Map<number, number>(), new Map<number, number>()];
  const nodesOf = ({ corners }: NamedSimplex): number[] => [
    ...corners.map((corner) =>
      remembered(atVertex, corner, () => points.push(place(geometry.points[corner])) - 1),
    ),
    ...(isCurved ? edgesOf(corners) : []).map((key) =>
      remembered(onEdge, key, () => points.push(place(edgeNode(geometry, key))) - 1),
    ),
  ];
  const groups: FileGroup[] = [];
  const groupIndices = new Map<string, number>();
  const alike = groupBy(simplices, ({ corners, names }) => JSON.stringify([corners.length, names]));
  const blocks = [...alike.values()].map((members): ElementBlock => {
    const dimension = (members[0].corners.length - 1) as FileGroup['dimension'];
    const nodes = Int32Array.from(members.flatMap(nodesOf));
    return {
      kind: KINDS[dimension],
      nodesPerElement: nodes.length / members.length,
      nodes,
      ...(members.some(({ polyhedron = -1 }) => polyhedron >= 0) && {
        polyhedra: Int32Array.from(members, ({ polyhedron = -1 }) => polyhedron),
      }),
      groups: [...new Set(members[0].names)].map((name) =>
        remembered(
          groupIndices,
          `${dimension} ${name}`,
          () => groups.push({ dimension, tag: groups.length + 1, name }) - 1,
        ),
      ),
    };
  });
  return { format: 'Outfield', points: packPoints(points), blocks, groups };
}
