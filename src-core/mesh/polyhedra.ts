/** Polyhedra as groups of tetrahedra. Their faces are the triangles that belong to one of these only. */
import { groupBy, remembered, sum } from '../algebra/collections';
import { boundsOf, diagonalOf } from '../geometry/bounds';
import { cross, dot, norm, sub } from '../geometry/vec3';
import { edgesOf, flipped, sidesOf, simplexKey, type Geometry, type Mesh } from './mesh';
import { centroid, SimplexMap } from './simplex-map';

export interface Polyhedron {
  /** The mesh's cells that make it up. */
  parts: number[];
  region: number;
  /** Their normals point out of it. */
  triangles: number[][];
}

export function volumeOf(mesh: Geometry, corners: readonly number[]): number {
  return Math.abs(new SimplexMap(mesh, corners).differential(centroid(4)).jacobian) / 6;
}

export function areaOf({ points }: Geometry, [a, b, c]: readonly number[]): number {
  return norm(cross(sub(points[b], points[a]), sub(points[c], points[a]))) / 2;
}

function unshared(sides: number[][]): number[][] {
  return [...groupBy(sides, simplexKey).values()].flatMap((uses) => (uses.length === 1 ? uses : []));
}

export function outerTriangles(mesh: Geometry, tetrahedra: readonly number[][]): number[][] {
  return unshared(
    tetrahedra.flatMap((corners) => {
      const [u, v, w] = new SimplexMap(mesh, corners).tangents(centroid(4));
      const parity = Number(dot(cross(u, v), w) < 0);
      return sidesOf(corners).map((side, opposite) => (opposite % 2 === parity ? side : flipped(side)));
    }),
  );
}

/** Whether these triangles close up like a sphere: two at each edge, and Euler's characteristic is 2. */
export function isSphere(triangles: readonly number[][]): boolean {
  const edges = new Set(triangles.flatMap(edgesOf)).size;
  return (
    2 * edges === 3 * triangles.length && new Set(triangles.flat()).size - edges + triangles.length === 2
  );
}

/** Whether tetrahedra make one solid with no hole, which touches itself nowhere. */
export const isBall = (tetrahedra: readonly number[][]): boolean =>
  isSphere(unshared(tetrahedra.flatMap(sidesOf)));

/** Volume over area, in units of the size: 0.04 for a regular tetrahedron, and 0.1 for a cube. */
export function plumpness(mesh: Geometry, tetrahedra: readonly number[][]): number {
  const area = sum(unshared(tetrahedra.flatMap(sidesOf)).map((corners) => areaOf(mesh, corners)));
  const size = diagonalOf(boundsOf(tetrahedra.flat().map((corner) => mesh.points[corner])));
  return sum(tetrahedra.map((corners) => volumeOf(mesh, corners))) / area / size;
}

/** By cell, a number for the imported or merged one that it is part of, or −1. */
export function ownPolyhedra(cells: Mesh['cells']): Int32Array {
  const numbers = new Map<object, number>();
  return Int32Array.from(cells, ({ polyhedron }) =>
    polyhedron ? remembered(numbers, polyhedron, () => numbers.size) : -1,
  );
}

/** `polygons` tells, by cell, which one it is part of, or −1. */
export function polyhedraOf(mesh: Mesh, polygons: Int32Array): Polyhedron[] {
  const members = [...polygons.keys()].filter((cell) => polygons[cell] >= 0);
  return [...groupBy(members, (cell) => polygons[cell]).values()].map((parts) => ({
    parts,
    region: mesh.cells[parts[0]].tag,
    triangles: outerTriangles(
      mesh,
      parts.map((cell) => mesh.cells[cell].corners),
    ),
  }));
}
