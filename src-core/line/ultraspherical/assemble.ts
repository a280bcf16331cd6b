/**
 * The equations for the Chebyshev coefficients of u on each segment. Σ (−D)ⁱ(c Dʲu) = f is expanded in C⁽²ᴷ⁾ (Olver and
 * Townsend 2013), or in T for the tau method, and its last 2K coefficients give way to the joints. Keeping the
 * divergence form spares differentiating c.
 */
import { range } from '../../algebra/collections';
import { scaled } from '../../algebra/vectors';
import { seriesDerivative, seriesProduct, type Series } from '../chebyshev/series';
import { endPolynomial, repeated } from '../direct/end-polynomials';
import { addEntry, emptyForm, type Form } from '../direct/equations';
import { jointEquations, type Trace } from '../direct/joints';
import { heightOf, type Segment, type Segmented } from '../direct/segments';
import { chebyshevBand, columnScale, converted, differentiated, multiplied, type Band } from './operators';

export type Expansion = 'ultraspherical' | 'tau';

/** The unknowns of one segment: its coefficient of Tₖ is scales[k] times the unknown first + k. */
export interface Block {
  segment: Segment;
  first: number;
  scales: Float64Array;
}

function differentiatedInT({ first, values }: Band): Band {
  const whole = new Float64Array(first + values.length);
  whole.set(values, first);
  return chebyshevBand(seriesDerivative(whole));
}

/**
 * From the fourth order on, the joints read derivatives, which are bounded only in a norm that weights the higher
 * coefficients (Olver and Townsend's ℓ²_λ). Rows and columns share these weights, so the identity stays what it is.
 */
const weightOf = (degree: number, order: number, expansion: Expansion): number =>
  expansion === 'tau' ? 1 : Math.max(1, degree / order) ** (order - 2);

/** Scaled so that the unknowns are slopes and fluxes, however narrow or stiff the segment is. */
function blockOf(
  segment: Segment,
  first: number,
  degree: number,
  order: number,
  expansion: Expansion,
): Block {
  const stiffness = heightOf(segment.terms[0].coefficient);
  const scales = new Float64Array(degree + 1).map(
    (_, k) =>
      ((expansion === 'tau' ? 1 : columnScale(order, k)) * segment.halfWidth ** Math.min(k, order - 1)) /
      ((2 * k < order ? 1 : stiffness) * weightOf(k, order, expansion)),
  );
  return { segment, first, scales };
}

function innerEquations({ segment, first, scales }: Block, order: number, expansion: Expansion): Form[] {
  const { halfWidth, terms, source } = segment;
  const [λ, derivative] = expansion === 'tau' ? [0, differentiatedInT] : [order, differentiated];
  const load = converted(chebyshevBand(source), λ).values;
  const weights = range(scales.length - order).map((row) => weightOf(row + order, order, expansion));
  const rows = weights.map((weight, row) => emptyForm(weight * halfWidth * (load[row] ?? 0)));
  const column = new Float64Array(rows.length);
  scales.forEach((scale, degree) => {
    for (const { test, trial, coefficient } of terms) {
      if (degree < trial) continue;
      const factor = (-1) ** test * scale * halfWidth ** (1 - test - trial);
      const slope = repeated(trial, derivative, chebyshevBand(Float64Array.of(factor), degree));
      const image = converted(repeated(test, derivative, multiplied(slope, coefficient)), λ);
      const count = Math.min(image.values.length, rows.length - image.first);
      for (let k = 0; k < count; k++) column[image.first + k] += image.values[k];
    }
    for (let row = 0; row < rows.length; row++)
      addEntry(rows[row], first + degree, weights[row] * column[row]);
    column.fill(0);
  });
  return rows;
}

/** ∫ g DʲTₖ over [−1, 1], for each k under `count`. */
function momentsOf(g: Series, j: number, count: number): Float64Array {
  const integral = (k: number): number => (k % 2 ? 0 : 2 / (1 - k * k));
  const plain = new Float64Array(count).map((_, k) =>
    g.reduce((total, c, m) => total + (c * (integral(k + m) + integral(k - m))) / 2, 0),
  );
  // Tₖ′ = 2k (Tₖ₋₁ + Tₖ₋₃ + …), in which T₀ counts half.
  const differentiate = (moments: Float64Array): Float64Array => {
    const sums = [0, 0];
    return moments.map((_, k) => k && 2 * k * (sums[k % 2] += moments[k - 1] / (k === 1 ? 2 : 1)));
  };
  return repeated<Float64Array>(j, differentiate, plain);
}

function traceOf(
  { segment, first, scales }: Block,
  halfOrder: number,
  end: number,
  derivative: number,
): Trace {
  const { halfWidth, terms, source } = segment;
  const formOf = (entry: (degree: number) => number, constant = 0): Form => {
    const form = emptyForm(constant);
    scales.forEach((scale, degree) => addEntry(form, first + degree, scale * entry(degree)));
    return form;
  };
  return {
    // DᵏTₙ(1) = Π (n² − m²)/(2m + 1) over m < k.
    value: formOf((n) =>
      range(derivative).reduce(
        (product, m) => (product * (n * n - m * m)) / ((2 * m + 1) * halfWidth),
        end ** (n + derivative),
      ),
    ),
    force() {
      const v = endPolynomial(halfOrder, end, derivative);
      const parts = terms.map(({ test, trial, coefficient }) =>
        scaled(
          momentsOf(seriesProduct(coefficient, repeated(test, seriesDerivative, v)), trial, scales.length),
          halfWidth ** (1 + derivative - test - trial),
        ),
      );
      return formOf(
        (degree) => parts.reduce((total, part) => total + part[degree], 0),
        halfWidth ** (1 + derivative) * momentsOf(seriesProduct(source, v), 0, 1)[0],
      );
    },
  };
}

/** The joints come first. */
export function spectralEquations(
  problem: Segmented,
  degrees: readonly number[],
  expansion: Expansion,
): { forms: Form[]; blocks: Block[] } {
  const order = 2 * problem.halfOrder;
  let size = 0;
  const blocks = problem.segments.map((segment, k) => {
    const block = blockOf(segment, size, degrees[k], order, expansion);
    size += block.scales.length;
    return block;
  });
  const joints = jointEquations(problem, (segment, side, derivative) =>
    traceOf(blocks[segment], problem.halfOrder, 2 * side - 1, derivative),
  );
  return {
    forms: [...joints, ...blocks.flatMap((block) => innerEquations(block, order, expansion))],
    blocks,
  };
}
