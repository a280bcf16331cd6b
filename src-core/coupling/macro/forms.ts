/**
 * The local constructions of Hsiao, Schnack and Wendland (2000), section 6. With Neumann bases they give the
 * flexibility U, from tractions in balance to the moments ⟨ν, u⟩ of a trace, up to a rigid motion. With Dirichlet bases
 * they give the stiffness S, from a trace to the moments ⟨μ, t⟩ of its traction. Here T = ½M + K.
 *
 * The paper's elements have one closed surface. D does not see a hole move as a whole, so the forms that rest on D alone
 * take that motion, or its force, from the equation of the first kind.
 */
import { lazy, sum } from '../../algebra/collections';
import { addScaled, inner, scaled } from '../../algebra/vectors';
import type { DenseMatrix } from '../../native/addon';
import type { MacroForm } from '../../project/method';
import { spending, unitVector, type LinearMap, type Matrices } from './matrices';
import { bySeries, solvedAtOnce, type SeriesSettings, type Summed } from './series';
import type { OwnSurface } from './surface';

export interface LocalMap {
  matrix: DenseMatrix;
  /** From the matrix's argument to the other Cauchy datum: the trace of a traction, or the traction of a trace. */
  partner: LinearMap;
  series?: Summed;
}

class Ingredients {
  readonly fluxes: number;
  readonly traces: number;
  private readonly operators;

  /** M⁺, from moments against ν to the nearest trace in L². */
  readonly traceOfMoments = lazy((): LinearMap => {
    const [{ matrices, surface, fluxes, traces }, embedding] = [this, this.surface.embedding()];
    const [gather, inverse] = [
      matrices.sparse(fluxes, traces, embedding, true),
      matrices.sparseInverse(traces, surface.traceMass()),
    ];
    return (moments) => inverse(gather(moments));
  });

  /** Quadrature leaves a rigid motion a little traction, which beside a far softer solid would count. */
  readonly traceTerm = lazy(() => {
    const [matrix, { traces, moments }] = [
      this.matrices.resources.own(this.operators.traceTerm()),
      this.surface.rigid(),
    ];
    this.matrices.projectDomain(matrix, traces, moments);
    return matrix;
  });

  readonly singleLayerFactor = lazy(() => this.matrices.cholesky(this.singleLayer()));

  constructor(
    readonly matrices: Matrices,
    readonly surface: OwnSurface,
    readonly settings: SeriesSettings,
  ) {
    [this.fluxes, this.traces] = [surface.lengthOf(surface.flux), surface.lengthOf(surface.trace)];
    this.operators = surface.equation.operatorsOn(surface, settings.tolerance);
  }

  singleLayer(): DenseMatrix {
    return this.matrices.resources.own(this.operators.singleLayer());
  }

  /** Likewise without what quadrature leaves on the motions. */
  hypersingular(): DenseMatrix {
    const [{ matrices }, { traces, moments }] = [this, this.surface.ofSurfaces()];
    const matrix = matrices.resources.own(this.operators.hypersingular());
    matrices.projectDomain(matrix, traces, moments);
    matrices.projectRange(matrix, moments, traces);
    return matrix;
  }

  /** D, with an energy on its motions that makes it definite. */
  stabilised(): DenseMatrix {
    const [matrix, { traces, moments }] = [this.hypersingular(), this.surface.ofSurfaces()];
    const typical = sum(matrix.diagonal()) / this.traces ** 2;
    const weighted = moments.map((own, k) => scaled(own, inner(traces[k], traces[k])));
    this.matrices.addOuter(matrix, typical, weighted, moments);
    return matrix;
  }

  /** ½M − K. It takes the place of T, which cannot be asked for after it. */
  lessTraceTerm(): DenseMatrix {
    const matrix = spending(this.traceTerm(), (own) => this.matrices.scaled(own, -1));
    matrix.addEntries(...this.surface.mass().arrays);
    return matrix;
  }

  mass(): DenseMatrix {
    return this.matrices.fromEntries(this.fluxes, this.traces, this.surface.mass());
  }

  momentsOf(trace: Float64Array): Float64Array {
    return this.surface.mass().addProduct(new Float64Array(this.fluxes), trace);
  }

  /** The tractions that are nearest to these traces. */
  asTractions(traces: Float64Array[]): Float64Array[] {
    const inverse = this.matrices.sparseInverse(this.fluxes, this.surface.fluxMass());
    return traces.map((trace) => inverse(this.momentsOf(trace)));
  }

  pseudoinverse(): DenseMatrix {
    const { matrices, fluxes, traces } = this;
    return matrices.fromColumns(traces, fluxes, (k) => this.traceOfMoments()(unitVector(fluxes, k)));
  }

  /** Of X = AX + B. Both matrices are used up. */
  secondKind(ratio: DenseMatrix, first: DenseMatrix, isSeries: boolean): Omit<LocalMap, 'partner'> {
    if (!isSeries) return { matrix: spending(ratio, () => solvedAtOnce(this.matrices, ratio, first)) };
    const { sum: matrix, ...series } = bySeries(this.matrices, ratio, first, this.settings);
    for (const spent of [ratio, first]) spent.dispose();
    return { matrix, series };
  }

  /** With u = M⁺Uλ. */
  flexibility(found: Omit<LocalMap, 'partner'>): LocalMap {
    return { ...found, partner: (traction) => this.traceOfMoments()(found.matrix.apply(traction)) };
  }

  /** With λ = V⁻¹Tu, which unlike the paper's (6.73) may jump at corners. */
  stiffness(found: Omit<LocalMap, 'partner'>): LocalMap {
    const [factor, traceTerm] = [this.singleLayerFactor(), this.traceTerm()];
    return { ...found, partner: (trace) => factor.solve(traceTerm.apply(trace)) };
  }
}

/** U = (½M − K)M⁺U + V, (6.25) and (6.28), with the rigid motions projected out of both terms. */
function neumannSecondKind(from: Ingredients, isSeries: boolean): LocalMap {
  const [{ matrices }, { traces }] = [from, from.surface.rigid()];
  const ratio = spending(from.lessTraceTerm(), (left) =>
    spending(from.pseudoinverse(), (right) => matrices.product(left, right)),
  );
  const [first, moments, tractions] = [
    from.singleLayer(),
    traces.map((trace) => from.momentsOf(trace)),
    from.asTractions(traces),
  ];
  for (const matrix of [ratio, first]) matrices.projectRange(matrix, moments, tractions);
  return from.flexibility(from.secondKind(ratio, first, isSeries));
}

/** U = MD⁻¹(½M − K)ᵀ, (6.29). Each hole then moves by what Tu = Vλ asks, on average over it. */
function neumannHypersingular(from: Ingredients): LocalMap {
  const [{ matrices }, holes] = [from, from.surface.ofHoles().traces];
  const [traceTerm, tests] = [from.traceTerm(), from.asTractions(holes)];
  const ofTrace = tests.map((test) => traceTerm.applyTransposed(test));
  const traces = spending(from.lessTraceTerm(), (own) => matrices.transposed(own));
  const factor = matrices.lu(from.stabilised());
  factor.divide(traces);
  factor.dispose();
  if (holes.length) {
    const lacking = spending(from.singleLayer(), (single) =>
      tests.map((test, k) => addScaled(single.applyTransposed(test), -1, traces.applyTransposed(ofTrace[k]))),
    );
    matrices.addOuter(traces, 1, holes, lacking);
  }
  const matrix = spending(from.mass(), (mass) => matrices.product(mass, traces));
  return { matrix, partner: (traction) => traces.apply(traction) };
}

/** U = V + (½M − K)D⁻¹(½M − K)ᵀ, (6.30). */
function neumannSymmetric(from: Ingredients): LocalMap {
  const { matrices } = from;
  const half = spending(from.lessTraceTerm(), (own) => matrices.transposed(own));
  const factor = matrices.cholesky(from.stabilised());
  factor.divideByLower(half);
  factor.dispose();
  const matrix = from.singleLayer();
  spending(half, () => matrix.addGram(half));
  return from.flexibility({ matrix });
}

/** S = (M⁺T)ᵀS + D, (6.60) and (6.65), with the force on each hole from (6.66). */
function dirichletSecondKind(from: Ingredients, isSeries: boolean): LocalMap {
  const [{ matrices }, holes, traceTerm] = [from, from.surface.ofHoles(), from.traceTerm()];
  const ratio = matrices.fromRows(from.traces, from.traces, (row) =>
    from.traceOfMoments()(traceTerm.apply(unitVector(from.traces, row))),
  );
  const forces = holes.traces.map((motion) =>
    traceTerm.applyTransposed(from.singleLayerFactor().solve(from.momentsOf(motion))),
  );
  const first = from.hypersingular();
  matrices.addOuter(ratio, -1, holes.moments, holes.traces);
  matrices.addOuter(first, 1, holes.moments, forces);
  return from.stiffness(inBalance(from, from.secondKind(ratio, first, isSeries)));
}

/** Without a net force, which the forms that are not symmetric have only in the limit. */
function inBalance({ matrices, surface }: Ingredients, found: Omit<LocalMap, 'partner'>): typeof found {
  const { traces, moments } = surface.rigid();
  matrices.projectRange(found.matrix, moments, traces);
  return found;
}

/** L⁻¹ times a copy, where V = LLᵀ. */
function reduced(from: Ingredients, matrix: DenseMatrix): DenseMatrix {
  const copy = from.matrices.scaled(matrix, 1);
  from.singleLayerFactor().divideByLower(copy);
  return copy;
}

/** S = MᵀV⁻¹T, (6.66). */
function dirichletFirstKind(from: Ingredients): LocalMap {
  const [left, right] = [
    spending(from.mass(), (mass) => reduced(from, mass)),
    reduced(from, from.traceTerm()),
  ];
  const matrix = from.matrices.crossProduct(left, right);
  for (const spent of [left, right]) spent.dispose();
  return from.stiffness(inBalance(from, { matrix }));
}

/** S = D + TᵀV⁻¹T, (6.67). */
function dirichletSymmetric(from: Ingredients): LocalMap {
  const matrix = from.hypersingular();
  spending(reduced(from, from.traceTerm()), (half) => matrix.addGram(half));
  return from.stiffness({ matrix });
}

const FORMS: Record<MacroForm, (from: Ingredients) => LocalMap> = {
  'neumann-symmetric': neumannSymmetric,
  'neumann-second-kind': (from) => neumannSecondKind(from, false),
  'neumann-series': (from) => neumannSecondKind(from, true),
  'neumann-hypersingular': neumannHypersingular,
  'dirichlet-symmetric': dirichletSymmetric,
  'dirichlet-second-kind': (from) => dirichletSecondKind(from, false),
  'dirichlet-series': (from) => dirichletSecondKind(from, true),
  'dirichlet-first-kind': dirichletFirstKind,
  simplified: dirichletSymmetric,
};

/** U for a form with Neumann bases, and else S. */
export function localMap(
  form: MacroForm,
  surface: OwnSurface,
  settings: SeriesSettings,
  matrices: Matrices,
): LocalMap {
  return FORMS[form](new Ingredients(matrices, surface, settings));
}
