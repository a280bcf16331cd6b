/** The equation X = AX + B of the second kind, solved at once or by Neumann's series. */
import { scatteredVector } from '../../algebra/spectrum';
import { inner, scaled } from '../../algebra/vectors';
import type { DenseMatrix } from '../../native/addon';
import { InputError } from '../../project/errors';
import { addIdentity, spending, type Matrices } from './matrices';

export interface SeriesSettings {
  /** In place of the tolerance. */
  terms?: number;
  tolerance: number;
}

export interface Summed {
  terms: number;
  /** The spectral radius of the first power that is left out: the share of the slowest mode that the sum lacks. */
  remainder: number;
}

const MOST_TERMS = 2 ** 32;
/** An estimate of a spectral radius may exceed 1 a little where the radius does not. */
const [RUNAWAY, MOST_REMAINDER] = [10, 0.999];
const POWER_STEPS = 30;

function spectralRadius(matrix: DenseMatrix): number {
  let [vector, logarithm] = [scatteredVector(matrix.rows), 0];
  for (let step = 0; step < POWER_STEPS; step++) {
    const next = matrix.apply(vector);
    const length = Math.sqrt(inner(next, next));
    if (!(length > 0 && length < Infinity)) return length;
    if (2 * step >= POWER_STEPS) logarithm += Math.log(length);
    vector = scaled(next, 1 / length);
  }
  return Math.exp((2 * logarithm) / POWER_STEPS);
}

/** Overwrites `first` with (I − A)⁻¹B. */
export function solvedAtOnce(matrices: Matrices, ratio: DenseMatrix, first: DenseMatrix): DenseMatrix {
  const factor = matrices.lu(addIdentity(matrices.scaled(ratio, -1)));
  factor.divide(first);
  factor.dispose();
  return first;
}

/** Σ AˡB over l < r. The sum of 2k terms is (I + Aᵏ) times that of k, so r terms cost only log r products. */
export function bySeries(
  matrices: Matrices,
  ratio: DenseMatrix,
  first: DenseMatrix,
  { terms: wanted, tolerance }: SeriesSettings,
): { sum: DenseMatrix } & Summed {
  let [sum, power, terms] = [matrices.scaled(first, 1), matrices.scaled(ratio, 1), 1];
  const double = (): void => {
    spending(matrices.product(power, sum), (more) => sum.addAt(more, 0, 0, 1));
    [power, terms] = [spending(power, (own) => matrices.product(own, own)), 2 * terms];
  };
  for (const digit of wanted?.toString(2).slice(1) ?? '') {
    double();
    if (digit === '0') continue;
    [sum, power] = [sum, power].map((own) => spending(own, () => matrices.product(ratio, own)));
    sum.addAt(first, 0, 0, 1);
    terms++;
  }
  let remainder = spectralRadius(power);
  const isHopeless = (): boolean => !(remainder < RUNAWAY) || terms >= MOST_TERMS;
  const isSummed = (): boolean => wanted !== undefined || remainder < tolerance;
  while (!isSummed() && !isHopeless()) {
    double();
    remainder = spectralRadius(power);
  }
  if (isHopeless())
    throw new InputError(
      'method.macroForm',
      'its series does not converge on a macro-element of this model, whose corners or slenderness do not suit it; choose another form',
    );
  power.dispose();
  return { sum, terms, remainder: Math.min(remainder, MOST_REMAINDER) };
}
