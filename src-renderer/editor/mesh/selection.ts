/** Sets of cells of the starting mesh. */
import { angleBetween, AXES, cross, distance, sub, type Vec3 } from '../../../src-core/geometry/vec3';
import type { Figure } from '../../../src-core/project/schema/figure';
import type { MeshPreview, Simplices } from '../../../src-core/study/mesh-types';

export interface MeshSelection {
  kind: 'facets' | 'cells';
  indices: readonly number[];
  /** With this, it is a vertex of those cells that is selected. */
  vertex?: number;
}

/** Below this quality a cell is worth a look. */
export const POOR = 0.3;
const MOST_MARKED = 20;

export const vertexOf = ({ points }: MeshPreview, index: number): Vec3 => [
  points[3 * index],
  points[3 * index + 1],
  points[3 * index + 2],
];

export const cornersOfCell = ({ corners, pointsPerCell }: Simplices, cell: number): number[] => [
  ...corners.subarray(pointsPerCell * cell, pointsPerCell * (cell + 1)),
];

export function centroidOf(
  { points }: MeshPreview,
  { corners, pointsPerCell }: Simplices,
  cell: number,
): Vec3 {
  const mean: [number, number, number] = [0, 0, 0];
  for (let k = pointsPerCell * cell; k < pointsPerCell * (cell + 1); k++)
    for (let axis = 0; axis < 3; axis++) mean[axis] += points[3 * corners[k] + axis] / pointsPerCell;
  return mean;
}

export function longestEdgeOf(mesh: MeshPreview, simplices: Simplices, cell: number): number {
  const corners = cornersOfCell(simplices, cell).map((corner) => vertexOf(mesh, corner));
  return Math.max(...corners.flatMap((a) => corners.map((b) => distance(a, b))));
}

export function normalOf(mesh: MeshPreview, facet: number): Vec3 {
  const [a, b, c] = cornersOfCell(mesh.facets, facet).map((corner) => vertexOf(mesh, corner));
  return cross(sub(b, a), c ? sub(c, a) : AXES[2]);
}

export const isCutAway = (point: Vec3, { axis, at, flip = false }: NonNullable<Figure['clip']>): boolean =>
  point['xyz'.indexOf(axis)] < at !== flip;

/** With the other tetrahedra of their polyhedra. */
export function wholeCells({ polyhedra }: MeshPreview, cells: readonly number[]): readonly number[] {
  if (!polyhedra) return cells;
  const { ofCell } = polyhedra;
  const touched = new Set(cells.map((cell) => ofCell[cell]).filter((own) => own >= 0));
  return [...new Set([...cells, ...[...ofCell.keys()].filter((cell) => touched.has(ofCell[cell]))])];
}

/** The poor cells, worst first; if there is none, the few that are least good, unless those are good too. */
export function worstOf({ quality }: Simplices): number[] {
  const least = quality.reduce((low, value) => Math.min(low, value), 1);
  const limit = Math.min(0.6, Math.max(POOR, 1.02 * least));
  const found: number[] = [];
  quality.forEach((value, cell) => value < limit && found.push(cell));
  return found.sort((a, b) => quality[a] - quality[b]).slice(0, least < POOR ? MOST_MARKED : 5);
}

export function histogramOf({ quality }: Simplices, bins: number): number[] {
  const counts = Array<number>(bins).fill(0);
  for (const value of quality) counts[Math.max(0, Math.min(bins - 1, Math.floor(value * bins)))]++;
  return counts;
}

/** The cells of one body that can be reached from one across sides, without turning by more than an angle at any. */
export function flooded(
  mesh: MeshPreview,
  kind: MeshSelection['kind'],
  seed: number,
  degrees: number,
): number[] {
  const simplices = mesh[kind];
  const { corners, pointsPerCell, body } = simplices;
  // Each vertex's cells, as a chain through the places in `corners`.
  const [first, next] = [new Int32Array(mesh.points.length / 3).fill(-1), new Int32Array(corners.length)];
  corners.forEach((vertex, place) => ([next[place], first[vertex]] = [first[vertex], place]));
  const [reached, isReached] = [[seed], new Uint8Array(body.length).fill(1, seed, seed + 1)];
  for (const cell of reached) {
    const own = cornersOfCell(simplices, cell);
    for (const vertex of own) {
      for (let place = first[vertex]; place >= 0; place = next[place]) {
        const other = Math.floor(place / pointsPerCell);
        if (isReached[other] || body[other] !== body[cell]) continue;
        if (
          cornersOfCell(simplices, other).filter((corner) => own.includes(corner)).length <
          pointsPerCell - 1
        )
          continue;
        if (
          kind === 'facets' &&
          angleBetween(normalOf(mesh, cell), normalOf(mesh, other)) > (degrees * Math.PI) / 180
        )
          continue;
        isReached[other] = 1;
        reached.push(other);
      }
    }
  }
  return reached;
}
