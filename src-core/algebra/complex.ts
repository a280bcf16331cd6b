/** Complex numbers and vectors. Nothing is conjugated unless its name says so. */
import { addScaled, inner, restricted } from './vectors';

export type Complex = readonly [re: number, im: number];

export const plus = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const minus = (a: Complex, b: Complex): Complex => [a[0] - b[0], a[1] - b[1]];
export const conjugate = ([re, im]: Complex): Complex => [re, -im];
export const modulus = ([re, im]: Complex): number => Math.hypot(re, im);
export const timesI = ([re, im]: Complex): Complex => [-im, re];

export function times(a: Complex, b: Complex | number): Complex {
  return typeof b === 'number'
    ? [a[0] * b, a[1] * b]
    : [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
}

export function reciprocal(z: Complex): Complex {
  const size = modulus(z);
  return [z[0] / size / size, -z[1] / size / size];
}

export const over = (a: Complex, b: Complex): Complex => times(a, reciprocal(b));

/** exp(iz). */
export function expI([re, im]: Complex): Complex {
  const size = Math.exp(-im);
  return [size * Math.cos(re), size * Math.sin(re)];
}

export const exponential = ([re, im]: Complex): Complex => expI([im, -re]);

/** The one whose real part is not negative. */
export function squareRoot(z: Complex): Complex {
  const larger = Math.sqrt((modulus(z) + Math.abs(z[0])) / 2);
  const smaller = larger && Math.abs(z[1]) / (2 * larger);
  const [re, im] = z[0] >= 0 ? [larger, smaller] : [smaller, larger];
  return [re, z[1] < 0 ? -im : im];
}

export interface ComplexVector {
  re: Float64Array;
  im: Float64Array;
}

/** Leaves its argument unchanged. */
export type ComplexOperator = (x: ComplexVector) => ComplexVector;

export function complexZeros(length: number): ComplexVector {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

export function complexVector(entries: readonly Complex[]): ComplexVector {
  return { re: Float64Array.from(entries, ([re]) => re), im: Float64Array.from(entries, ([, im]) => im) };
}

export const entryOf = ({ re, im }: ComplexVector, index: number): Complex => [re[index], im[index]];

export function entriesOf({ re, im }: ComplexVector): Complex[] {
  return Array.from(re, (value, k) => [value, im[k]]);
}

export function addToEntry({ re, im }: ComplexVector, index: number, value: Complex): void {
  re[index] += value[0];
  im[index] += value[1];
}

/** y ← y + t·x. */
export function addMultiple(y: ComplexVector, [re, im]: Complex, x: ComplexVector): ComplexVector {
  for (let k = 0; k < x.re.length; k++) {
    y.re[k] += re * x.re[k] - im * x.im[k];
    y.im[k] += re * x.im[k] + im * x.re[k];
  }
  return y;
}

export function multipleOf(x: ComplexVector, t: Complex): ComplexVector {
  return addMultiple(complexZeros(x.re.length), t, x);
}

export function conjugated({ re, im }: ComplexVector): ComplexVector {
  return { re, im: addScaled(new Float64Array(im.length), -1, im) };
}

/** Σ conj(a) b. */
export function hermitianProduct(a: ComplexVector, b: ComplexVector): Complex {
  let [re, im] = [0, 0];
  for (let k = 0; k < a.re.length; k++) {
    re += a.re[k] * b.re[k] + a.im[k] * b.im[k];
    im += a.re[k] * b.im[k] - a.im[k] * b.re[k];
  }
  return [re, im];
}

export const lengthOf = ({ re, im }: ComplexVector): number => Math.sqrt(inner(re, re) + inner(im, im));

/** Shares its memory. */
export function partOf({ re, im }: ComplexVector, first: number, end: number): ComplexVector {
  return { re: re.subarray(first, end), im: im.subarray(first, end) };
}

export function entriesAt({ re, im }: ComplexVector, indices: Int32Array): ComplexVector {
  return { re: restricted(re, indices), im: restricted(im, indices) };
}
