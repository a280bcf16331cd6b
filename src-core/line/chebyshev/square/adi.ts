/** Sylvester's equation A₀XM₁ + M₀XA₁ = F for band matrices, by alternating directions (Peaceman and Rachford 1955). */
import { largest, range, sum } from '../../../algebra/collections';
import { ritzValues, scatteredVector } from '../../../algebra/spectrum';
import { addScaled } from '../../../algebra/vectors';
import { singular } from '../iteration';
import { BAND, bandedInverse, bandedProduct, bandedSum, decoupled, transposed, type Banded } from './tables';

/** One direction's A and M, and the indices at which X and F are zero. */
export interface Pencil {
  stiffness: Banded;
  mass: Banded;
  fixed: readonly number[];
}

const LANCZOS_STEPS = 12;
/** By which the estimated ends of the spectrum are moved outwards. */
const MARGIN = 1.2;

/** The complete elliptic integral K, from the complement of its modulus. */
function quarterPeriod(complement: number): number {
  let [a, b] = [1, complement];
  while (a - b > 1e-15 * a) [a, b] = [(a + b) / 2, Math.sqrt(a * b)];
  return Math.PI / (2 * a);
}

/**
 * Zolotarev's, pⱼ = most · dn((2j − 1)K/2J), which leave no more than 4 exp(−π²J/ln(4 most/least)) of any mode. dn is
 * summed as a row of sech, which keeps its digits for a modulus near 1.
 */
function shiftsFor(least: number, most: number, tolerance: number): number[] {
  const ratio = Math.min(least / most, 0.5);
  const [period, other] = [quarterPeriod(ratio), quarterPeriod(Math.sqrt(1 - ratio ** 2))];
  const count = Math.ceil((Math.log(4 / tolerance) * Math.log(4 / ratio)) / Math.PI ** 2);
  const rate = Math.PI / (2 * other);
  return range(count).map(
    (j) =>
      most *
      rate *
      sum(range(21).map((m) => 1 / Math.cosh(rate * period * ((j + 0.5) / count - 2 * (m - 10))))),
  );
}

/** The least and the largest eigenvalue of M⁻¹A. */
function spectrumOf({ stiffness, mass, fixed }: Pencil): [number, number] {
  const start = scatteredVector(mass.length / BAND).map((entry, k) => (fixed.includes(k) ? 0 : entry));
  const top = (over: Banded, under: Banded): number => {
    const values = ritzValues(
      (x) => bandedProduct(over, x),
      bandedProduct(over, start),
      LANCZOS_STEPS,
      bandedInverse(under),
    );
    return largest(values.map(({ re }) => re));
  };
  // Between two free ends A is singular.
  const lift = 1e-13 * stiffness[2 * BAND];
  return [Math.max(1 / top(mass, bandedSum(stiffness, lift, mass)) - lift, 0), top(stiffness, mass)];
}

/** A linear and symmetric map from F to an X whose relative error is under the tolerance. It costs O(n² log n). */
export function sylvesterSolver(
  given: readonly Pencil[],
  tolerance: number,
): (load: Float64Array) => Float64Array {
  const pencils = given.map(({ stiffness, mass, fixed }) => ({
    stiffness: decoupled(stiffness, fixed),
    mass: decoupled(mass, fixed),
    fixed,
  }));
  const spectra = pencils.map(spectrumOf);
  // What one direction's A gains of M the other loses, so that both spectra begin at the same point.
  const least = (spectra[0][0] + spectra[1][0]) / 2;
  if (!(least > 0)) throw singular();
  const most = largest(spectra.map(([low, high]) => high - low + least));
  const steps = shiftsFor(least / MARGIN, most * MARGIN, tolerance).map((shift) => ({
    shift,
    inverses: pencils.map(({ stiffness, mass, fixed }, k) =>
      bandedInverse(decoupled(bandedSum(stiffness, shift + least - spectra[k][0], mass), fixed)),
    ),
  }));
  const [first, second] = pencils;
  const [rows, columns] = pencils.map(({ mass }) => mass.length / BAND);
  return (load) => {
    const [x, turned] = [new Float64Array(load.length), transposed(load, rows)];
    // Both half steps at once, as a correction: X += 2p (A₀ + pM₀)⁻¹ R (A₁ + pM₁)⁻¹.
    for (const { shift, inverses } of steps) {
      const residual = turned.slice();
      bandedProduct(second.mass, transposed(bandedProduct(first.stiffness, x), rows), -1, residual);
      bandedProduct(second.stiffness, transposed(bandedProduct(first.mass, x), rows), -1, residual);
      addScaled(x, 2 * shift, inverses[0](transposed(inverses[1](residual), columns)));
    }
    return x;
  };
}
