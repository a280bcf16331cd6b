/**
 * Führer and Praetorius's (2018) adaptive iteration. Step j solves for φ and then for w, and each time refines until the
 * residual estimator and the algebraic error are within εⱼ (their Algorithms 4 and 9). ε falls by a fixed γ, or as ‖w‖
 * does (Algorithm 19). Bisection is by the longest edge, which in the paper's meshes is the one facing the newest vertex.
 */
import { sum } from '../../../algebra/collections';
import { conjugateGradients, reducingBy, solveTogether } from '../../../algebra/krylov';
import { oneByOne, type Operator } from '../../../algebra/operator';
import { withResources, type Resources } from '../../../algebra/resources';
import { addScaled, inner } from '../../../algebra/vectors';
import { discontinuousSpace } from '../../../boundary/flux-space';
import { residualOf } from '../../../coupling/uzawa/iteration';
import { CellHierarchy } from '../../../coupling/uzawa/multilevel-cells';
import { FluxHierarchy } from '../../../coupling/uzawa/multilevel-fluxes';
import type { StepSize } from '../../../coupling/uzawa/step-size';
import type { Mesh } from '../../../mesh/mesh';
import { bulk, refineLocally } from '../../../mesh/refine';
import { rooted } from '../../../mesh/subdivision';
import { gathered } from '../../../spaces/broken-function';
import type { Media } from '../../../volume/medium';
import type { Residuals } from '../../physics';
import { discretise } from '../discretise';
import type { Field } from '../field';
import { fieldOf } from '../field-of';
import type { Potential } from '../potential';
import type { ScalarProblem } from '../problem';
import { balanceResiduals } from '../residuals/balance';
import { traceResiduals } from '../residuals/traces';
import { innerProductOf } from './inner-product';
import { UzawaLevel } from './level';
import { prolongedFluxes, prolongUnknowns } from './prolongation';

export interface AdaptiveSettings {
  /** Of the boundary integrals. */
  tolerance: number;
  /** ε₁. Without it the first step refines nothing, and its ‖w‖ stands for ε₁. */
  firstTolerance?: number;
  /** What ε may not fall under, given the energy norm of the solution and ‖w‖. */
  leastTolerance?(size: number, update: number): number;
  /** A mesh is refined only while this holds. */
  mayRefine?(mesh: Mesh): boolean;
}

/** One inner loop. */
export interface Solves {
  /** Of conjugate gradients, in each solve; 0 for a factorisation. */
  iterations: number[];
  /** Squared, in the last. */
  residuals: Residuals;
  algebraic: number;
}

export interface AdaptiveStep {
  mesh: Mesh;
  unknowns: number;
  flux: Solves;
  update: Solves;
  /** ν = η + μ + ‖w‖ + the algebraic errors, which bounds the error up to a constant (their Theorem 18). */
  bound: number;
  /** The solution's energy norm. */
  size: number;
  diverged: boolean;
}

const DOERFLER_SHARE = 0.25;
const KRYLOV_REDUCTION = 1e-3;
/** γ before two steps can be compared. The paper's self-tuning γ can exceed 1, and then nothing would be refined. */
const [FIRST_RATIO, MOST_RATIO] = [0.95, 0.999];

const totalOf = ({ cells, facets }: Residuals): number => sum(cells) + sum(facets);

/** Improves `x` in place. The algebraic error is measured as rᵀP⁻¹r. */
function byConjugateGradients(
  apply: (x: Float64Array) => Float64Array,
  preconditioner: Operator,
  rhs: Float64Array,
  x: Float64Array,
): { iterations: number; algebraic: number } {
  const missing = (): Float64Array => addScaled(rhs.slice(), -1, apply(x));
  const [{ solution, iterations }] = solveTogether(
    [conjugateGradients(missing(), reducingBy(KRYLOV_REDUCTION))],
    {
      matrix: oneByOne(apply),
      preconditioner,
    },
  );
  addScaled(x, 1, solution);
  const left = missing();
  return { iterations, algebraic: inner(left, preconditioner([left])[0]) };
}

export class AdaptiveUzawa {
  private readonly innerProduct: Media;
  private readonly hierarchies?: { cells: CellHierarchy; fluxes: FluxHierarchy[] };
  private readonly α: StepSize;
  private level: UzawaLevel;
  private preconditioners?: { cells: Operator; fluxes: Operator[] };
  private x!: Float64Array;
  private w!: Float64Array;
  private fluxes: Float64Array[];
  private ε = Infinity;
  private lastUpdate?: number;
  private readonly energies = { ofFluxes: 0, ofCells: 0 };

  constructor(
    private readonly problem: ScalarProblem,
    private mesh: Mesh,
    private readonly settings: AdaptiveSettings,
    lasting: Resources,
  ) {
    this.innerProduct = innerProductOf(problem, mesh);
    this.level = this.levelOn(mesh);
    lasting.own({ dispose: () => this.level.dispose() });
    const { subdomains } = this.level.system.problem;
    if (problem.method.preconditioner === 'multilevel')
      this.hierarchies = {
        cells: new CellHierarchy(lasting),
        fluxes: subdomains.map(() => new FluxHierarchy(lasting)),
      };
    this.extendHierarchies();
    this.α = this.level.stepSize();
    this.restart();
    this.fluxes = subdomains.map(({ operators }) => new Float64Array(operators.flux.size));
  }

  /** The share of the slowest error that a step removes, as far as the first mesh tells. */
  get gain(): number {
    return this.α.value * this.α.least;
  }

  /** The iterate. */
  potential(): Potential {
    return this.level.potentialOf({ unknowns: this.x, fluxes: this.fluxes, reactions: new Float64Array() });
  }

  step(): AdaptiveStep {
    const flux = this.adapt(() => this.solveFluxes());
    const update = this.adapt(() => this.solveUpdate());
    const [{ system }, { length }] = [this.level, update];
    const verdict = this.α.judge(length, update.isReversed);
    if (verdict === 'halved') this.restart();
    else this.advance(length);
    const errors = [flux, update].flatMap(({ residuals, algebraic }) => [totalOf(residuals), algebraic]);
    return {
      mesh: this.mesh,
      unknowns: system.free.length + sum(this.fluxes.map((own) => own.length)),
      flux,
      update,
      bound: length + sum(errors.map((square) => Math.sqrt(Math.max(0, square)))),
      size: this.size(),
      diverged: verdict === 'diverged' || !Number.isFinite(length),
    };
  }

  /** An α that was too large may have led far astray, so only the mesh is kept. */
  private restart(): void {
    [this.x, this.w] = [this.level.start.slice(), new Float64Array(this.level.start.length)];
    [this.ε, this.lastUpdate] = [this.settings.firstTolerance ?? Infinity, undefined];
  }

  private advance(length: number): void {
    addScaled(this.x, this.α.value, this.w);
    const tuned = this.lastUpdate ? Math.min(MOST_RATIO, length / this.lastUpdate) : FIRST_RATIO;
    this.ε = (this.problem.method.tightening ?? tuned) * (this.ε < Infinity ? this.ε : length);
    this.lastUpdate = length;
  }

  private size(): number {
    return Math.sqrt(Math.abs(this.energies.ofFluxes) + Math.abs(this.energies.ofCells));
  }

  /** The multilevel preconditioner needs the constants on each panel among the fluxes. */
  private levelOn(mesh: Mesh): UzawaLevel {
    const spaces = discretise(this.problem, { mesh });
    const domains = spaces.domains.map((domain) =>
      this.problem.method.preconditioner === 'multilevel'
        ? { ...domain, flux: discontinuousSpace(mesh.dimension, domain.panels, domain.flux.degree) }
        : domain,
    );
    return new UzawaLevel(this.problem, { ...spaces, domains }, this.innerProduct, this.settings.tolerance);
  }

  private extendHierarchies(): void {
    const [hierarchies, { system }] = [this.hierarchies, this.level];
    this.preconditioners = hierarchies && {
      cells: hierarchies.cells.extend(system),
      fluxes: hierarchies.fluxes.map((own, k) => own.extend(this.mesh, system.fluxSteps[k])),
    };
  }

  private adapt<Outcome extends Omit<Solves, 'iterations'> & { iterations: number; length: number }>(
    solve: () => Outcome,
  ): Omit<Outcome, 'iterations'> & Solves {
    for (const iterations: number[] = []; ;) {
      const outcome = solve();
      iterations.push(outcome.iterations);
      const total = totalOf(outcome.residuals);
      const isRefinable = this.settings.mayRefine?.(this.mesh) ?? true;
      const ε = Math.max(this.ε, this.settings.leastTolerance?.(this.size(), outcome.length) ?? 0);
      if (!(total + outcome.algebraic > ε ** 2) || !total || !isRefinable) return { ...outcome, iterations };
      this.refine(outcome.residuals);
    }
  }

  private refine({ facets, cells }: Residuals): void {
    const [simplices, before] = [[...this.mesh.facets, ...this.mesh.cells], this.level];
    const marked = bulk([...facets, ...cells], DOERFLER_SHARE).map((index) => simplices[index].corners);
    this.mesh = refineLocally(rooted(this.mesh), marked);
    this.level = this.levelOn(this.mesh);
    before.dispose();
    const [x, w] = [this.level.start.slice(), new Float64Array(this.level.start.length)];
    prolongUnknowns(before.system, this.level.system, [
      [this.x, x],
      [this.w, w],
    ]);
    [this.x, this.w, this.fluxes] = [x, w, prolongedFluxes(before.system, this.level.system, this.fluxes)];
    this.extendHierarchies();
  }

  private withField<Result>(read: (field: Field) => Result): Result {
    const { discretisation, impression } = this.level;
    const data = { potential: this.potential(), voltages: [], currents: impression?.currents };
    return withResources(({ own }) =>
      read(own(fieldOf(this.problem, discretisation, data, this.settings.tolerance))),
    );
  }

  private solveFluxes() {
    const outcome = { iterations: 0, algebraic: 0, length: this.lastUpdate ?? 0 };
    this.energies.ofFluxes = 0;
    this.level.system.fluxSteps.forEach((step, k) => {
      const [rhs, { coefficient }] = [step.rightSide(this.x, true), step.subdomain];
      if (this.preconditioners) {
        const apply = (flux: Float64Array): Float64Array => step.singleLayer().apply(flux);
        const own = byConjugateGradients(apply, this.preconditioners.fluxes[k], rhs, this.fluxes[k]);
        outcome.iterations = Math.max(outcome.iterations, own.iterations);
        outcome.algebraic += coefficient * own.algebraic;
      } else this.fluxes[k] = step.factor().solve(rhs);
      this.energies.ofFluxes += coefficient * inner(rhs, this.fluxes[k]);
    });
    const facets = this.withField((field) => traceResiduals(this.problem, field));
    return { ...outcome, residuals: { facets, cells: new Float64Array(this.mesh.cells.length) } };
  }

  private solveUpdate() {
    const [{ system, charges }, volume] = [this.level, this.level.volumeAt(this.x)];
    const rhs = residualOf(system, system.excess(volume, this.x, this.fluxes, true), charges);
    this.energies.ofCells = inner(this.x, volume.stiffness!.apply(this.x));
    const isReversed = inner(rhs, this.w) < 0;
    let outcome = { iterations: 0, algebraic: 0 };
    if (this.preconditioners) {
      const apply = (w: Float64Array): Float64Array => system.onFree(system.gram().apply(w));
      outcome = byConjugateGradients(apply, this.preconditioners.cells, rhs, this.w);
    } else this.w = system.representative(rhs);
    const { degree, cellDofs } = system.problem.space!;
    const correction = { values: gathered(degree, cellDofs, this.w), mediumOf: this.innerProduct };
    return {
      ...outcome,
      isReversed,
      length: system.norm(this.w),
      residuals: this.withField((field) => balanceResiduals(this.problem, field, correction)),
    };
  }
}
