/** Sparse linear equations on a line, with what rounding does to their solution. */
import { largest, range } from '../../algebra/collections';
import type { Resources } from '../../algebra/resources';
import { ritzValues, scatteredVector } from '../../algebra/spectrum';
import { Triplets } from '../../algebra/triplets';
import { addScaled } from '../../algebra/vectors';
import { native } from '../../native/addon';
import { LineRefusal } from '../refusal';

/** Σ values[k] x[columns[k]] − constant. As an equation, it is zero. A column may repeat. */
export interface Form {
  columns: number[];
  values: number[];
  constant: number;
}

export type LinearMap = (vector: Float64Array) => Float64Array;

/** A square matrix by what it does. */
export interface Mapping {
  apply: LinearMap;
  applyTransposed: LinearMap;
}

const MOST_CORRECTIONS = 5;
const LANCZOS_STEPS = 16;

export const emptyForm = (constant = 0): Form => ({ columns: [], values: [], constant });

export const unknownAt = (column: number, value = 1): Form => ({
  columns: [column],
  values: [value],
  constant: 0,
});

export function addEntry(form: Form, column: number, value: number): void {
  if (value === 0) return;
  form.columns.push(column);
  form.values.push(value);
}

/** form ← form + factor · other. */
export function addForm(form: Form, factor: number, other: Form): Form {
  other.columns.forEach((column, k) => addEntry(form, column, factor * other.values[k]));
  form.constant += factor * other.constant;
  return form;
}

export const singular = (): LineRefusal =>
  new LineRefusal(
    'The problem is singular, or so nearly that rounding decides its solution: it is at a resonance or a buckling load, or next to nothing holds it.',
  );

export class Equations implements Mapping {
  readonly size: number;
  readonly rhs: Float64Array;
  private readonly entries = new Triplets();
  private readonly inverses: (LinearMap | undefined)[] = [];

  constructor(
    forms: readonly Form[],
    private readonly resources: Resources,
  ) {
    [this.size, this.rhs] = [forms.length, Float64Array.from(forms, ({ constant }) => constant)];
    forms.forEach(({ columns, values }, row) =>
      columns.forEach((column, k) => this.entries.add(row, column, values[k])),
    );
  }

  readonly apply: LinearMap = (x) => this.entries.addProduct(new Float64Array(this.size), x);
  readonly applyTransposed: LinearMap = (x) => this.entries.addProduct(new Float64Array(this.size), x, true);

  /** By the factors alone, which are made when they are first needed. */
  readonly inverse: Mapping = {
    apply: (b) => (this.inverses[0] ??= this.factored(false))(b),
    applyTransposed: (b) => (this.inverses[1] ??= this.factored(true))(b),
  };

  /** With corrections, after which each equation holds to the rounding of its own terms (Skeel 1980). */
  solve(): Float64Array {
    const x = this.inverse.apply(this.rhs);
    for (let step = 0, before = Infinity; step < MOST_CORRECTIONS; step++) {
      const [residual, sizes] = [this.residualOf(x), this.sizesOfTerms(x)];
      const worst = largest(residual.map((value, row) => Math.abs(value) / sizes[row] || 0));
      if (worst <= Number.EPSILON || (step > 1 && worst > before / 2)) break;
      addScaled(x, 1, this.inverse.apply(residual));
      before = worst;
    }
    if (!x.every(Number.isFinite)) throw singular();
    return x;
  }

  /**
   * Samples of the error in a solution: what it would change by if each equation were off by its residual and by the
   * rounding of its terms. Unlike ε times the condition number, they do not depend on how rows and columns are scaled.
   * @param isCoherent whether the equations all round alike, as those of equal elements do
   */
  errorsOf(x: Float64Array, isCoherent = false): Float64Array[] {
    const [residual, sizes] = [this.residualOf(x), this.sizesOfTerms(x)];
    return range(2).map((sample) => {
      const shares = isCoherent && sample ? undefined : scatteredVector(this.size, 7 + 104 * sample);
      return this.inverse.apply(
        sizes.map((size, row) => residual[row] + Number.EPSILON * size * (shares ? 4 * shares[row] : 0.25)),
      );
    });
  }

  private residualOf(x: Float64Array): Float64Array {
    return addScaled(this.rhs.slice(), -1, this.apply(x));
  }

  /** |A||x| + |b|. */
  private sizesOfTerms(x: Float64Array): Float64Array {
    const [[rows, columns, values], sizes] = [this.entries.arrays, this.rhs.map(Math.abs)];
    for (let k = 0; k < values.length; k++) sizes[rows[k]] += Math.abs(values[k] * x[columns[k]]);
    return sizes;
  }

  private factored(isTransposed: boolean): LinearMap {
    const [{ size }, [rows, columns, values]] = [this, this.entries.arrays];
    const [down, across] = isTransposed ? [columns, rows] : [rows, columns];
    const matrix = this.resources.own(native().sparseFromEntries(size, size, down, across, values));
    const { SparseLu } = native();
    try {
      const factors = this.resources.own(new SparseLu(matrix));
      return (b) => factors.solve(b);
    } catch (error) {
      throw /singular/i.test(String(error)) ? singular() : error;
    }
  }
}

/** The 2-norm, from below, by Lanczos's method on AᵀA. */
function normEstimate({ apply, applyTransposed }: Mapping, size: number): number {
  const squares = ritzValues((x) => applyTransposed(apply(x)), scatteredVector(size), LANCZOS_STEPS);
  return Math.sqrt(
    largest(
      squares.map(({ re }) => re),
      0,
    ),
  );
}

export function conditionEstimate(matrix: Mapping, inverse: Mapping, size: number): number {
  return Math.max(1, normEstimate(matrix, size) * normEstimate(inverse, size));
}
