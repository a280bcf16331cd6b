/** A mesh file as simplices on shared vertices. */
import { remembered } from '../../algebra/collections';
import { FormatError } from '../../formats/byte-reader';
import type { ElementBlock, FileGroup, MeshFile } from '../../formats/mesh-file';
import { boundsOf, centerOf, diagonalOf, extentOf } from '../../geometry/bounds';
import { combination, sub, unpackPoints, type Vec3 } from '../../geometry/vec3';
import { Welder } from '../../geometry/welder';
import { bendEdge, edgeKey, EDGES, simplexKey } from '../../mesh/mesh';

export interface FileSimplex {
  corners: number[];
  groups: number[];
}

export interface WeldedFile {
  /** About `center`, in the file's unit. */
  points: Vec3[];
  center: Vec3;
  bulges: Map<number, Vec3>;
  /** By dimension. */
  simplices: FileSimplex[][];
  groups: FileGroup[];
  notes: string[];
}

const DIMENSIONS = { point: 0, line: 1, triangle: 2, quadrilateral: 2, tetrahedron: 3 };

/** Each simplex of an element, as its nodes. A quadrilateral is cut along the diagonal from its first corner. */
function simplicesOf(kind: ElementBlock['kind'], nodes: Vec3[]): Vec3[][] {
  if (kind !== 'quadrilateral') return [nodes];
  const [a, b, c, d, ab, bc, cd, da] = nodes;
  if (!ab)
    return [
      [a, b, c],
      [a, c, d],
    ];
  const middle = nodes[8] ?? combination(nodes, [-0.25, -0.25, -0.25, -0.25, 0.5, 0.5, 0.5, 0.5]);
  return [
    [a, b, c, ab, bc, middle],
    [a, c, d, middle, cd, da],
  ];
}

export function isPlanarFile(file: MeshFile): boolean {
  const bounds = boundsOf(unpackPoints(file.points));
  return extentOf(bounds)[2] <= 1e-9 * diagonalOf(bounds);
}

export function weldFile(file: MeshFile, dimension: number): WeldedFile {
  const raw = unpackPoints(file.points);
  const bounds = boundsOf(raw);
  const [middle, size] = [centerOf(bounds), diagonalOf(bounds)];
  if (!(size > 1e-30 && size < 1e30)) throw new FormatError(`its size of ${size} is out of range`);
  if (dimension === 2 && !isPlanarFile(file))
    throw new FormatError('it does not lie in a plane of constant z, as a planar shape must');
  const center: Vec3 = dimension === 2 ? [middle[0], middle[1], 0] : middle;
  const local = raw.map((point) => sub(dimension === 2 ? [point[0], point[1], 0] : point, center));
  // STL repeats each vertex, in single precision.
  const welder = new Welder(size * (file.format.startsWith('STL') ? 1e-6 : 1e-9));
  const welded: WeldedFile = {
    points: welder.points,
    center,
    bulges: new Map(),
    simplices: [[], [], [], []],
    groups: file.groups,
    notes: [],
  };
  const [indices, seen] = [new Map<Vec3, number>(), new Map<string, FileSimplex>()];
  let [collapsed, repeated] = [0, 0];
  for (const { kind, nodes, nodesPerElement, groups } of file.blocks) {
    const count = DIMENSIONS[kind] + 1;
    for (let start = 0; start < nodes.length && count > 1; start += nodesPerElement) {
      for (const own of simplicesOf(
        kind,
        Array.from(nodes.subarray(start, start + nodesPerElement), (node) => local[node]),
      )) {
        const corners = own
          .slice(0, count)
          .map((point) => remembered(indices, point, () => welder.add(point)));
        const twin = seen.get(simplexKey(corners));
        if (new Set(corners).size < count) collapsed++;
        else if (twin) [twin.groups, repeated] = [[...new Set([...twin.groups, ...groups])], repeated + 1];
        else {
          const simplex = { corners, groups };
          seen.set(simplexKey(corners), simplex);
          welded.simplices[count - 1].push(simplex);
          if (own.length > count)
            EDGES[count].forEach(([i, j], k) =>
              bendEdge(welded, edgeKey(corners[i], corners[j]), own[count + k]),
            );
        }
      }
    }
  }
  if (indices.size > welder.points.length)
    welded.notes.push(`Welded ${indices.size} corners into ${welder.points.length} vertices.`);
  if (collapsed) welded.notes.push(`Dropped ${collapsed} elements whose corners coincide.`);
  if (repeated) welded.notes.push(`Dropped ${repeated} repeated elements.`);
  if (file.blocks.some(({ kind }) => kind === 'quadrilateral'))
    welded.notes.push('Cut each quadrilateral into two triangles.');
  return welded;
}
