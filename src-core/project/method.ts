/** How a model is solved, as the project chooses it. docs/methods.md explains each setting. */

/** Those of the line space. The last two are the baselines of the two before them. */
export const LINE_INTERIORS = [
  'chebyshev',
  'ultraspherical',
  'integrated-hermite',
  'tau',
  'hermite',
] as const;
export const INTERIORS = [
  'fem',
  'bem',
  'ldg',
  'cvem',
  'polyhedral',
  'macro-element',
  'fvm',
  'dg',
  'finite-difference',
  ...LINE_INTERIORS,
] as const;
export const EXTERIORS = ['symmetric', 'johnson-nedelec', 'three-field', 'mortar', 'dtn'] as const;
export const GLUINGS = ['dual-mortar', 'three-field'] as const;
export const SOLVERS = [
  'direct',
  'krylov',
  'dirichlet-neumann',
  'schur',
  'bramble-pasciak',
  'uzawa',
  'gcg-ls',
  'cgn',
  'cg',
  'minres',
  'gmres',
] as const;
/** Those for compressed boundary operators. */
export const BOUNDARY_PRECONDITIONERS = ['lumped', 'rank-one', 'shift', 'splitting', 'jacobi'] as const;
/** Those for flows and species: operators that are equivalent to theirs. */
export const EQUIVALENT_OPERATORS = ['symmetric-part', 'diffusion', 'mean-flow'] as const;
/** Those of a static scalar field. */
export const SCALAR_PRECONDITIONERS = [
  ...BOUNDARY_PRECONDITIONERS,
  'additive',
  'hypersingular',
  'single-layer',
  'sine',
  'local-neumann',
  'multilevel',
] as const;
export const PRECONDITIONERS = [
  ...SCALAR_PRECONDITIONERS,
  ...EQUIVALENT_OPERATORS,
  'leading',
  'integration',
  'none',
] as const;
export const DG_FORMS = ['local', 'interior-penalty', 'nipg', 'penalty-only'] as const;
export const CONTINUITIES = ['merged', 'multipliers'] as const;
export const BUBBLES = ['harmonic', 'zero-mean'] as const;
export const STEKLOV_FORMS = [
  'symmetric',
  'non-symmetric',
  'hybrid',
  'indirect',
  'indirect-corrected',
] as const;
export const HERMITE_ENDS = ['free', 'clamped'] as const;
/** The local constructions of Hsiao, Schnack and Wendland (2000): with Neumann bases, with Dirichlet bases, and on nested grids. */
export const MACRO_FORMS = [
  'neumann-symmetric',
  'neumann-second-kind',
  'neumann-series',
  'neumann-hypersingular',
  'dirichlet-symmetric',
  'dirichlet-second-kind',
  'dirichlet-series',
  'dirichlet-first-kind',
  'simplified',
] as const;
export const FLUX_SPACES = ['discontinuous', 'halved', 'dual'] as const;
export const INNER_PRODUCTS = ['scaled', 'h1'] as const;
export const REFINEMENTS = ['two-level', 'residual', 'uniform'] as const;

export const SCHEMES = ['tr-bdf2', 'backward-euler'] as const;
/** Backward Euler with a weighted mean of the data over each step. */
export const WEIGHTED_EULER = 'weighted-euler';
export const CONVECTIONS = ['steerable-upwind', 'full-upwind', 'centred'] as const;
/** Of convolution quadrature. */
export const QUADRATURES = ['bdf2', 'trapezoidal', 'radau-2', 'radau-3'] as const;
export const TRACES = ['solved', 'law'] as const;
export const SKINS = ['mesh', 'impedance'] as const;

export type Scheme = (typeof SCHEMES)[number];
export type Quadrature = (typeof QUADRATURES)[number];
export type Convection = (typeof CONVECTIONS)[number];
export type Interior = (typeof INTERIORS)[number];
type Exterior = (typeof EXTERIORS)[number];
export type Solver = (typeof SOLVERS)[number];
export type BoundaryPreconditioner = (typeof BOUNDARY_PRECONDITIONERS)[number];
type Preconditioner = (typeof PRECONDITIONERS)[number];
export type MacroForm = (typeof MACRO_FORMS)[number];
export type DgForm = (typeof DG_FORMS)[number];

export interface MethodChoice {
  interior?: Interior;
  exterior?: Exterior;
  gluing?: (typeof GLUINGS)[number];
  solver?: Solver;
  preconditioner?: Preconditioner;
  /** Of Jacobi's iteration, in place of the inverse of a mass matrix. */
  sweeps?: number;
  /** Degree of the potential. */
  order?: number;
  /** Degree of the boundary flux. */
  boundaryOrder?: number;
  /** Of integrals, compression and iteration, where no accuracy sets it. */
  tolerance?: number;
  /** Arcs of the artificial boundary's own mesh, on the starting mesh. */
  boundaryElements?: number;
  /** Intervals of the three-field grid between two parts, on the starting mesh. */
  interfaceElements?: number;
  /** Of the mesh's cells, how many are joined into one polyhedron. */
  cellsPerPolyhedron?: number;
  bubble?: (typeof BUBBLES)[number];
  dgForm?: DgForm;
  /** Tilts the numerical fluxes of the local discontinuous Galerkin method. */
  beta?: readonly number[];
  continuity?: (typeof CONTINUITIES)[number];
  /** Of the jumps of discontinuous elements, γ of the three-field gluing, or α of the "dg" coupling. */
  penalty?: number;
  /** θ of the Dirichlet-Neumann iteration, or α of Uzawa's. */
  relaxation?: number;
  /** In which Uzawa's iteration takes its steps. */
  innerProduct?: (typeof INNER_PRODUCTS)[number];
  /** γ, by which each step of the adaptive Uzawa iteration multiplies its tolerance. */
  tightening?: number;
  /** What tells the accuracy loop where to refine. */
  refinement?: (typeof REFINEMENTS)[number];
  /** Of the boundary elements in bounded regions. */
  steklov?: (typeof STEKLOV_FORMS)[number];
  fluxSpace?: (typeof FLUX_SPACES)[number];
  macroForm?: MacroForm;
  /** How many panels of a macro-element's own mesh lie along one edge of the mesh around it. */
  macroFineness?: number;
  /** Of a macro-element's Neumann series, in place of a tolerance. */
  seriesTerms?: number;
  /** Which value finite volumes and finite differences carry across a face. */
  convection?: Convection;
  /** How many earlier search directions "gcg-ls" keeps beside the last. */
  directions?: number;
  /** After how many steps "gmres" starts afresh. */
  restart?: number;
  hermiteEnds?: (typeof HERMITE_ENDS)[number];
  timeScheme?: Scheme | Quadrature | typeof WEIGHTED_EULER;
  /** σ in 1/s: of the equivalent operator "diffusion", or where a nonlinear surface is stepped for exp(−σt) times the fields. */
  shift?: number;
  /** Whence the tangential electric field on a nonlinear surface is taken. */
  trace?: (typeof TRACES)[number];
  /** Of the "dg" interior: 0 for central fluxes, and 1 for upwind ones. */
  upwinding?: number;
  /** Of the series for the kernel at a duct's open end. */
  kernelTerms?: number;
  /** How eddy currents are held under a conductor's surface. */
  skin?: (typeof SKINS)[number];
}

export function isOneOf<Value extends string>(
  value: string | undefined,
  ...values: readonly Value[]
): value is Value {
  return values.includes(value as Value);
}

/** Whether a region with this interior has no cells. */
export const isBySurfaces = (interior: Interior): boolean =>
  interior === 'bem' || interior === 'macro-element';

export const hasNeumannBases = (form: MacroForm): boolean => form.startsWith('neumann');

/** The first, which is the usual one, is. */
export const isSymmetricForm = (form: MacroForm = MACRO_FORMS[0]): boolean =>
  form === 'simplified' || form.endsWith('-symmetric');
