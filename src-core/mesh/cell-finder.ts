import { append, lazy, remembered } from '../algebra/collections';
import { dot, step, sub, unit, type Vec3 } from '../geometry/vec3';
import { Locator, type Location } from './locate';
import type { Mesh, Side } from './mesh';
import { SimplexMap, type Barycentric } from './simplex-map';

/** The instants and the species of a study share their mesh. */
const locators = new WeakMap<Mesh, Locator>();

/** Finds the cell at a point, or beside a facet. */
export class CellFinder {
  private readonly cells = (): Locator =>
    remembered(locators, this.mesh, () => new Locator(this.mesh, this.mesh.cells));
  private readonly cellsByVertex = lazy(() => {
    const found = new Map<number, number[]>();
    this.mesh.cells.forEach(({ corners }, cell) => corners.forEach((corner) => append(found, corner, cell)));
    return found;
  });

  constructor(private readonly mesh: Mesh) {}

  anyCellAt(point: Vec3): Location | undefined {
    const location = this.cells().cellAt(point, () => true, 1e-9);
    return location && location.depth > -1e-6 ? location : undefined;
  }

  cellAt(region: number, point: Vec3): Location | undefined {
    const isOwn = (cell: number): boolean => this.mesh.cells[cell].tag === region;
    return this.cells().cellAt(point, isOwn, 1e-9) ?? this.cells().cellAt(point, isOwn, 1e-2);
  }

  /** Where the facet is no side of a cell, the cell is found by its place. */
  cellBeside(facet: number, side: Side, at: Barycentric): Location {
    const { mesh } = this;
    const { corners, tag } = mesh.facets[facet];
    const region = mesh.faces[tag][side];
    const beside = (this.cellsByVertex().get(corners[0]) ?? []).filter(
      (cell) =>
        mesh.cells[cell].tag === region &&
        corners.every((corner) => mesh.cells[cell].corners.includes(corner)),
    );
    const isAhead = (cell: number): boolean => {
      const apex = mesh.points[mesh.cells[cell].corners.find((corner) => !corners.includes(corner))!];
      const normal = new SimplexMap({ points: mesh.points, bulges: new Map() }, corners).normal(at);
      return dot(normal, sub(apex, mesh.points[corners[0]])) > 0;
    };
    if (!beside.length) {
      const map = new SimplexMap(mesh, corners);
      const point = step(map.at(at), side === 'back' ? -1e-10 : 1e-10, unit(map.normal(at)));
      return (
        this.cellAt(region, point) ??
        this.cells().cellAt(point, (cell) => mesh.cells[cell].tag === region, 1)!
      );
    }
    const index = beside.length === 1 ? beside[0] : beside[Number(isAhead(beside[0]) !== (side === 'front'))];
    return { index, weights: mesh.cells[index].corners.map((corner) => at[corners.indexOf(corner)] ?? 0) };
  }
}
