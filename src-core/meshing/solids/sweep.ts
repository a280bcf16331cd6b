import { range, remembered } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import { staircases } from '../../mesh/layers';
import { bendEdge, edgeKey, EDGES, emptyMesh, flipped, type Mesh } from '../../mesh/mesh';

export interface SweepPath {
  /** The parameter at each station. */
  stations: number[];
  /** Whether the last station is the first again. */
  closed: boolean;
  /** Where the node of the base's edge ab is at a parameter; for a = b, the vertex. */
  position(a: number, b: number, parameter: number): Vec3;
  /** Whether a vertex stays in place, as on the axis of a revolution. */
  isPinned(vertex: number): boolean;
}

type GridPoint = [vertex: number, station: number];

/** Builds a mesh from the simplices of a base as they move along a path. Prisms are cut by vertex order, so they conform. */
export class Sweep {
  readonly mesh: Mesh = emptyMesh(3);
  private readonly indices = new Map<string, number>();
  private readonly last: number;

  constructor(private readonly path: SweepPath) {
    this.last = path.stations.length - 1;
  }

  /** A triangle of the base, at the first or the last station. */
  addCap(corners: readonly number[], atEnd: boolean, tag: number): void {
    this.add(
      this.mesh.facets,
      corners.map((vertex) => [vertex, atEnd ? this.last : 0]),
      tag,
    );
  }

  /** What a segment sweeps out. Its normal is along (segment) × (path). */
  addWall([a, b]: readonly number[], tag: number): void {
    const [low, high] = a < b ? [a, b] : [b, a];
    for (const k of range(this.last)) {
      const halves: GridPoint[][] = [
        [
          [low, k],
          [high, k],
          [high, k + 1],
        ],
        [
          [low, k],
          [high, k + 1],
          [low, k + 1],
        ],
      ];
      for (const half of halves)
        this.add(this.mesh.facets, a < b ? half : flipped([0, 1, 2]).map((corner) => half[corner]), tag);
    }
  }

  addPrisms(corners: readonly number[], tag: number): void {
    const sorted = corners.toSorted((a, b) => a - b);
    for (const k of range(this.last)) {
      for (const walk of staircases([2, 1]))
        this.add(
          this.mesh.cells,
          walk.map(([i, up]) => [sorted[i], k + up]),
          tag,
        );
    }
  }

  private vertex([vertex, given]: GridPoint): number {
    const { path } = this;
    const station = path.isPinned(vertex) || (path.closed && given === this.last) ? 0 : given;
    return remembered(
      this.indices,
      `${vertex} ${station}`,
      () => this.mesh.points.push(path.position(vertex, vertex, path.stations[station])) - 1,
    );
  }

  private add(list: Mesh['cells'], grid: GridPoint[], tag: number): void {
    const corners = grid.map((point) => this.vertex(point));
    if (new Set(corners).size < corners.length) return;
    list.push({ corners, tag });
    const { stations, position, isPinned } = this.path;
    for (const [i, j] of EDGES[corners.length]) {
      const [[a, s], [b, t]] = [grid[i], grid[j]];
      const parameter = (stations[isPinned(a) ? t : s] + stations[isPinned(b) ? s : t]) / 2;
      bendEdge(this.mesh, edgeKey(corners[i], corners[j]), position(a, b, parameter));
    }
  }
}
