/** Weights from the Laplace transform of a real, causal operator: Σ Wₙζⁿ = K(Δ(ζ)/τ), by Cauchy's integral on a circle. */
import FFT from 'fft.js';
import { range } from '../../algebra/collections';
import { exponential, times, type Complex, type ComplexVector } from '../../algebra/complex';
import type { Quadrature } from '../../project/method';
import { exponentAt, QUADRATURE_SCHEMES } from './schemes';

export interface WeightRequest {
  scheme: Quadrature;
  step: number;
  /** How many are wanted, from W₀ on. */
  count: number;
  /** The relative error of the transform's values. The weights lose a third of its digits. */
  noise?: number;
}

export const powerOfTwoFrom = (least: number): number => 2 ** Math.max(2, Math.ceil(Math.log2(least)));

/**
 * For each entry of the transform, which is asked for at Re s > 0. The weights go by n, then by the stage that they
 * give, then by the one that they take.
 */
export function convolutionWeights(
  { scheme, step, count, noise = 1e-16 }: WeightRequest,
  transform: (s: Complex) => ComplexVector,
): Float64Array[] {
  const { stages, modesAt } = QUADRATURE_SCHEMES[scheme];
  const [length, block] = [powerOfTwoFrom(2 * count), stages.length ** 2];
  const aliasing = noise ** (length / (length + count));
  let values: Float64Array[] | undefined;
  for (let index = 0; index < length / 2; index++)
    for (const { symbol, right, left } of modesAt(
      exponential(times(exponentAt(index, length, aliasing), -1)),
    )) {
      const { re, im } = transform(times(symbol, 1 / step));
      values ??= range(re.length * block).map(() => new Float64Array(length));
      for (let pair = 0; pair < block; pair++) {
        const [a, b] = times(right[Math.floor(pair / stages.length)], left[pair % stages.length]);
        for (let entry = 0; entry < re.length; entry++) {
          values[entry * block + pair][2 * index] += a * re[entry] - b * im[entry];
          values[entry * block + pair][2 * index + 1] += a * im[entry] + b * re[entry];
        }
      }
    }
  const [fft, padded, sums] = [new FFT(length), new Float64Array(2 * length), new Float64Array(2 * length)];
  const turns = range(count).map((n) => exponential(times(exponentAt(0, length, aliasing), n)));
  return range(values!.length / block).map((entry) => {
    const weights = new Float64Array(count * block);
    for (let pair = 0; pair < block; pair++) {
      padded.set(values![entry * block + pair]);
      fft.inverseTransform(sums, padded);
      turns.forEach(([a, b], n) => (weights[n * block + pair] = 2 * (a * sums[2 * n] - b * sums[2 * n + 1])));
    }
    return weights;
  });
}

/** Of one number. */
export function scalarWeights(request: WeightRequest, transform: (s: Complex) => Complex): Float64Array {
  return convolutionWeights(request, (s) => {
    const [re, im] = transform(s);
    return { re: Float64Array.of(re), im: Float64Array.of(im) };
  })[0];
}
