/** What the accuracy loop asks of a physics. */
import type { Vec3 } from '../geometry/vec3';
import type { Mesh } from '../mesh/mesh';
import type { MeshRequest } from '../meshing/mesher';
import type { BrokenFunction } from '../spaces/broken-function';

export interface Axis {
  name: string;
  labels: string[];
}

/** An output on one mesh. */
export interface Evaluation {
  /** In SI, flattened along `axes`. */
  values: number[];
  unit: string;
  axes: Axis[];
  /** What the output is compared with where it vanishes by symmetry. */
  naturalScale: number;
  /**
   * How it converges with degree p: an energy as h²ᵖ and from one side, another integral as fast but from either,
   * a value at a point as hᵖ⁺¹, a gradient as hᵖ.
   */
  kind: 'energy' | 'integral' | 'value' | 'gradient';
  /** Where it is read, in the solver's coordinates. */
  focus?: Vec3[];
  /** Whether the true value is infinite. */
  unbounded?: boolean;
  warnings?: string[];
}

/** A part of the solution whose change under refinement shows where the error is. */
export interface Indicator {
  on: 'facets' | 'cells';
  /** Fluxes count in H^(−1/2), potentials in H^(1/2) on facets and in H¹ on cells. */
  kind: 'flux' | 'potential';
  values: BrokenFunction;
  /** The coefficient, by the simplex's tag. */
  weightOf(tag: number): number;
}

export interface Size {
  unknowns: number;
  boundaryElements: number;
  volumeElements: number;
  memoryBytes: number;
  seconds: number;
}

export interface SolveOptions {
  /** Relative, of each boundary integral. */
  tolerance: number;
  /** The vertices on singular edges and corners. */
  singular: ReadonlySet<number>;
  /** Is told the bytes that a factorisation turns out to need; may throw. */
  admit(bytes: number): void;
  onProgress(stage: 'assembling' | 'solving' | 'evaluating', fraction: number): void;
}

export interface Solved<Stored> {
  /** In the order of the model's outputs. */
  outputs: Evaluation[];
  /** For each load case. */
  indicators(): Indicator[][];
  stored(): Stored;
}

export interface Method {
  interior: string;
  exterior?: string;
  solver: string;
  order: number;
  boundaryOrder?: number;
}

export interface Physics<Stored> extends Pick<MeshRequest, 'isMeshed' | 'select'> {
  method: Method;
  warnings: string[];
  /** By ridge, the exponent λ < 1 with which the solution goes as r^λ there. */
  singularities(mesh: Mesh): Map<number, number>;
  forecast(mesh: Mesh): Size;
  /** Before a mesh exists. */
  roughBytes(facets: number, cells: number): number;
  solve(mesh: Mesh, options: SolveOptions): Solved<Stored>;
}
