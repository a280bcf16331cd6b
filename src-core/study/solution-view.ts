/** Fields of a stored solution, for pictures, export and scripts. Points are in the project's length unit. */
import { range } from '../algebra/collections';
import { boundsOf, centerOf, extentOf } from '../geometry/bounds';
import { AXES, dot, packPoints, scale, step, sub, ZERO, type Vec3 } from '../geometry/vec3';
import { latticeOf } from '../mesh/lattice';
import { BACKGROUND, flipped, GROUND, type Simplex } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { toProject, toSolver } from '../meshing/scene';
import { Field, type Reading } from '../physics/electrostatics/field';
import type { StoredSolution } from '../physics/electrostatics/stored';
import type { FieldGrid, GridField } from '../project/field-grid';
import { valueAt } from '../spaces/broken-function';

export interface SliceRequest {
  /** The axis that the slice is perpendicular to; always 2 in the plane. */
  axis: 0 | 1 | 2;
  /** Along that axis: 0 and 1 are the ends of the bodies. */
  position: number;
  /** Squares along the longer side. */
  resolution: number;
  withField: boolean;
}

const TOLERANCE = 1e-5;
/** How far a slice reaches beyond the bodies, as a share of their largest extent. */
const MARGIN = 0.6;
/** Keeps the points of a slice off flat faces at round coordinates. */
const NUDGE: Vec3 = [1.3e-6, 1.7e-6, 1.1e-6];
/** Curved simplices are drawn in this many straight ones at most. */
const MAX_DRAWN = 60_000;

export class SolutionView {
  private readonly field: Field;

  constructor(private readonly solution: StoredSolution) {
    this.field = new Field(solution, TOLERANCE);
  }

  /** NaN where nothing is solved. Unlike a probe's, these values have no error estimate. */
  sample(points: readonly Vec3[]): { potential: Float64Array; electricField: Float64Array } {
    const local = points.map((point) => toSolver(this.solution.scaling, point));
    const [potential, electricField] = this.fieldsOf(
      this.field.read(local, this.field.regionsAt(local), true),
      true,
    );
    return { potential: potential.values, electricField: electricField.values };
  }

  surface(): FieldGrid {
    const { mesh, potential, surfaceCharge, conducting } = this.solution;
    const bodyOf = (tag: number): number =>
      mesh.faces[tag].sheet ?? Math.max(-1, mesh.faces[tag].back, mesh.faces[tag].front);
    const { grid, places } = this.broken(mesh.facets, mesh.dimension, bodyOf, 4);
    const scalar = (name: string, unit: string, values: typeof surfaceCharge): GridField => ({
      name,
      unit,
      components: 1,
      values: Float64Array.from(places, ({ index, weights }) => valueAt(values, index, weights)),
    });
    const conductor = {
      degree: 0,
      values: Float64Array.from(mesh.facets, ({ tag }) => Number(conducting[tag])),
    };
    return {
      ...grid,
      fields: [
        scalar('potential', 'V', potential.trace),
        scalar('surfaceCharge', 'C/m²', surfaceCharge),
        scalar('conductor', '', conductor),
      ],
    };
  }

  /** Nothing if no region has finite elements. */
  volume(): FieldGrid | undefined {
    const { mesh } = this.solution;
    if (!mesh.cells.length) return undefined;
    const { grid, places } = this.broken(mesh.cells, mesh.dimension + 1, (region) => Math.max(-1, region), 2);
    return {
      ...grid,
      fields: this.fieldsOf(
        places.map((place) => this.field.inCell(place)),
        true,
      ),
    };
  }

  slice({ axis: wanted, position, resolution, withField }: SliceRequest): FieldGrid {
    const { mesh, scaling, ground } = this.solution;
    const axis = mesh.dimension === 2 ? 2 : wanted;
    const feet = ground
      ? mesh.points.map((point) => step(point, -dot(sub(point, ground.point), ground.normal), ground.normal))
      : [];
    const [bodies, bounds] = [boundsOf(mesh.points), boundsOf([...mesh.points, ...feet])];
    const margin = this.field.methods.has(BACKGROUND)
      ? MARGIN * Math.max(...extentOf(bounds))
      : -NUDGE[0] * 2;
    const across = [(axis + 1) % 3, (axis + 2) % 3];
    const lengths = across.map((k) => extentOf(bounds)[k] + 2 * margin);
    const [columns, rows] = lengths.map((length) =>
      Math.max(8, Math.round((resolution * length) / Math.max(...lengths))),
    );
    const level = bodies.min[axis] + position * extentOf(bodies)[axis] - centerOf(bounds)[axis];
    const middle = step(
      step(centerOf(bounds), level, AXES[axis]),
      1,
      mesh.dimension === 2 ? [NUDGE[0], NUDGE[1], 0] : NUDGE,
    );
    const points = range(rows + 1).flatMap((j) =>
      range(columns + 1).map((i) =>
        step(
          step(middle, (i / columns - 0.5) * lengths[0], AXES[across[0]]),
          (j / rows - 0.5) * lengths[1],
          AXES[across[1]],
        ),
      ),
    );
    const regions = this.field.regionsAt(points);
    const readings = this.field.read(points, regions, withField);
    const triangles = range(rows * columns)
      .map((square) => square + Math.floor(square / columns))
      .flatMap((corner) => [
        [corner, corner + 1, corner + columns + 2],
        [corner, corner + columns + 2, corner + columns + 1],
      ])
      .filter(
        (corners) =>
          corners.every((corner) => readings[corner]) && corners.some((corner) => regions[corner] !== GROUND),
      );
    return {
      points: packPoints(points.map((point) => toProject(scaling, point))),
      pointsPerCell: 3,
      cells: Int32Array.from(triangles.flat()),
      cellBody: Int32Array.from(triangles, ([corner]) => Math.max(-1, regions[corner])),
      fields: this.fieldsOf(
        readings.map((reading) => reading ?? { value: 0, gradient: ZERO }),
        withField,
      ),
    };
  }

  private fieldsOf(readings: (Reading | undefined)[], withField: boolean): GridField[] {
    const perLength = -1 / (this.solution.scaling.size * this.solution.metresPerUnit);
    const potential: GridField = {
      name: 'potential',
      unit: 'V',
      components: 1,
      values: Float64Array.from(readings, (reading) => reading?.value ?? NaN),
    };
    if (!withField) return [potential];
    const values = packPoints(
      readings.map((reading) => scale(reading?.gradient ?? [NaN, NaN, NaN], perLength)),
    );
    return [potential, { name: 'electricField', unit: 'V/m', components: 3, values }];
  }

  /** Each simplex with points of its own, cut into straight parts. */
  private broken(simplices: Simplex[], corners: number, bodyOf: (tag: number) => number, maxParts: number) {
    const { mesh, scaling } = this.solution;
    const parts = Math.max(
      1,
      Math.min(maxParts, Math.floor((MAX_DRAWN / simplices.length) ** (1 / (corners - 1)))),
    );
    const lattice = latticeOf(corners, parts);
    const maps = simplices.map((simplex) => new SimplexMap(mesh, simplex.corners));
    const places = simplices.flatMap((_, index) => lattice.points.map((weights) => ({ index, weights })));
    const cells = maps.flatMap((map, index) => {
      const { jacobian } = map.differential(lattice.points[0].map(() => 1 / corners));
      return lattice.simplices.flatMap((part) =>
        (jacobian < 0 ? flipped(part) : part).map((point) => index * lattice.points.length + point),
      );
    });
    const grid: Omit<FieldGrid, 'fields'> = {
      points: packPoints(places.map(({ index, weights }) => toProject(scaling, maps[index].at(weights)))),
      pointsPerCell: corners as FieldGrid['pointsPerCell'],
      cells: Int32Array.from(cells),
      cellBody: Int32Array.from(simplices.flatMap(({ tag }) => lattice.simplices.map(() => bodyOf(tag)))),
    };
    return { grid, places };
  }
}
