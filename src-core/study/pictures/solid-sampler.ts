import { lazy } from '../../algebra/collections';
import { boundsOf } from '../../geometry/bounds';
import { packPoints, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Location, Locator } from '../../mesh/locate';
import { BACKGROUND } from '../../mesh/mesh';
import { isSurfaceFace } from '../../mesh/seams';
import { SimplexMap } from '../../mesh/simplex-map';
import { toProject } from '../../meshing/scene';
import { elasticity } from '../../physics/elasticity/declaration';
import { SolidField, type Reading, type StoredSolid } from '../../physics/elasticity/field';
import { NO_STRESS, stressReader } from '../../physics/elasticity/hooke';
import type { GridField } from '../../project/field-grid';
import { takeEdgePieces } from '../elements';
import { ON_SURFACE, surroundingsOf, toleranceFor, type PictureSource } from './source';
import type { ElementPicture } from './types';

const UNKNOWN: Vec3 = [NaN, NaN, NaN];

/** Reads a stored elastic solution. The displacement always comes, since the deformed shape needs it. */
export class SolidSampler implements PictureSource {
  readonly field: SolidField;
  readonly bodies = lazy(() => boundsOf(this.solution.mesh.points));
  readonly surroundings = lazy(() =>
    surroundingsOf(this.solution, this.bodies(), this.field.regions.has(BACKGROUND)),
  );
  private readonly names: string[];

  constructor(
    readonly solution: StoredSolid,
    tolerance = toleranceFor(solution.mesh),
  ) {
    this.field = new SolidField(solution, tolerance);
    this.names = Object.keys(elasticity.readouts(solution.plane ? 'planar' : '3d'));
  }

  facets(): Locator {
    return this.field.facets();
  }

  isSurface(facet: number): boolean {
    const { faces, facets } = this.solution.mesh;
    return isSurfaceFace(faces[facets[facet].tag]);
  }

  regionsAt(points: readonly Vec3[]): number[] {
    return this.field.regionsAt(points);
  }

  needsField(name: string): boolean | undefined {
    return this.names.includes(name) ? name !== 'displacement' : undefined;
  }

  at(points: readonly Vec3[], withField: boolean): GridField[] {
    return this.fieldsOf(this.read(points, this.regionsAt(points), withField), withField);
  }

  inRegions(points: readonly Vec3[], regions: number[], withField: boolean) {
    const readings = this.read(points, regions, withField);
    const nothing = { displacement: ZERO, stress: NO_STRESS };
    return {
      fields: this.fieldsOf(
        readings.map((reading) => reading ?? nothing),
        withField,
      ),
      isKnown: readings.map(Boolean),
    };
  }

  atChosen(points: readonly Vec3[]): GridField[] {
    const readings = this.read(points, this.regionsAt(points), true).map((reading, k) => {
      const foot = this.facets().closest(points[k], (facet) => this.isSurface(facet), ON_SURFACE);
      return foot ? this.onFacet(foot) : reading;
    });
    return this.fieldsOf(readings, true);
  }

  /** `support` is 1 on the faces that are held. */
  onSurface(places: readonly Location[]): GridField[] {
    const { mesh, held } = this.solution;
    const values = Float64Array.from(places, ({ index }) => Number(held[mesh.facets[index].tag]));
    return [
      ...this.fieldsOf(
        places.map((place) => this.onFacet(place)),
        true,
      ),
      { name: 'support', unit: '', components: 1, values },
    ];
  }

  inCells(places: readonly Location[]): GridField[] {
    return this.fieldsOf(
      places.map((place) => this.field.inCell(place)),
      true,
    );
  }

  /** Each edge in `count` pieces, since a straight one bends too. */
  bentEdges(keys: Iterable<number>, count: number): Omit<ElementPicture, 'cells'> {
    const [{ mesh, scaling }, left] = [this.solution, new Set(keys)];
    const ends = (['facets', 'cells'] as const).flatMap((kind) =>
      takeEdgePieces(mesh[kind], left, count).map((place) => ({
        point: new SimplexMap(mesh, mesh[kind][place.index].corners).at(place.weights),
        reading: kind === 'facets' ? this.onFacet(place) : this.field.inCell(place),
      })),
    );
    return {
      edges: packPoints(ends.map(({ point }) => toProject(scaling, point))),
      displacements: packPoints(ends.map(({ reading }) => reading.displacement)),
    };
  }

  dispose(): void {
    this.field.dispose();
  }

  private read(points: readonly Vec3[], regions: readonly number[], withField: boolean) {
    return this.field.read(points, regions, withField ? 'both' : 'displacement');
  }

  /** On an interface, the background's side, or else the earlier body's. */
  private onFacet({ index, weights }: Location): Reading {
    const face = this.solution.mesh.faces[this.solution.mesh.facets[index].tag];
    const [side] = this.field.solvedSides(index).toSorted((a, b) => face[a] - face[b]);
    return this.field.onFacet(index, side, weights);
  }

  private fieldsOf(readings: readonly (Reading | undefined)[], withField: boolean): GridField[] {
    return this.names.flatMap((name): GridField[] => {
      const read = stressReader(name);
      if (!read) {
        const values = packPoints(readings.map((reading) => reading?.displacement ?? UNKNOWN));
        return [{ name, unit: 'm', components: 3, values }];
      }
      if (!withField) return [];
      const values = Float64Array.from(readings, (reading) => (reading ? read(reading.stress) : NaN));
      return [{ name, unit: 'Pa', components: 1, values }];
    });
  }
}
