/** A mesh file as simplices on shared vertices. */
import { FormatError } from '../../formats/byte-reader';
import { checkCount } from '../../formats/capacity';
import type { ElementBlock, FileGroup, MeshFile } from '../../formats/mesh-file';
import { boundsOf, centerOf, diagonalOf, extentOf, type Bounds } from '../../geometry/bounds';
import { add, combination, midpoint, type Vec3 } from '../../geometry/vec3';
import { Welder } from '../../geometry/welder';
import { bendEdge, edgeEnds, edgeKey, EDGES, edgesOf } from '../../mesh/mesh';
import { formatPoint } from '../../project/format-number';
import { SimplexSet } from './simplex-set';
import { isSolidKind, MIDDLE_WEIGHTS, solidElement, type SolidKind } from './solid-elements';

export interface FileSimplex {
  corners: number[];
  groups: number[];
  /** The number of the one that a tetrahedron is part of. */
  polyhedron?: number;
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

const DIMENSIONS = {
  point: 0,
  line: 1,
  triangle: 2,
  quadrilateral: 2,
  tetrahedron: 3,
  hexahedron: 3,
  prism: 3,
  pyramid: 3,
};

/** These formats repeat vertices, in single precision or with few digits. */
const ROUNDED = /^(STL|OBJ|PLY)/;

/** Each simplex of an element, as its nodes. A quadrilateral is cut along the diagonal from its first corner. */
function simplicesOf(kind: ElementBlock['kind'], nodes: number[]): number[][] {
  if (kind !== 'quadrilateral') return [nodes];
  const [a, b, c, d, ab, bc, cd, da, middle] = nodes;
  if (ab === undefined)
    return [
      [a, b, c],
      [a, c, d],
    ];
  return [
    [a, b, c, ab, bc, middle ?? IMPLIED_MIDDLE],
    [a, c, d, middle ?? IMPLIED_MIDDLE, cd, da],
  ];
}

/** Stands for the ninth node of a quadrilateral that has eight. */
const IMPLIED_MIDDLE = -1;

/** A quadrilateral's nodes, from its next corner on. */
const turned = (nodes: number[]): number[] =>
  nodes.map((node, k) => (k < 8 ? nodes[k - (k % 4) + ((k + 1) % 4)] : node));

function* pointsOf({ points }: MeshFile): Generator<Vec3> {
  for (let k = 0; k < points.length; k += 3) yield [points[k], points[k + 1], points[k + 2]];
}

export const boundsOfFile = (file: MeshFile): Bounds => boundsOf(pointsOf(file));

export function isPlanarFile(file: MeshFile): boolean {
  const bounds = boundsOfFile(file);
  return extentOf(bounds)[2] <= 1e-9 * diagonalOf(bounds);
}

export function weldFile(file: MeshFile, dimension: number): WeldedFile {
  const bounds = boundsOfFile(file);
  const [middle, size] = [centerOf(bounds), diagonalOf(bounds)];
  if (!(size > 1e-30 && size < 1e30)) throw new FormatError(`its size of ${size} is out of range`);
  if (dimension === 2 && !isPlanarFile(file))
    throw new FormatError('it does not lie in a plane of constant z, as a planar shape must');
  const center: Vec3 = dimension === 2 ? [middle[0], middle[1], 0] : middle;
  const local = (node: number): Vec3 => [
    file.points[3 * node] - center[0],
    file.points[3 * node + 1] - center[1],
    dimension === 2 ? 0 : file.points[3 * node + 2] - center[2],
  ];
  const welder = new Welder(size * (ROUNDED.test(file.format) ? 1e-6 : 1e-9));
  const welded: WeldedFile = {
    points: welder.points,
    center,
    bulges: new Map(),
    simplices: [[], [], [], []],
    groups: file.groups,
    notes: [...(file.notes ?? [])],
  };
  const vertices = new Int32Array(file.points.length / 3).fill(-1);
  const seen = new SimplexSet<FileSimplex>();
  let [used, collapsed, repeated] = [0, 0, 0];
  const vertexOf = (node: number): number => {
    if (vertices[node] < 0) [vertices[node], used] = [welder.add(local(node)), used + 1];
    return vertices[node];
  };
  const isNew = (simplex: FileSimplex): boolean => {
    const twin = seen.add(simplex);
    if (twin === simplex) welded.simplices[simplex.corners.length - 1].push(simplex);
    else [twin.groups, repeated] = [[...new Set([...twin.groups, ...simplex.groups])], repeated + 1];
    return twin === simplex;
  };
  const uncut = new Set<number>();
  let solids = 0;
  const addSolid = (kind: SolidKind, element: number[], groups: number[], given?: number): void => {
    const solid = solidElement(kind, element.map(local), {
      points: welder.points,
      vertexOf: (node) => (typeof node === 'number' ? vertexOf(element[node]) : welder.add(node)),
    });
    // The file's own numbers are not negative.
    const polyhedron = given ?? -++solids;
    for (const corners of solid.tetrahedra) isNew({ corners, groups, polyhedron });
    checkCount(welded.simplices[3].length, 'elements');
    for (const [key, node] of solid.nodes) bendEdge(welded, key, node);
    for (const key of solid.uncut) uncut.add(key);
  };
  // Solids come first, so that quadrilaterals are cut as their faces were.
  const rank = ({ kind }: ElementBlock): number => Number(!isSolidKind(kind));
  for (const { kind, nodes, nodesPerElement, groups, polyhedra } of file.blocks.toSorted(
    (a, b) => rank(a) - rank(b),
  )) {
    const count = DIMENSIONS[kind] + 1;
    for (let start = 0; start < nodes.length && count > 1; start += nodesPerElement) {
      const element: number[] = [];
      for (let k = 0; k < nodesPerElement; k++) element.push(nodes[start + k]);
      const number = polyhedra?.[start / nodesPerElement] ?? -1;
      const polyhedron = number < 0 ? undefined : number;
      if (isSolidKind(kind)) {
        addSolid(kind, element, groups, polyhedron);
        continue;
      }
      const isTurned =
        kind === 'quadrilateral' && uncut.has(edgeKey(vertexOf(element[0]), vertexOf(element[2])));
      for (const own of simplicesOf(kind, isTurned ? turned(element) : element)) {
        const corners = own.slice(0, count).map(vertexOf);
        if (corners.some((corner, k) => corners.indexOf(corner) < k)) {
          collapsed++;
          continue;
        }
        if (!isNew({ corners, groups, polyhedron })) continue;
        own.slice(count).forEach((node, k) => {
          const [i, j] = EDGES[count][k];
          const at = node === IMPLIED_MIDDLE ? combination(element.map(local), MIDDLE_WEIGHTS) : local(node);
          bendEdge(welded, edgeKey(corners[i], corners[j]), at);
        });
      }
    }
  }
  const crossing = uncut.size
    ? welded.simplices[3].flatMap(({ corners }) => edgesOf(corners)).find((key) => uncut.has(key))
    : undefined;
  if (crossing !== undefined) {
    const [from, to] = edgeEnds(crossing).map((end) => welder.points[end]);
    throw new FormatError(
      `a quadrilateral meets triangles at ${formatPoint(add(center, midpoint(from, to)))}; put a pyramid between them`,
    );
  }
  if (file.blocks.some(({ kind }) => isSolidKind(kind)))
    welded.notes.push(
      'Its hexahedra, prisms and pyramids are cells of the interior "polyhedral"; other methods cut them into tetrahedra.',
    );
  if (used > welder.points.length)
    welded.notes.push(`Welded ${used} corners into ${welder.points.length} vertices.`);
  if (collapsed) welded.notes.push(`Dropped ${collapsed} elements whose corners coincide.`);
  if (repeated) welded.notes.push(`Dropped ${repeated} repeated elements.`);
  if (file.blocks.some(({ kind }) => kind === 'quadrilateral'))
    welded.notes.push('Cut each quadrilateral into two triangles.');
  return welded;
}
