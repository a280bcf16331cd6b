/**
 * One frequency: (M + S + R/s + Z/√s) x = 0, with s = −iω. The real matrix in which each factor is the sum of its real and
 * imaginary parts is factorised. Against it all eigenvalues lie between 1 and i, whatever the mesh and the frequency, so
 * that GMRES gains a digit in three steps.
 */
import {
  addMultiple,
  complexZeros,
  multipleOf,
  type Complex,
  type ComplexVector,
} from '../../algebra/complex';
import { complexGmres } from '../../algebra/complex-gmres';
import { withResources } from '../../algebra/resources';
import type { SparseMatrix } from '../../native/addon';
import type { SolveOptions } from '../physics';
import { signalsOf } from './model';
import type { EddySystem } from './system';

const byParts =
  (apply: (x: Float64Array) => Float64Array) =>
  ({ re, im }: ComplexVector) => ({ re: apply(re), im: apply(im) });

/** `weakness` is the share of the applied field that the currents induce, if that is small. */
export function solveFrequency(
  system: EddySystem,
  ω: number,
  weakness: number,
  { tolerance, onProgress }: SolveOptions,
) {
  const root = 1 / Math.sqrt(2 * ω);
  const terms: [Complex, SparseMatrix][] = [
    [[0, 1 / ω], system.resistance],
    [[root, root], system.impedance],
  ];
  const product = (x: ComplexVector): ComplexVector =>
    terms.reduce(
      (y, [factor, matrix]) => addMultiple(y, factor, byParts((own) => matrix.apply(own))(x)),
      byParts((own) => system.stored(own))(x),
    );
  const given = complexZeros(system.size);
  signalsOf(system.layout.problem.model.physics).forEach(({ phasor }, k) => {
    [given.re[system.firstDrive + k], given.im[system.firstDrive + k]] = phasor;
  });
  onProgress('solving', 0.4);
  const { solution, iterations, converged } = withResources((resources) => {
    const inverse = byParts(
      system.inverse(
        terms.map(([[re, im], matrix]) => [re + im, matrix]),
        resources,
      ),
    );
    return complexGmres(product, inverse, multipleOf(product(given), [-1, 0]), {
      reduction: Math.max(1e-10, (weakness * tolerance) / 3),
      maxIterations: 80,
      onStep: (fraction) => onProgress('solving', 0.6 + 0.3 * fraction),
    });
  });
  const x = addMultiple(solution, [1, 0], given);
  // A drive's row is its flux linkage, with what its resistance adds.
  const rates = multipleOf(product(x), [0, -ω]);
  return {
    x,
    iterations,
    converged,
    voltages: [rates.re, rates.im].map((own) => [...own.subarray(system.firstDrive)]),
  };
}
