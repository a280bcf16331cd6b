/** Requests for pictures of a stored solution: plain data, which the window may import too. Lengths are the project's. */
import type { Bounds } from '../../geometry/bounds';
import type { FieldGrid, GridField } from '../../project/field-grid';
import type { Vec3 } from '../../project/model';
import type { WaveLook } from '../../project/wave-look';

/** Which of a frequency or transient study's fields is meant. */
export interface WaveChoice {
  /** Of transport; the first if left out. */
  species?: string;
  /** In Hz; the nearest that was stored is taken, or else the first. */
  frequency?: number;
  /** Of a transient study, in s; the nearest that was stored is taken, or else the last. */
  time?: number;
  /** The total if left out. */
  part?: 'total' | 'scattered';
}

export interface SliceRequest {
  /** The axis that the slice is perpendicular to; always 2 in the plane. */
  axis: 0 | 1 | 2;
  /** Along that axis: 0 and 1 are the ends of the bodies. */
  position: number;
  /** The coordinate along that axis, in place of `position`. */
  at?: number;
  /** What it spans along the other axes; the bodies and their surroundings if left out. */
  within?: Bounds;
  /** Squares along the longer side. */
  resolution: number;
  withField: boolean;
}

export interface IsosurfaceRequest {
  field: string;
  levels: number[];
  /** What is taken of a phasor; its real part if left out. */
  look?: WaveLook;
}

/** The corners of each triangle, with the normal at each. */
export interface Isosurface {
  level: number;
  triangles: Float64Array;
  normals: Float64Array;
}

export interface PathRequest {
  along: 'line' | 'surface';
  points: readonly Vec3[];
}

export interface PathSamples {
  /** x, y, z of each sample. */
  points: Float64Array;
  /** Along the path. */
  distances: Float64Array;
  /** NaN where nothing is solved. */
  fields: GridField[];
}

/** The fields of a solved line, sampled for plots. Each layer has points of its own, so an x repeats where a field may jump. */
export interface LineCurves {
  /** Rising. The peaks of each field are among them. */
  x: Float64Array;
  /** For each point, the index of its body in the project. */
  body: Int32Array;
  /** Each has one component, with its sign. NaN where a body lacks it, as a stress without a section. */
  fields: GridField[];
}

export interface ElementPicture {
  /** x, y, z of both ends of each piece. */
  edges: Float64Array;
  /** Of a solid: x, y, z of the displacement at each of those ends, in metres. */
  displacements?: Float64Array;
  cells?: FieldGrid;
}

export type PolarPlane = 'xy' | 'xz' | 'yz';

/** Sizes of the far field; NaN below the ground. */
interface FarSizes {
  /** In Hz. */
  frequency: number;
  unit: string;
  sizes: Float64Array;
}

export interface FarCut extends FarSizes {
  /** The names of the axis at 0°, and of the one at 90°. */
  axes: string[];
  /** From 0 to 360. */
  degrees: Float64Array;
}

export interface FarLobe extends FarSizes {
  /** x, y, z of each, with unit length. */
  directions: Float64Array;
  /** The corners of each triangle. */
  cells: Int32Array;
}

/** The place of the one that is nearest to what is wanted, or of the first. */
export function nearestFrequency(stored: readonly number[], wanted = stored[0]): number {
  const gaps = stored.map((own) => Math.abs(own - wanted));
  return gaps.indexOf(Math.min(...gaps));
}
