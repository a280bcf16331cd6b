/** What the accuracy loop asks of a physics. */
import type { MacroReport } from '../coupling/macro/elements';
import type { Vec3 } from '../geometry/vec3';
import type { Mesh } from '../mesh/mesh';
import type { Barycentric } from '../mesh/simplex-map';
import type { MeshRequest } from '../meshing/mesher';
import type { Scene } from '../meshing/scene';
import type { Interior, MethodChoice, Solver } from '../project/method';

export interface Axis {
  name: string;
  labels: string[];
  /** In SI, where the labels are numbers. */
  values?: number[];
}

/** An output on one mesh. */
export interface Evaluation {
  /** In SI, flattened along `axes`. */
  values: number[];
  /** Whether the values are real and imaginary parts in turn. */
  isComplex?: boolean;
  /** From the values whose error is estimated to those that are shown, such as decibels. */
  report?(values: number[]): number[];
  unit: string;
  axes: Axis[];
  /** Of S11, in Ω. */
  referenceImpedance?: number;
  /** What the output is compared with where it vanishes by symmetry. */
  naturalScale: number;
  /**
   * How it converges with degree p: an energy as h²ᵖ and from one side, another integral as fast but from either,
   * a value at a point as hᵖ⁺¹, a gradient as hᵖ.
   */
  kind: 'energy' | 'integral' | 'value' | 'gradient';
  /**
   * Many numbers whose errors have the same causes as the output's, so that two meshes cannot agree on them by chance.
   * The length of their change, times `weight`, is a relative change of the output.
   */
  witness?: { values: number[]; weight: number };
  /** A factor on its estimate, where the method converges less regularly than that. */
  caution?: number;
  /** The relative error of what no mesh refines, such as a coil's own integrals. */
  floor?: number;
  /** A relative error that the mesh may have although halving does not show it. Refinement lowers it. */
  unseen?: number;
  /** A relative error that comes on top of the mesh's, such as that of the steps in time, and why it cannot be less. */
  added?: { error: number; limit?: string };
  /** Where it is read, in the solver's coordinates. */
  focus?: Vec3[];
  /** Of a peak, in the project's length unit. */
  location?: number[];
  /** Whether the true value is infinite. */
  unbounded?: boolean;
  /** Whether it measures the solve itself, and so has no estimate and asks for no refinement. */
  isDiagnostic?: boolean;
  warnings?: string[];
}

/** A part of the solution whose change under refinement shows where the error is. */
export interface Indicator {
  on: 'facets' | 'cells';
  /** Fluxes count in H^(−1/2), potentials in H^(1/2) on facets and in H¹ on cells, and fields in L². */
  kind: 'flux' | 'potential' | 'field';
  valueAt(simplex: number, at: Barycentric): number;
  /** The coefficient, by the simplex's tag. */
  weightOf(tag: number): number;
}

/** Squared residual estimators of the error in energy, by simplex of the mesh that was solved. */
export interface Residuals {
  facets: Float64Array;
  cells: Float64Array;
}

export interface AdaptOptions {
  accuracy: number;
  tolerance: number;
  /** Whether there is memory for a pass on a mesh somewhat finer than this. */
  fits(mesh: Mesh): boolean;
  onStep(mesh: Mesh, unknowns: number, residuals: Residuals): void;
}

export interface Budget {
  tolerance: number;
  memoryLimit: number;
  /** Left out for the project's, or else the quicker. */
  solver?: Solver;
}

export interface Size {
  solver: Solver;
  unknowns: number;
  boundaryElements: number;
  volumeElements: number;
  memoryBytes: number;
  seconds: number;
}

export interface SolveOptions {
  solver: Solver;
  /** Relative, of each boundary integral, of compression, and of the residual. */
  tolerance: number;
  /** Of the residual, where an iteration on dense operators should not take it from the tolerance. */
  reduction?: number;
  /** Set on the first of a pass's two solves. */
  isCoarser?: boolean;
  /** Set where only the residuals are wanted. */
  withoutOutputs?: boolean;
  /** The vertices on singular edges and corners. */
  singular: ReadonlySet<number>;
  /** Is told the unknowns after each of Newton's steps. */
  onStep?(unknowns: Float64Array): void;
  /** Is told the bytes that a factorisation turns out to need; may throw. */
  admit(bytes: number): void;
  onProgress(stage: 'assembling' | 'solving' | 'evaluating', fraction: number): void;
}

export interface Solved<Stored> {
  /** In the order of the model's outputs. */
  outputs: Evaluation[];
  /** 0 for a direct solve. */
  iterations: number;
  converged: boolean;
  /** Of the last iteration: its residual over the first one, at the start and after each step. */
  residualHistory?: number[];
  /** Then there are no outputs. */
  diverged?: boolean;
  /** Why it did not converge, where its counts do not tell. */
  failure?: string;
  relaxation?: number;
  newtonSteps?: number;
  timeSteps?: number;
  macroElements?: MacroReport;
  /** Where the forecast only estimates them. */
  unknowns?: number;
  /** Of the solution as a whole. */
  warnings(): string[];
  /** For each load case. */
  indicators(): Indicator[][];
  estimators(): Residuals[];
  /** By output, where the physics can tell: what each element adds to its error, up to a factor. They are not squared. */
  contributions?(): Residuals[] | undefined;
  /** Whether thin layers may keep the estimates from falling until the mesh resolves them. */
  mayHideLayers?: boolean;
  stored(): Stored;
}

/** Without a `solver`, each mesh gets the one that is forecast to be quicker. */
export interface Method extends MethodChoice {
  interior: Interior;
  order: number;
  /** The bodies that have an interior of their own, by name. */
  bodies?: Record<string, Interior>;
}

export interface Physics<Stored> extends Pick<
  MeshRequest,
  'isMeshed' | 'hasOwnMesh' | 'meshesApart' | 'select' | 'onBothSides'
> {
  /** What is meshed. */
  readonly scene: Scene;
  readonly method: Method;
  warnings: string[];
  /** By ridge, the exponent λ < 1 with which the solution goes as r^λ there. */
  singularities(mesh: Mesh): Map<number, number>;
  /** The starting mesh, where the method has one of its own in place of the mesher's. */
  regridded?(drawn: Mesh): Mesh;
  /** Settles what depends on the starting mesh, such as the order if the project leaves that open. */
  settle(mesh: Mesh, accuracy: number | undefined): void;
  /** The mesh that the solver refines for itself before the first pass, if it is one that does. */
  adapted(mesh: Mesh, options: AdaptOptions): Mesh;
  /** The elements that a solve on a mesh has. `polygons` tells, by cell, which one it is part of, or −1. */
  layoutOf(mesh: Mesh): { mesh: Mesh; polygons?: Int32Array };
  forecast(mesh: Mesh, budget: Budget): Size;
  /** Before a mesh exists. */
  roughBytes(facets: number, cells: number): number;
  solve(mesh: Mesh, options: SolveOptions): Solved<Stored>;
}
