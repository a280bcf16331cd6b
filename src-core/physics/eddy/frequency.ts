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

export function solveFrequency(
  system: Pick<
    EddySystem,
    'layout' | 'size' | 'firstDrive' | 'resistance' | 'impedance' | 'stored' | 'inverse'
  >,
  ω: number,
  { tolerance, onProgress }: SolveOptions,
) {
  const root = 1 / Math.sqrt(2 * ω);
  const terms: [Complex, SparseMatrix][] = [
    [[0, 1 / ω], system.resistance],
    [[root, root], system.impedance],
  ];
  const realTerms = terms.map(([[re, im], matrix]): [number, SparseMatrix] => [re + im, matrix]);
  const addTerms = (y: ComplexVector, x: ComplexVector, factorOf: (own: Complex) => Complex): ComplexVector =>
    terms.reduce(
      (total, [factor, matrix]) =>
        addMultiple(total, factorOf(factor), byParts((own) => matrix.apply(own))(x)),
      y,
    );
  const stored = byParts((own) => system.stored(own));
  const product = (x: ComplexVector): ComplexVector => addTerms(stored(x), x, (factor) => factor);
  const given = complexZeros(system.size);
  signalsOf(system.layout.problem.model.physics).forEach(({ phasor }, k) => {
    [given.re[system.firstDrive + k], given.im[system.firstDrive + k]] = phasor;
  });
  onProgress('solving', 0.4);
  const {
    solution: x,
    iterations,
    converged,
  } = withResources((resources) => {
    const inverse = byParts(system.inverse(realTerms, resources));
    // From the real system's solution, what is left to find is as small as the currents are, and gets digits of its own.
    const start = addMultiple(
      multipleOf(inverse(addTerms(stored(given), given, ([re, im]) => [re + im, 0])), [-1, 0]),
      [1, 0],
      given,
    );
    const defect = addTerms(complexZeros(system.size), start, ([, im]) => [im, -im]);
    const found = complexGmres(product, inverse, defect, {
      reduction: Math.max(1e-9, tolerance / 3),
      maxIterations: 80,
      onStep: (fraction) => onProgress('solving', 0.6 + 0.3 * fraction),
    });
    return { ...found, solution: addMultiple(found.solution, [1, 0], start) };
  });
  // A drive's row is its flux linkage, with what its resistance adds.
  const rates = multipleOf(product(x), [0, -ω]);
  return {
    x,
    iterations,
    converged,
    voltages: [rates.re, rates.im].map((own) => [...own.subarray(system.firstDrive)]),
  };
}
