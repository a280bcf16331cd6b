/** Which frequencies a signal needs, when it is taken up to an end and then faded out. */
import FFT from 'fft.js';
import { largest } from '../../algebra/collections';
import { exponential, times, type Complex } from '../../algebra/complex';
import { exponentAt } from './schemes';

/** Of the transforms, in units of the end. What follows the end changes nothing before it, so it is free for the fade. */
export const PERIOD = 1.5;
export const SAMPLES = 2 ** 14;
/** Beyond these, the samples no longer tell. */
export const MOST_FREQUENCIES = 2000;

/** From 1 at 0 to 0 at 1, as the integral of sin⁶. */
export function fade(x: number): number {
  if (x <= 0 || x >= 1) return Number(x <= 0);
  const [first, second, third] = [2, 4, 6].map((turns) => Math.sin(turns * Math.PI * x) / Math.PI);
  return 1 - x + 0.75 * first - 0.15 * second + third / 60;
}

export const fadeAfter = (end: number, time: number): number => fade((time / end - 1) / (PERIOD - 1));

/** From a number of the lowest frequencies to the largest error, up to the end, with which they give these `SAMPLES` of one period. */
export function truncationErrors(samples: Float64Array, aliasing: number): (count: number) => number {
  const [fft, damped, spectrum] = [
    new FFT(SAMPLES),
    new Float64Array(2 * SAMPLES),
    new Float64Array(2 * SAMPLES),
  ];
  const [exponent, growths]: [Complex, Complex[]] = [exponentAt(0, SAMPLES, aliasing), []];
  samples.forEach((value, n) => {
    damped.set(times(exponential(times(exponent, -n)), value), 2 * n);
    if (n <= SAMPLES / PERIOD) growths.push(exponential(times(exponent, n)));
  });
  fft.transform(spectrum, damped);
  return (count) => {
    fft.inverseTransform(
      damped,
      spectrum
        .slice()
        .fill(0, 0, 2 * count)
        .fill(0, SAMPLES),
    );
    return largest(growths.map(([a, b], n) => 2 * Math.abs(a * damped[2 * n] - b * damped[2 * n + 1])));
  };
}
