/** One step's equations Sφ + ∫ v · a(φ + x₀) = r, for all its stages together. */
import { range, sum } from '../../algebra/collections';
import { gmres, solveTogether } from '../../algebra/krylov';
import { oneByOne } from '../../algebra/operator';
import { definite, withResources, type Resources } from '../../algebra/resources';
import { addScaled, inner, scaled } from '../../algebra/vectors';
import { native, type DenseMatrix, type SparseMatrix } from '../../native/addon';
import type { LawState } from './law';
import type { CurrentSurface } from './surface';

const [CAUTIOUS_FROM, MOST_STEPS] = [40, 200];
/** Of the residual, in each linear solve. */
const FORCING = 1e-2;

export interface StepOutcome {
  converged: boolean;
  newtonSteps: number;
  iterations: number;
}

export class StepSolver {
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  /** Of the sparse stand-in for S, by stage, panel, row and column. */
  private readonly entries: Float64Array;
  private readonly standIn: SparseMatrix;
  /** With these on their squares, moments have about the L² norm of their field. */
  private readonly inverseMasses: Float64Array;

  /** On a mode of wavenumber ξ, S is about (s + ξ)⁻¹(s − s⁻¹ grad div), where s is the `rate` of the first weight. */
  constructor(
    private readonly surface: CurrentSurface,
    private readonly matrix: DenseMatrix,
    private readonly stages: number,
    rate: number,
    { own }: Resources,
  ) {
    const { panels, count, dofs, signs, size, order } = surface;
    const length = stages * panels.length * count * count;
    [this.rows, this.columns] = [0, 1].map(() => new Int32Array(length));
    [this.entries, this.inverseMasses] = [new Float64Array(length), new Float64Array(stages * size)];
    let place = 0;
    for (const stage of range(stages))
      panels.forEach(({ grams, length: edge }, panel) => {
        const [{ currents, charges }, factor] = [grams(), 1 / (rate + (2 * order) / edge)];
        for (let k = 0; k < count * count; k++, place++) {
          const [i, j] = [panel * count + Math.floor(k / count), panel * count + (k % count)];
          [this.rows[place], this.columns[place]] = [stage * size + dofs[i], stage * size + dofs[j]];
          this.entries[place] = signs[i] * signs[j] * factor * (rate * currents[k] + charges[k] / rate);
          if (i === j) this.inverseMasses[this.rows[place]] += currents[k];
        }
      });
    this.inverseMasses = this.inverseMasses.map((mass) => 1 / mass);
    this.standIn = own(this.sparse(this.entries));
  }

  /**
   * Improves φ and the laws' states in place, until the equations and the law both hold to `tolerance` in L². `offsets`
   * are x₀ at the points, by stage.
   */
  solve(
    φ: Float64Array,
    laws: readonly LawState[],
    offsets: readonly Float64Array[],
    load: Float64Array,
    tolerance: number,
  ): StepOutcome {
    const { surface, matrix } = this;
    const fieldsOf = () =>
      offsets.map((offset, stage) => surface.addValues(offset.slice(), this.stageOf(φ, stage)));
    const withMoments = (linear: Float64Array, fields: Float64Array[]): Float64Array => {
      const total = linear.slice();
      fields.forEach((field, stage) => surface.addMoments(this.stageOf(total, stage), field));
      return total;
    };
    let [fields, iterations] = [fieldsOf(), 0];
    for (let newtonSteps = 0; ; newtonSteps++) {
      const linear = addScaled(matrix.apply(φ), -1, load);
      const residual = withMoments(
        linear,
        laws.map(({ e }) => e),
      );
      const offLaw = sum(
        laws.map(({ x }, stage) => surface.squareOf(addScaled(x.slice(), -1, fields[stage]))),
      );
      const size = Math.sqrt(inner(residual, this.weighted(residual)) + offLaw);
      if (size <= tolerance || !(size < Infinity) || newtonSteps === MOST_STEPS)
        return { converged: size <= tolerance, newtonSteps, iterations };
      const step = this.linearSolve(
        laws,
        withMoments(
          linear,
          laws.map((law, stage) => law.at(fields[stage])),
        ),
        Math.max(tolerance / 3, FORCING * size),
      );
      addScaled(φ, -1, step.solution);
      iterations += step.iterations;
      fields = fieldsOf();
      laws.forEach((law, stage) =>
        law.moveTo(fields[stage], law.at(fields[stage]), newtonSteps >= CAUTIOUS_FROM),
      );
    }
  }

  /** With Q the inverse of the stand-in plus the slopes, (S + slopes) Q = I + (S − stand-in) Q, in which no slope is left. */
  private linearSolve(laws: readonly LawState[], rhs: Float64Array, tolerance: number) {
    const entries = this.entries.slice();
    laws.forEach((law, stage) => law.addMatrices(this.stageOf(entries, stage), this.surface));
    return withResources(({ own }) => {
      const factor = own(new (native().SparseCholesky)(own(this.sparse(entries)), 0));
      definite(factor.factor() ? factor : null);
      const rest = (x: Float64Array): Float64Array =>
        addScaled(this.matrix.apply(x), -1, this.standIn.apply(x));
      const first = factor.solve(rhs);
      const [{ solution, iterations }] = solveTogether(
        [gmres(scaled(rest(first), -1), { target: () => tolerance, maxIterations: 300 })],
        {
          matrix: oneByOne((x) => addScaled(rest(factor.solve(x)), 1, x)),
          preconditioner: oneByOne((x) => this.weighted(x)),
        },
      );
      return { solution: addScaled(first, 1, factor.solve(solution)), iterations };
    });
  }

  private weighted(moments: Float64Array): Float64Array {
    const result = moments.slice();
    for (let k = 0; k < result.length; k++) result[k] *= this.inverseMasses[k];
    return result;
  }

  private stageOf(whole: Float64Array, stage: number): Float64Array {
    const length = whole.length / this.stages;
    return whole.subarray(stage * length, (stage + 1) * length);
  }

  private sparse(entries: Float64Array): SparseMatrix {
    const size = this.stages * this.surface.size;
    return native().sparseFromEntries(size, size, this.rows, this.columns, entries);
  }
}
