/**
 * A project with its parameters put in and its expressions evaluated: what the solver reads.
 * Lengths are in the project's length unit, and everything else is SI. Planar points have z = 0.
 * Each `place` is the key path in the project file, for messages.
 */

import type { Interior, MethodChoice } from './method';

export type Vec3 = readonly [number, number, number];

export const SPACES = ['3d', 'planar', 'axisymmetric', 'line', 'tree'] as const;
export type Space = (typeof SPACES)[number];

/** Of the drawing. An axisymmetric one has r as its x, and z as its y. A tree is drawn in space. */
export const dimensionOf = (space: Space): number =>
  space === 'line' ? 1 : space === '3d' || space === 'tree' ? 3 : 2;

export const isFlatSpace = (space: Space): boolean => dimensionOf(space) === 2;

export const AXIS_NAMES: Record<Space, string[]> = {
  '3d': ['x', 'y', 'z'],
  planar: ['x', 'y'],
  axisymmetric: ['r', 'z'],
  line: ['x'],
  tree: ['x', 'y', 'z'],
};

export type SketchSegment = { name?: string; to: Vec3 } & (
  | { type: 'line' }
  /** Of a circle; with `center`, of the ellipse about that point. */
  | { type: 'arc'; through: Vec3; center?: Vec3 }
  | { type: 'spline'; through: readonly Vec3[] }
  | { type: 'bezier'; controls: readonly Vec3[] }
);

export interface SketchPath {
  start: Vec3;
  segments: readonly SketchSegment[];
}

export type BooleanOperation = 'union' | 'difference' | 'intersection';

export type ShapeKind =
  | { type: 'sphere'; center: Vec3; radius: number }
  | { type: 'ellipsoid'; center: Vec3; radii: Vec3 }
  | { type: 'box'; min: Vec3; max: Vec3 }
  | { type: 'cylinder'; base: Vec3; axis: Vec3; radius: number; innerRadius?: number }
  | { type: 'torus'; center: Vec3; axis: Vec3; majorRadius: number; minorRadius: number }
  | { type: 'racetrack'; center: Vec3; window: Vec3; cornerRadius: number; thickness: number; height: number }
  | {
      type: 'path';
      points: readonly Vec3[];
      bendRadius: number;
      normal?: Vec3;
      section: { width: number; height: number } | { radius: number };
    }
  | { type: 'extrude'; profile: Shape; height: number }
  | { type: 'revolve'; profile: Shape; degrees: number }
  | { type: 'disc'; center: Vec3; normal: Vec3; radius: number }
  | { type: 'sheet'; profile: Shape }
  | { type: 'circle'; center: Vec3; radius: number }
  | { type: 'ellipse'; center: Vec3; radii: Vec3 }
  | { type: 'rectangle'; min: Vec3; max: Vec3 }
  | { type: 'polygon'; points: readonly Vec3[] }
  | { type: 'sketch'; paths: readonly SketchPath[] }
  | { type: 'segment'; from: Vec3; to: Vec3 }
  | { type: 'interval'; min: number; max: number }
  | { type: BooleanOperation; of: readonly Shape[] }
  | { type: 'array'; of: Shape; count: number; step: Vec3; rotate?: Rotation & { center: Vec3 } }
  | ImportShape
  | TreeShape;

/** Each over its parent's. */
export interface TreeChild {
  lengthRatio: number;
  areaRatio: number;
}

/** A root tube that branches for ever. `depth` generations after the root are meshed. */
export interface TreeShape {
  type: 'tree';
  length: number;
  radius: number;
  children: readonly TreeChild[];
  depth: number;
}

/** A `name` also names the shape's faces within its body. */
export type Shape = ShapeKind & { place: string; name?: string; transform?: Transform };

export interface Rotation {
  axis: Vec3;
  degrees: number;
}

export interface ImportShape {
  type: 'import';
  /** A path relative to the project file; with `data`, only the name. */
  file: string;
  /** The file's bytes in base64, when the project embeds it. */
  data?: string;
  /** Project length units in one unit of the file, if the project names that unit. */
  scale?: number;
  /** The physical group to keep: its name, or the number of one that has no name. */
  group?: string;
}

/** Applied in this order about the origin. Scale factors are not zero; a negative one mirrors. */
export interface Transform {
  scale: Vec3;
  rotate?: Rotation;
  translate: Vec3;
}

/** A quantity that may vary in space. `at` throws an InputError where the value is not finite. */
export interface SpatialValue {
  place: string;
  /** The value, if it is the same everywhere. */
  constant?: number;
  /** The variables beyond the coordinates that it depends on. */
  uses: ReadonlySet<string>;
  /** `more` has the values of the variables that it was offered. */
  at(x: number, y: number, z: number, more?: readonly number[]): number;
  /** Set if it is linear in those variables. */
  isLinear?: boolean;
  /** Its derivative by one of them; nothing if that is zero throughout. Where there is none, it gives 0. */
  slope?(variable: string): SpatialValue['at'] | undefined;
  /** Where it reads a clock: its largest parts that vary with the time alone. */
  signals?: readonly ((time: number) => number)[];
}

/** The time at which formulas are read, in s. */
export interface Clock {
  time: number;
}

/** One value, or a square tensor of the space's dimension, by rows, in the body's own axes. */
export type SpatialTensor = SpatialValue | readonly (readonly SpatialValue[])[];

export interface Body<Material = unknown> {
  name: string;
  place: string;
  shape: Shape;
  transform?: Transform;
  /** Absent for an obstacle. */
  material?: Material | 'background';
  meshSize?: number;
  /** In place of the project's. */
  interior?: Interior;
  /** Named parts of the surface: what a sheet covers, or what lies inside a solid. */
  patches: readonly { name: string; shape: Shape }[];
}

/** A body, or one of its faces. The body exists; only the mesher knows whether the face does. */
export interface Selection {
  place: string;
  body: string;
  face?: string;
}

export interface OutputRequest {
  name: string;
  place: string;
  accuracy?: number;
  perEntry: boolean;
}

export interface Plane {
  point: Vec3;
  normal: Vec3;
}

/** A plane about which the solution is even (1) or odd (−1). Its normal has unit length. */
export interface Mirror extends Plane {
  sign: 1 | -1;
}

/** What lies on the side that its normal points into is kept, and stands for its mirror image too. */
export interface SymmetryPlane extends Mirror {
  place: string;
  /** For the axis of an axisymmetric model, at which the mesher cuts as at an even plane. */
  isAxis?: boolean;
}

/** An edge length for the starting mesh: on faces, or within `radius` of a point. */
export type LocalSize = { place: string; size: number } & (
  { on: readonly Selection[] } | { at: Vec3; radius: number }
);

/** The cells in it are quartered `levels` times, and their neighbours stay as they are. */
interface MeshPatch {
  place: string;
  shape: Shape;
  levels: number;
}

/** What can be drawn before any condition is set. */
export interface Drawing<Material = unknown> {
  space: Space;
  lengthUnit: string;
  metresPerUnit: number;
  bodies: readonly Body<Material>[];
  artificialBoundary?: { shape: Shape };
  groundPlane?: Plane;
  /** At right angles to each other and to the ground plane. */
  symmetryPlanes: readonly SymmetryPlane[];
  meshSizes: readonly LocalSize[];
  meshPatches: readonly MeshPatch[];
}

/** Of those that a model and its outputs ask for; nothing if it is solved once, on a fixed mesh. */
export function finestAccuracy(model: {
  accuracy?: number;
  outputs: readonly { accuracy?: number }[];
}): number | undefined {
  const wanted = [model, ...model.outputs].flatMap(({ accuracy }) => accuracy ?? []);
  return wanted.length ? Math.min(...wanted) : undefined;
}

export interface Model<
  Material = unknown,
  Physics = unknown,
  Output extends OutputRequest = OutputRequest,
> extends Drawing<Material> {
  physics: Physics;
  /** Absent when the project gives `mesh` alone: one solve, unless an output has an accuracy of its own. */
  accuracy?: number;
  mesh?: { size?: number };
  method: MethodChoice;
  outputs: readonly Output[];
}
