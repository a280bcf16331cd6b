import { lazy, remembered, smallest } from '../../algebra/collections';
import { boundsOf } from '../../geometry/bounds';
import { distance, packPoints, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Location, Locator } from '../../mesh/locate';
import { BACKGROUND } from '../../mesh/mesh';
import { FIELDS, PHYSICS } from '../../physics/declarations';
import type { Roles } from '../../physics/scalar/declaration';
import { Field, type Reading } from '../../physics/scalar/field';
import { readersOf, type Reader } from '../../physics/scalar/readers';
import type { StoredSolution } from '../../physics/scalar/stored';
import type { GridField } from '../../project/field-grid';
import { valueAt } from '../../spaces/broken-function';
import { acrossAxis, ON_SURFACE, surroundingsOf, toleranceFor, type PictureSource } from './source';

const UNKNOWN: Vec3 = [NaN, NaN, NaN];

/** Where the points of a slice lie in the cells, for all instants and species. */
const located = new WeakMap<readonly Vec3[], (Location | undefined)[]>();

/** Reads a stored solution at points in the solver's coordinates, and gives named fields in SI. */
export class Sampler implements PictureSource {
  readonly field: Field;
  readonly roles: Roles;
  readonly readers: Record<string, Reader>;
  readonly sharesMesh: boolean;
  readonly detailAt?: PictureSource['detailAt'];
  readonly bodies = lazy(() => {
    const { mesh, extent } = this.solution;
    return boundsOf(extent ? [...mesh.points, extent.min, extent.max] : mesh.points);
  });

  readonly surroundings = lazy(() =>
    surroundingsOf(this.solution, this.bodies(), this.field.methods.has(BACKGROUND)),
  );

  constructor(readonly solution: StoredSolution) {
    const { physics = 'electrostatics', mesh, scaling, metresPerUnit } = solution;
    this.roles = PHYSICS[physics].roles;
    this.readers = readersOf(
      physics,
      mesh.revolved ? 'axisymmetric' : mesh.dimension === 2 ? 'planar' : '3d',
      scaling.size * metresPerUnit,
    );
    this.field = new Field(solution, toleranceFor(mesh));
    this.sharesMesh = !!(solution.series ?? solution.species);
    if ((physics === 'heat' || physics === 'transport') && mesh.cells.length)
      this.detailAt = (points) => points.map((point) => this.cellSizeAt(point));
  }

  /** Its shortest edge, which is shorter still for each degree of its polynomial. */
  private cellSizeAt(point: Vec3): number {
    const { mesh, potential } = this.solution;
    const location = this.field.anyCellAt(point);
    if (!location) return Infinity;
    const corners = mesh.cells[location.index].corners.map((corner) => mesh.points[corner]);
    const edges = corners.flatMap((from, k) => corners.slice(k + 1).map((to) => distance(from, to)));
    return smallest(edges) / potential.cells.degree;
  }

  /** As the field's `read`, but the cells are searched only once for one list of points. */
  private readAgain(points: readonly Vec3[], regions: number[], withField: boolean): (Reading | undefined)[] {
    const { field, solution } = this;
    const locations = remembered(located, points, () =>
      points.map((point, k) =>
        field.methods.get(regions[k]) === 'fem' ? field.cellAt(regions[k], point) : undefined,
      ),
    );
    const others = [...points.keys()].filter((k) => !locations[k]);
    const readings = locations.map(
      (place): Reading | undefined =>
        place &&
        (withField
          ? field.inCell(place)
          : { value: valueAt(solution.potential.cells, place.index, place.weights), gradient: ZERO }),
    );
    field
      .read(
        others.map((k) => points[k]),
        others.map((k) => regions[k]),
        withField,
      )
      .forEach((reading, k) => (readings[others[k]] = reading));
    return readings;
  }

  facets(): Locator {
    return this.field.facets();
  }

  isSurface(facet: number): boolean {
    return this.field.isSurface(facet);
  }

  regionsAt(points: readonly Vec3[]): number[] {
    return this.field.regionsAt(points);
  }

  needsField(name: string): boolean | undefined {
    return Object.hasOwn(this.readers, name) ? this.readers[name].of !== 'value' : undefined;
  }

  inRegions(points: readonly Vec3[], regions: number[], wanted: boolean) {
    // A physics may have no scalar field to show.
    const withField = wanted || Object.values(this.readers).every(({ of }) => of !== 'value');
    const readings = this.sharesMesh
      ? this.readAgain(points, regions, withField)
      : Array.from(this.field.read(points, regions, withField));
    return {
      fields: this.fieldsOf(
        readings.map((reading) => reading ?? { value: 0, gradient: ZERO }),
        withField,
      ),
      isKnown: readings.map(Boolean),
    };
  }

  inCells(places: readonly Location[]): GridField[] {
    return this.fieldsOf(
      places.map((place) => this.field.inCell(place)),
      true,
    );
  }

  at(points: readonly Vec3[], withField = true): GridField[] {
    return this.fieldsOf(this.read(points, withField), withField);
  }

  /** Beyond the axis of an axisymmetric model lies its mirror image. */
  read(points: readonly Vec3[], withField: boolean): (Reading | undefined)[] {
    const isBeyond = ([r]: Vec3): boolean => !!this.solution.mesh.revolved && r < 0;
    const own = points.map((point) => (isBeyond(point) ? acrossAxis(point) : point));
    return this.field.read(own, this.field.regionsAt(own), withField).map((reading, k) =>
      reading && isBeyond(points[k])
        ? {
            ...reading,
            gradient: acrossAxis(reading.gradient),
            flux: reading.flux && acrossAxis(reading.flux),
          }
        : reading,
    );
  }

  /** As `read`, for points that a user gives: one that lies on a surface is read as that is drawn. */
  chosen(points: readonly Vec3[]): (Reading | undefined)[] {
    const readings = this.read(points, true);
    return points.map((point, k) => {
      const foot = this.field.facets().closest(point, (facet) => this.field.isSurface(facet), ON_SURFACE);
      if (!foot) return readings[k];
      const value = valueAt(this.solution.potential.trace, foot.index, foot.weights);
      return this.outerReading(foot) ?? { value, gradient: UNKNOWN, flux: UNKNOWN };
    });
  }

  atChosen(points: readonly Vec3[]): GridField[] {
    return this.fieldsOf(this.chosen(points), true);
  }

  fieldsOf(readings: readonly (Reading | undefined)[], withField: boolean): GridField[] {
    return Object.values(this.readers).flatMap(({ name, unit, of, read }): GridField[] => {
      if (of !== 'value' && !withField) return [];
      const found = readings.map((reading) => (reading ? read(reading) : UNKNOWN));
      return [
        of === 'value'
          ? { name, unit, components: 1, values: Float64Array.from(found, ([value]) => value) }
          : { name, unit, components: 3, values: packPoints(found) },
      ];
    });
  }

  /** The field is that of the outer side. A free sheet has one on each side, which boundary elements do not tell apart. */
  onSurface(places: readonly Location[]): GridField[] {
    const { mesh, potential, surfaceCharge } = this.solution;
    const readings = places.map((place) => this.outerReading(place));
    const scalar = (name: string, values: typeof surfaceCharge): GridField => ({
      name,
      unit: FIELDS[name]?.unit ?? '',
      components: 1,
      values: Float64Array.from(places, ({ index, weights }) => valueAt(values, index, weights)),
    });
    const conductor = {
      degree: 0,
      values: Float64Array.from(mesh.facets, ({ tag }) => Number(this.solution.conducting[tag])),
    };
    const onTrace = places.map(({ index, weights }) => ({
      value: valueAt(potential.trace, index, weights),
      gradient: UNKNOWN,
    }));
    return [
      ...this.fieldsOf(onTrace, false),
      ...(this.roles.surface ? [scalar(this.roles.surface, surfaceCharge)] : []),
      scalar('conductor', conductor),
      ...this.fieldsOf(readings, true).filter(({ components }) => components === 3),
    ];
  }

  dispose(): void {
    this.field.dispose();
  }

  /** The background's side, or else the earlier body's; or the other, for a physics that shows the inside. */
  private outerReading({ index, weights }: Location): Reading | undefined {
    const face = this.solution.mesh.faces[this.solution.mesh.facets[index].tag];
    const side = this.field
      .solvedSides(index)
      .toSorted((a, b) => face[a] - face[b])
      .at(this.roles.showsInside ? -1 : 0)!;
    return face.back === face.front ? undefined : this.field.onFacet(index, side, weights);
  }
}
