/** The crate's exports, typed. Matrices live outside the JavaScript heap until `dispose` is called. */
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Disposable {
  dispose(): void;
}

export interface DenseMatrix extends Disposable {
  readonly rows: number;
  readonly columns: number;
  row(index: number): Float64Array;
  diagonal(): Float64Array;
  addEntries(rows: Int32Array, columns: Int32Array, values: Float64Array): void;
  /** Adds scale·block, whose row and column k go to `indices[k]`, or nowhere if that is negative. */
  addBlock(block: DenseMatrix, indices: Int32Array, scale: number): void;
  /** A ← A + BᵀB. */
  addGram(b: DenseMatrix): void;
  /** A ← A + LᵀR. */
  addProduct(left: DenseMatrix, right: DenseMatrix): void;
  apply(vector: Float64Array): Float64Array;
  applyTransposed(vector: Float64Array): Float64Array;
}

export interface Factorisation extends Disposable {
  solve(rhs: Float64Array): Float64Array;
}

/** A = LLᵀ. */
export interface DenseCholesky extends Factorisation {
  /** B ← L⁻¹B. */
  divideByLower(b: DenseMatrix): void;
  solveLower(rhs: Float64Array): Float64Array;
  solveUpper(rhs: Float64Array): Float64Array;
}

export interface SparseCholesky extends Factorisation {
  /** The memory that `factor` will take. */
  bytes(): number;
  /** False if the matrix is not positive definite. */
  factor(): boolean;
  /** On the trailing unknowns. */
  schurComplement(): DenseMatrix;
}

/** Polynomials on quadratic panels: segments in the plane, triangles in space. */
export interface PanelFunctions {
  dimension: number;
  /** x, y, z of each panel's corners, then of the nodes on its edges. Panels touch where corners are equal. */
  nodes: Float64Array;
  /** Of the Lagrange basis: 0, 1 or 2. */
  degree: number;
  /** Whether integrals are over the reference panel, for functions that already hold the surface element. */
  referenceMeasure: boolean;
  /** Components of a function. A Galerkin matrix sums over them. */
  channels: number;
  /** By panel, local function, channel and Lagrange function; absent for the Lagrange functions themselves. */
  coefficients?: Float64Array;
  /**
   * At right angles to each other. As sources, the functions come with `sign` times their image in each. Three
   * channels are reflected as a vector.
   */
  mirrors: readonly { point: readonly number[]; normal: readonly number[]; sign: number }[];
}

export interface PanelSpace {
  functions: PanelFunctions;
  /** By panel and local function; −1 leaves one out. */
  dofs: Int32Array;
  size: number;
}

export interface TriangulationRequest {
  /** x, y of distinct points, which keep their indices. */
  points: Float64Array;
  segments: Int32Array;
  minDegrees: number;
  maxArea: number;
  maxNewPoints: number;
  splitSegments: boolean;
}

export type ScalarKernel = 'laplaceSingle' | 'laplaceDouble';

interface Addon {
  /** 0 takes every core. */
  setThreads(count: number): void;
  DenseMatrix: new (rows: number, columns: number) => DenseMatrix;
  /** Empties the matrix. Null if it is not positive definite. */
  denseCholesky(matrix: DenseMatrix): DenseCholesky | null;
  /** Empties the matrix. */
  denseLu(matrix: DenseMatrix): Factorisation;
  /** From the entries of the lower triangle. The last `trailing` unknowns are eliminated last. */
  SparseCholesky: new (
    size: number,
    trailing: number,
    rows: Int32Array,
    columns: Int32Array,
    values: Float64Array,
  ) => SparseCholesky;
  /** ∬ vᵢ(x) k(x, y) uⱼ(y), each to about `tolerance`. Without `trial`, the symmetric matrix on `test`. */
  assemble(kernel: ScalarKernel, test: PanelSpace, trial: PanelSpace | null, tolerance: number): DenseMatrix;
  /** ∫ k(x, y) f(y), by point, then channel of f, then component of k. */
  potential(
    kernel: ScalarKernel | 'laplaceSingleGradient',
    density: PanelFunctions,
    points: Float64Array,
    tolerance: number,
  ): Float64Array;
  /** Of the convex hull, counterclockwise, with the segments as they were split. */
  triangulate(request: TriangulationRequest): {
    points: Float64Array;
    triangles: Int32Array;
    segments: Int32Array;
  };
}

/** This file runs from the sources and from bundles, at different depths below the project's root. */
function locate(): string {
  for (let folder = dirname(fileURLToPath(import.meta.url)); ; folder = dirname(folder)) {
    const candidate = join(folder, 'dist', 'native', 'outfield.node');
    if (existsSync(candidate)) return candidate;
    if (folder === dirname(folder)) throw new Error('The native library is not built. Run: npm run build');
  }
}

let loaded: Addon | undefined;

export function native(): Addon {
  return (loaded ??= createRequire(import.meta.url)(locate()) as Addon);
}
