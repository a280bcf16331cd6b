/** What pictures need of a solution, static or of waves. Points are in the solver's coordinates, and fields in SI. */
import { boundsOf, extentOf, type Bounds } from '../../geometry/bounds';
import { dot, step, sub, type Vec3 } from '../../geometry/vec3';
import type { Location, Locator } from '../../mesh/locate';
import type { Mesh } from '../../mesh/mesh';
import type { Scaling } from '../../meshing/scene';
import type { GridField, PassPicture } from '../../project/field-grid';
import type { Plane } from '../../project/model';

export interface Drawn {
  mesh: Mesh;
  scaling: Scaling;
  ground?: Plane;
  polygons?: Int32Array;
  passes?: PassPicture[];
}

/** Without `withField`, only the physics' main field is read; that is quicker. */
export interface PictureSource {
  readonly solution: Drawn;
  /** The background's. */
  readonly wavelength?: number;
  /** Whether other instants or species have the same mesh and regions, and so the same slices. */
  readonly sharesMesh?: boolean;
  /** Where a field may have layers: the size of the cell at each point, or infinity. */
  readonly detailAt?: (points: readonly Vec3[]) => number[];
  bodies(): Bounds;
  surroundings(): Bounds;
  facets(): Locator;
  isSurface(facet: number): boolean;
  regionsAt(points: readonly Vec3[]): number[];
  /** Whether a field of this name needs `withField`; nothing if there is none in space. */
  needsField(name: string): boolean | undefined;
  /** NaN where nothing is solved. */
  at(points: readonly Vec3[], withField: boolean): GridField[];
  /** Zero where nothing is solved, and such points are not `isKnown`. */
  inRegions(
    points: readonly Vec3[],
    regions: number[],
    withField: boolean,
  ): { fields: GridField[]; isKnown: boolean[] };
  /** For points that a user gives: one that lies on a surface is read as that is drawn. */
  atChosen(points: readonly Vec3[]): GridField[];
  onSurface(places: readonly Location[]): GridField[];
  inCells(places: readonly Location[]): GridField[];
}

/** Of the layer potentials. On a large model, a looser one halves the wait for the first picture. */
export const toleranceFor = ({ facets }: Mesh): number => (facets.length > 15_000 ? 1e-4 : 1e-5);
/** Curved elements lie about this close to the exact surface. */
export const ON_SURFACE = 2e-5;
/** How far pictures reach beyond the bodies, as a share of their largest extent. */
const MARGIN = 0.6;
/** Keeps the points of a grid off flat faces at round coordinates. */
export const NUDGE: Vec3 = [1.3e-6, 1.7e-6, 1.1e-6];

export const acrossAxis = ([r, z]: Vec3): Vec3 => [-r, z, 0];

/** The bodies, their feet on the ground plane, and as much of the exterior as a picture shows. */
export function surroundingsOf({ mesh, ground }: Drawn, bodies: Bounds, hasExterior: boolean): Bounds {
  const feet = ground
    ? mesh.points.map((point) => step(point, -dot(sub(point, ground.point), ground.normal), ground.normal))
    : [];
  const near = boundsOf([bodies.min, bodies.max, ...feet]);
  const margin = hasExterior ? MARGIN * Math.max(...extentOf(near)) : 0.01;
  const { min, max } = boundsOf([near.min, near.max], margin);
  return { min: mesh.revolved ? [0, min[1], min[2]] : min, max };
}
