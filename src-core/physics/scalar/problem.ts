/**
 * −div(A∇u) + cu = f, as every scalar physics states it: in the solver's coordinates, and ready for any mesh of its
 * scene. All methods solve this, and know nothing of the physics.
 */
import type { Circle } from '../../boundary/outer-source';
import type { Particular } from '../../boundary/particular';
import type { Sphere } from '../../boundary/sphere';
import type { Current } from '../../boundary/windings';
import type { MacroSettings } from '../../coupling/macro/elements';
import type { Vec3 } from '../../geometry/vec3';
import type { Face, Mesh, Side } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { isBySurfaces, type Interior } from '../../project/method';
import type { Model } from '../../project/model';
import type { BrokenFunction } from '../../spaces/broken-function';
import type { Medium } from '../../volume/medium';
import type { ScalarPhysicsName } from '../declarations';
import type { Method } from '../physics';
import type { Field } from './field';

export interface Region extends Medium {
  method: Interior;
  /** The source, where it is one number throughout. */
  uniformSource?: number;
  place: string;
  label: string;
}

/** The solved regions; obstacles, conductors and what lies beyond a bounded model are absent. */
export type Regions = ReadonlyMap<number, Region>;

export const hasCells = (region: Region | undefined): boolean =>
  region !== undefined && !isBySurfaces(region.method);

/** u_inc = offset + gradient · x. */
export interface AppliedPotential {
  offset: number;
  gradient: Vec3;
}

/** One unknown that all the nodes of some faces share. */
export interface Terminal {
  /** Absent where it floats. */
  voltage?: number;
  /** The flux that it supplies, where it floats. */
  charge: number;
  /** Whether it is that of the ground plane and the odd planes. */
  grounded: boolean;
}

/** `normal` has unit length, and points to the face's front. */
export type SurfaceValue = (point: Vec3, normal: Vec3) => number;

export interface FaceData {
  /** The same for faces with the same conditions. */
  key: string;
  value?: SurfaceValue;
  /** The flux that the face supplies. */
  supply?: SurfaceValue;
  /** What it supplies beyond that, by the value of u. */
  law?: { isLinear: boolean; at(point: Vec3, normal: Vec3, value: number): number };
  /** The solution at its back, less that at its front. */
  jump?: SurfaceValue;
}

export interface Wiring {
  terminals: Terminal[];
  /** The terminal of u∞, which only the plane has. */
  infinity?: number;
  terminalOf(face: Face): number | undefined;
  dataOn?(face: Face): FaceData;
  /** Of u, at which Newton's method first takes the faces' laws. */
  typicalValue?: number;
  /** What the physics' value has beyond u. Without it, small differences of a high temperature would lose digits. */
  reference?: number;
}

export function isFixed(wiring: Wiring, face: Face): boolean {
  return wiring.terminalOf(face) !== undefined || wiring.dataOn?.(face).value !== undefined;
}

/** What currents add to a problem in a scalar potential, on one discretisation. */
export interface Impression {
  /** The regions in which the solution's gradient is ∇u less the field of these currents. */
  currents: [region: number, Current[]][];
  /** What u has beyond its unknowns: by cell and node, and on each side of the facets. */
  cells: Float64Array;
  sides: Record<Side, BrokenFunction>;
}

export interface ScalarProblem<Own extends Model = Model, Wires extends Wiring = Wiring> {
  physics: ScalarPhysicsName;
  model: Own;
  scene: Scene;
  regions: Regions;
  applied: AppliedPotential;
  wiring: Wires;
  method: Method;
  /** Is told a net flux that makes the solution grow without bound in the plane, and throws unless that has a meaning. */
  refuseImbalance(flux: number): void;
  /** A solution on another mesh, for Newton's method to start from. */
  earlier?(): Field | undefined;
  impress?(mesh: Mesh, degree: number): Impression;
  /** For the Dirichlet-to-Neumann map, with what takes up the sources beyond it. */
  circle?: Circle & { outer?: () => Particular };
  /** For that map in space. */
  sphere?: Sphere;
  /** Once the starting mesh has settled it, if there are macro-elements. */
  macro?: MacroSettings;
  /** Of the artificial boundary and of the seams, on the starting mesh. Counts that are given grow in proportion. */
  startingFacets?: { boundary: number; seams: number };
}

/** Metres in one unit of the solver's length. */
export function metres({ model, scene }: Pick<ScalarProblem, 'model' | 'scene'>): number {
  return scene.scaling.size * model.metresPerUnit;
}
