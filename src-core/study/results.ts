/** What a study hands to its callers: plain data, which the window may import too. */
import type { MacroReport } from '../coupling/macro/elements';
import type { Bounds } from '../geometry/bounds';
import type { ImportReport } from '../meshing/imports/report';
import type { Axis, Method } from '../physics/physics';
import type { Plane, Space, SymmetryPlane } from '../project/model';

/** Under exp(+jωt). */
export interface Phasor {
  re: number;
  im: number;
}

export type Nested = number | Phasor | Nested[];

export interface OutputResult {
  value: Nested;
  unit: string;
  /** Relative, as `accuracy` is; null where nothing supports one. */
  errorEstimate: number | null;
  /** Only where all entries are under a thousandth of it, as by symmetry. The estimate is then relative to that thousandth. */
  naturalScale?: number;
  axes: Axis[];
  /** Of a static peak, in the project's length unit. */
  location?: number[];
  /** Of S11, in Ω. */
  referenceImpedance?: number;
}

export interface Pass {
  unknowns: number;
  /** In the order of the outputs. */
  errorEstimates: (number | null)[];
}

/** The content of results.json. */
export interface Results {
  version: 1;
  status: 'solved' | 'accuracy-not-reached' | 'not-converged';
  outputs: Record<string, OutputResult>;
  solver: {
    /** What really ran. */
    method: Method & { solver: string };
    unknowns: number;
    boundaryElements: number;
    volumeElements: number;
    /** Of the last linear solve; 0 for a direct one. */
    iterations: number;
    /** If there are any. Their panels count as boundary elements, and add no unknowns. */
    macroElements?: MacroReport;
    /** Only with nonlinear materials. */
    newtonSteps?: number;
    /** Of a line: an estimate of the condition number of what was solved. */
    condition?: number;
    /** Of a line: set if rounding, and not the resolution, limits the accuracy. */
    limitedByRounding?: true;
    /** Of a transient study, on the last mesh. */
    timeSteps?: number;
    /** Set if the iteration ran away. There are then no outputs, and no field. */
    diverged?: true;
    /** Passes of the accuracy loop. */
    passes: number;
    seconds: { total: number };
    peakMemoryBytes: number;
    /** Of the passes that gave estimates. */
    history?: Pass[];
    /** Of a frequency study. The figures above are then those of the frequency with the most unknowns. */
    frequencies?: (Pass & { frequency: number; status: Results['status']; iterations: number })[];
  };
  warnings: string[];
}

export interface Progress {
  stage: 'meshing' | 'assembling' | 'solving' | 'evaluating';
  /** Pass of the accuracy loop, from 1. The number of passes is not known beforehand. */
  pass: number;
  /** How much of this pass is done, from 0 to 1. */
  fraction: number;
  unknowns?: number;
  /** What an outside program is busy with. */
  task?: string;
  /** The worst output's error estimate after the pass before. */
  errorEstimate?: number;
  /** The passes before this one. */
  history?: Pass[];
  /** The one that is being solved, in Hz, and its place from 0. */
  frequency?: { value: number; index: number; count: number };
  /** The time that a transient study has reached on this mesh, and its end, in s. */
  time?: { value: number; end: number };
  /** Set once it has gone on from the checkpoint of a run that was stopped. */
  isResumed?: true;
  /** At the frequencies so far. Only the first report of each further frequency has them. */
  outputs?: Record<string, OutputResult>;
}

export interface CheckReport {
  imports: ImportReport[];
  /** For the first pass; refinement adds to it. */
  forecast: {
    solver: string;
    unknowns: number;
    boundaryElements: number;
    volumeElements: number;
    memoryBytes: number;
    seconds: number;
  };
  warnings: string[];
}

/** Coordinates are x, y, z in the project's length unit. */
export interface BodyPreview {
  name: string;
  faces: string[];
  /** The corners of each triangle of the surface; in the plane, of the area. */
  triangles: Float64Array;
  normals: Float64Array;
  /** The ends of each segment of the sharp edges; in the plane, of the outline. */
  lines: Float64Array;
  /** For each triangle, or in the plane for each line, the index in `faces` of its narrowest name; −1 for none. */
  faceOf: Int32Array;
  /** For each of `faces`, those that make it up, itself included. */
  faceParts: number[][];
  /** In space, if it could be a coil: x, y, z along the centre line of each winding, the way a positive current goes. */
  windings?: Float64Array[];
  /** Where it lies, if there is an artificial boundary. */
  placement?: 'inside' | 'outside' | 'cut';
}

/** The bodies as drawn, before any condition applies. */
export interface Preview {
  space: Space;
  lengthUnit: string;
  bounds: Bounds;
  bodies: BodyPreview[];
  artificialBoundary?: Omit<BodyPreview, 'name'>;
  groundPlane?: Plane;
  symmetryPlanes: readonly SymmetryPlane[];
  imports: ImportReport[];
  /** Why the bodies cannot be drawn together. Each is then drawn on its own, if it can be. */
  problem?: { place: string; reason: string };
}
