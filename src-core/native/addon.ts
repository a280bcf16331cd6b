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
  transposed(): DenseMatrix;
  addEntries(rows: Int32Array, columns: Int32Array, values: Float64Array): void;
  addToRow(index: number, scale: number, values: Float64Array): void;
  /** Adds scale·block, whose row and column k go to `indices[k]`, or nowhere if that is negative. */
  addBlock(block: DenseMatrix, indices: Int32Array, scale: number): void;
  /** Adds scale·block, with its first entry at this row and column. */
  addAt(block: DenseMatrix, row: number, column: number, scale: number): void;
  /** Adds scale·block ⊗ I: this matrix has several neighbouring rows and columns for each of the block's. */
  addOnEachAxis(block: DenseMatrix, scale: number): void;
  /** A ← A + BᵀB. */
  addGram(b: DenseMatrix): void;
  /** A ← A + LᵀR. */
  addProduct(left: DenseMatrix, right: DenseMatrix): void;
  apply(vector: Float64Array): Float64Array;
  applyTransposed(vector: Float64Array): Float64Array;
}

export interface SparseMatrix extends Disposable {
  readonly rows: number;
  readonly columns: number;
  /** Each element has `count` unknowns. Its matrix is the sum of the matrices of `table`, times its own `weights`. */
  addElements(dofs: Int32Array, count: number, table: Float64Array, weights: Float64Array): void;
  /** Itself plus `other`, on the unknowns that are listed. */
  restrictedSum(other: SparseMatrix, kept: Int32Array): SparseMatrix;
  /** PᵀAP. */
  galerkin(prolongation: SparseMatrix): SparseMatrix;
  diagonal(): Float64Array;
  apply(vector: Float64Array): Float64Array;
}

/** Asks for the inverses of a symmetric matrix's blocks on the leaves of its tree. */
export interface LeafInverses {
  /** Added to the diagonal. An unknown whose shift is negative is left out. */
  shift: Float64Array;
  /** Each block then solves under the constraint that this vector is orthogonal to its solution. */
  constraint?: Float64Array;
}

/** In the H² format. */
export interface CompressedMatrix extends Disposable {
  bytes(): number;
  apply(vectors: Float64Array[]): Float64Array[];
  /** Ax and Aᵀy, for little more than the cost of one. Not for a symmetric matrix. */
  applyBoth(x: Float64Array[], y: Float64Array[]): [Float64Array[], Float64Array[]];
  /** Of a symmetric matrix, without far images. */
  diagonal(): Float64Array;
  /** An additive Schwarz preconditioner. Null if it was not asked for, or a block is not positive definite. */
  takeLeafInverses(): CompressedMatrix | null;
}

/** ∫ k(x, y) f(y). Once enough points were asked for, each costs only the logarithm of the number of panels. */
export interface Potential extends Disposable {
  /** By point, then channel of f, then component of k. */
  at(points: Float64Array): Float64Array;
}

export interface Factorisation extends Disposable {
  solve(rhs: Float64Array): Float64Array;
}

export interface DenseLu extends Factorisation {
  /** B ← A⁻¹B. */
  divide(b: DenseMatrix): void;
}

/** Real symmetric matrices S_q of one size, kept in single precision. */
export interface SymmetricStack extends Disposable {
  /** Adds the real or the imaginary part of a symmetric matrix as a layer. */
  push(matrix: ComplexDense, imaginary: boolean): void;
  /** Σ S_q x_q, for `count` sets of vectors. They come by layer and then by set; the sums go by set. */
  apply(vectors: Float64Array, count: number): Float64Array;
  /** Σ w_q S_q. */
  combination(weights: Float64Array): DenseMatrix;
}

/** A = LLᵀ. */
export interface DenseCholesky extends Factorisation {
  /** B ← L⁻¹B. */
  divideByLower(b: DenseMatrix): void;
  solveLower(rhs: Float64Array): Float64Array;
  solveUpper(rhs: Float64Array): Float64Array;
}

interface SparseCholesky extends Factorisation {
  /** The memory that `factor` will take. */
  bytes(): number;
  /** False if the matrix is not positive definite. */
  factor(): boolean;
  /** On the trailing unknowns. */
  schurComplement(): DenseMatrix;
}

/**
 * Block (s, r) is δₛᵣ(Aₛ + dₛD) + M diag(wₛᵣ), where D is dense on a clique of the pattern's nodes. The rows and columns
 * of fixed unknowns are the identity's. Vectors hold one block after the other, and vanish at fixed unknowns.
 */
export interface BlockValues {
  blocks: { values: Float64Array; fixed: Uint8Array; denseScale: number }[];
  mass: Float64Array;
  couplings: { row: number; column: number; weights: Float64Array }[];
}

/** A symmetric pattern, ordered for elimination. */
export interface BlockPattern extends Disposable {
  /** For one block. The factors of w blocks together have w² times as many. */
  factorEntries(): { general: number; symmetric: number; largestFront: number };
  /** y ← Ax or Aᵀx. */
  apply(
    matrix: BlockValues,
    dense: DenseMatrix | null,
    x: Float64Array,
    y: Float64Array,
    transposed: boolean,
  ): void;
}

/** Of groups of blocks, without the couplings between groups. Each group is a task for one thread. */
export interface BlockFactors extends Disposable {
  /** With `definite`, of the symmetric parts. False for a group that is singular or indefinite, which is not kept. */
  add(matrix: BlockValues, dense: DenseMatrix | null, groups: number[][], definite: boolean): boolean[];
  /** With the groups that were kept, from `first` up to `end`. It writes only their blocks of the solution. */
  solve(rhs: Float64Array, solution: Float64Array, transposed: boolean, first: number, end: number): void;
}

/** Polynomials on panels: segments in the plane, triangles in space. */
export interface PanelFunctions {
  dimension: number;
  /** Of the panels' shape. */
  mapDegree: 2 | 4;
  /** x, y, z of each panel's Lagrange nodes of that degree. Panels touch where corners are equal. */
  nodes: Float64Array;
  /** Of the Lagrange basis: 0 to 4, and 5 on segments. */
  degree: number;
  /** Whether integrals are over the reference panel, for functions that already hold the surface element. */
  referenceMeasure: boolean;
  /** Whether segments stand for their revolution about the line x = 0. Such operators cannot be compressed. */
  revolved?: boolean;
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

interface TriangulationRequest {
  /** x, y of distinct points, which keep their indices. */
  points: Float64Array;
  segments: Int32Array;
  minDegrees: number;
  maxArea: number;
  maxNewPoints: number;
  splitSegments: boolean;
}

/**
 * The matrix A = isotropic · G I + dyadic · r rᵀ/4πr³, or in the plane r rᵀ/2πr². A Galerkin matrix has v · Au on the
 * first channels, one for each axis. A potential has its components Aᵢⱼ with i ≤ j, in lexical order.
 */
export interface TensorKernel {
  name: 'tensor';
  isotropic: number;
  dyadic: number;
  /** The kernel of one further channel is this times the trace of A. */
  traceShare?: number;
}

export type Kernel = { name: 'laplaceSingle' | 'laplaceDouble' } | TensorKernel;

type Complex = readonly [re: number, im: number];

interface ComplexVector {
  re: Float64Array;
  im: Float64Array;
}

export interface ComplexDense extends Disposable {
  readonly rows: number;
  readonly columns: number;
  row(index: number): ComplexVector;
  diagonal(): ComplexVector;
  addEntries(rows: Int32Array, columns: Int32Array, values: ComplexVector): void;
  addBlock(
    block: ComplexDense,
    rows: Int32Array,
    columns: Int32Array,
    scale: Complex,
    transposed: boolean,
  ): void;
  apply(vector: ComplexVector, transposed: boolean): ComplexVector;
}

interface ComplexFactors extends Disposable {
  solve(rhs: ComplexVector): ComplexVector;
}

interface WaveTerm {
  weight: Complex;
  test: PanelSpace;
  /** Without it, the term is on `test` alone, and symmetric. A double layer needs it. */
  trial?: PanelSpace;
}

/**
 * Σ weight ∬ v(x) k(x, y) u(y). All terms have the same sizes. Those with the same panels, unknowns, planes and
 * measure share their kernel evaluations.
 */
export interface WaveIntegral {
  /**
   * G, ∂G/∂n(y), or in space the principal value of v · (∇ₓG × u). On a body of revolution, functions in the reference
   * measure have G weighted by cos φ.
   */
  kernel: 'single' | 'double' | 'curl';
  wavenumber: Complex;
  terms: WaveTerm[];
  tolerance: number;
}

interface Addon {
  /** 0 takes every core. */
  setThreads(count: number): void;
  DenseMatrix: new (rows: number, columns: number) => DenseMatrix;
  /** Empties the matrix. Null if it is not positive definite. */
  denseCholesky(matrix: DenseMatrix): DenseCholesky | null;
  /** Empties the matrix. */
  denseLu(matrix: DenseMatrix): DenseLu;
  SymmetricStack: new (size: number) => SymmetricStack;
  /** Entries add up where they repeat. */
  sparseFromEntries(
    height: number,
    width: number,
    rows: Int32Array,
    columns: Int32Array,
    values: Float64Array,
  ): SparseMatrix;
  /** Zero, with room for the entries of elements that have `count` unknowns each. */
  sparseForElements(size: number, dofs: Int32Array, count: number): SparseMatrix;
  /** In nested-dissection order, but for the last `trailing` unknowns, which are eliminated last. */
  SparseCholesky: new (matrix: SparseMatrix, trailing: number) => SparseCholesky;
  SparseLu: new (matrix: SparseMatrix) => Factorisation;
  BlockPattern: new (starts: Int32Array, columns: Int32Array, clique: Int32Array) => BlockPattern;
  BlockFactors: new (pattern: BlockPattern) => BlockFactors;
  /** Of each of the vectors with x. The result does not depend on the threads. */
  innerProducts(vectors: Float64Array[], x: Float64Array): Float64Array;
  /** y ← kept · y + Σ weightₖ vectorₖ. */
  combine(y: Float64Array, kept: number, weights: number[], vectors: Float64Array[]): void;
  /**
   * Its `solve` is one cycle. Empties both matrices; `prolongation` leads to a first coarse space.
   * With `twoLevels` that space is factorised, or without one the matrix. Null if it is not positive definite.
   */
  multigrid(
    matrix: SparseMatrix,
    prolongation: SparseMatrix | null,
    twoLevels?: boolean,
  ): Factorisation | null;
  /** ∬ vᵢ(x) k(x, y) uⱼ(y), each to about `tolerance`. Without `trial`, the symmetric matrix on `test`. */
  assemble(kernel: Kernel, test: PanelSpace, trial: PanelSpace | null, tolerance: number): DenseMatrix;
  /** The same, compressed. */
  compress(
    kernel: Kernel,
    test: PanelSpace,
    trial: PanelSpace | null,
    tolerance: number,
    inverses: LeafInverses | null,
  ): CompressedMatrix;
  /** The triad is rᵢrⱼrₖ/4πr⁵, or in the plane rᵢrⱼrₖ/2πr⁴, with r = x − y and i ≤ j ≤ k in lexical order. */
  Potential: new (
    kernel: Kernel | { name: 'laplaceSingleGradient' | 'triad' },
    density: PanelFunctions,
    tolerance: number,
  ) => Potential;
  ComplexDense: new (rows: number, columns: number) => ComplexDense;
  /** Empties the matrix. */
  complexLu(matrix: ComplexDense): ComplexFactors;
  ComplexSparseLu: new (
    size: number,
    rows: Int32Array,
    columns: Int32Array,
    values: ComplexVector,
  ) => ComplexFactors;
  assembleWave(integral: WaveIntegral): ComplexDense;
  CompressedWave: new (integral: WaveIntegral) => Disposable & {
    bytes(): number;
    /** Ax and Aᵀy. */
    apply(x: ComplexVector | null, y: ComplexVector | null): [ComplexVector, ComplexVector];
  };
  WavePotential: new (
    kernel: 'single' | 'double' | 'gradient',
    wavenumber: Complex,
    re: PanelFunctions,
    im: PanelFunctions,
    tolerance: number,
  ) => Disposable & { at(points: Float64Array): ComplexVector };
  /** Σ exp(i q·y) f(y), by wave vector q and then channel. Each q and y has three numbers. */
  planeWaveSums(
    waves: Float64Array,
    points: Float64Array,
    strengths: ComplexVector,
    channels: number,
  ): ComplexVector;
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

/** The library was built for another system. The message is for the user. */
export class WrongSystem extends Error {
  override readonly name = 'WrongSystem';
}

function load(): Addon {
  try {
    return createRequire(import.meta.url)(locate()) as Addon;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ERR_DLOPEN_FAILED') throw error;
    throw new WrongSystem(
      `Outfield's solver does not load on this system (${process.platform}, ${process.arch}). It runs only on the kind of system that it was built on. Run "npm pack" in a clone on this one, and install that package. The system says: ${message}`,
    );
  }
}

let loaded: Addon | undefined;

export function native(): Addon {
  return (loaded ??= load());
}
