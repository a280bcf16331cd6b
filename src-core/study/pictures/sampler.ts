import { lazy } from '../../algebra/collections';
import { boundsOf, extentOf, type Bounds } from '../../geometry/bounds';
import { dot, packPoints, scale, step, sub, type Vec3 } from '../../geometry/vec3';
import type { Location } from '../../mesh/locate';
import { BACKGROUND } from '../../mesh/mesh';
import { FIELDS, PHYSICS } from '../../physics/declarations';
import type { Roles } from '../../physics/scalar/declaration';
import { Field, type Reading } from '../../physics/scalar/field';
import type { StoredSolution } from '../../physics/scalar/stored';
import type { GridField } from '../../project/field-grid';
import { valueAt } from '../../spaces/broken-function';

/** Of the layer potentials. On a large model, a looser one halves the wait for the first picture. */
const toleranceFor = (facets: number): number => (facets > 15_000 ? 1e-4 : 1e-5);
/** Curved elements lie about this close to the exact surface. */
const ON_SURFACE = 2e-5;
/** How far pictures reach beyond the bodies, as a share of their largest extent. */
const MARGIN = 0.6;
/** Keeps the points of a grid off flat faces at round coordinates. */
export const NUDGE: Vec3 = [1.3e-6, 1.7e-6, 1.1e-6];

/** Reads a stored solution at points in the solver's coordinates, and gives named fields in SI. */
export class Sampler {
  readonly field: Field;
  readonly roles: Roles;
  readonly bodies = lazy(() => boundsOf(this.solution.mesh.points));

  /** The bodies, their feet on the ground plane, and as much of the exterior as a picture shows. */
  readonly surroundings = lazy((): Bounds => {
    const { mesh, ground } = this.solution;
    const feet = ground
      ? mesh.points.map((point) => step(point, -dot(sub(point, ground.point), ground.normal), ground.normal))
      : [];
    const near = boundsOf([...mesh.points, ...feet]);
    const margin = this.field.methods.has(BACKGROUND) ? MARGIN * Math.max(...extentOf(near)) : 0.01;
    return boundsOf([near.min, near.max], margin);
  });

  constructor(readonly solution: StoredSolution) {
    this.roles = PHYSICS[solution.physics ?? 'electrostatics'].roles;
    this.field = new Field(solution, toleranceFor(solution.mesh.facets.length));
  }

  at(points: readonly Vec3[], withField = true): GridField[] {
    return this.fieldsOf(this.field.read(points, this.field.regionsAt(points), withField), withField);
  }

  /** As `at`, for points that a user gives: one that lies on a surface is read on its outer side. */
  atChosen(points: readonly Vec3[]): GridField[] {
    const readings = this.field.read(points, this.field.regionsAt(points), true);
    return this.fieldsOf(
      points.map((point, k) => {
        const foot = this.field.facets().closest(point, undefined, ON_SURFACE);
        if (!foot) return readings[k];
        const value = valueAt(this.solution.potential.trace, foot.index, foot.weights);
        return this.outerReading(foot) ?? { value, gradient: [NaN, NaN, NaN] };
      }),
      true,
    );
  }

  fieldsOf(readings: readonly (Reading | undefined)[], withField: boolean): GridField[] {
    const { value, vector, sign } = this.roles;
    const perLength = sign / (this.solution.scaling.size * this.solution.metresPerUnit);
    const potential: GridField = {
      name: value,
      unit: FIELDS[value].unit,
      components: 1,
      values: Float64Array.from(readings, (reading) => reading?.value ?? NaN),
    };
    if (!withField) return [potential];
    const values = packPoints(
      readings.map((reading) => scale(reading?.gradient ?? [NaN, NaN, NaN], perLength)),
    );
    return [potential, { name: vector, unit: FIELDS[vector].unit, components: 3, values }];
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
    return [
      scalar(this.roles.value, potential.trace),
      scalar(this.roles.surface, surfaceCharge),
      scalar('conductor', conductor),
      this.fieldsOf(readings, true)[1],
    ];
  }

  /** The background's side, or else the earlier body's. */
  private outerReading({ index, weights }: Location): Reading | undefined {
    const face = this.solution.mesh.faces[this.solution.mesh.facets[index].tag];
    const [side] = this.field.solvedSides(index).toSorted((a, b) => face[a] - face[b]);
    return face.back === face.front ? undefined : this.field.onFacet(index, side, weights);
  }
}
