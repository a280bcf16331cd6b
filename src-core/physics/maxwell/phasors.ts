/** Complex vectors in space, and real sparse maps of complex unknowns. */
import { complexZeros, type Complex, type ComplexVector } from '../../algebra/complex';
import type { Triplets } from '../../algebra/triplets';
import { add, cross, dot, scale, step, ZERO, type Vec3 } from '../../geometry/vec3';

export type Phasor = readonly [re: Vec3, im: Vec3];

export interface Fields {
  electric: Phasor;
  magnetic: Phasor;
}

export const NO_FIELD: Phasor = [ZERO, ZERO];

export const along = (direction: Vec3, [re, im]: Complex): Phasor => [
  scale(direction, re),
  scale(direction, im),
];
export const added = (a: Phasor, b: Phasor): Phasor => [add(a[0], b[0]), add(a[1], b[1])];
export const crossed = (a: Vec3, b: Phasor): Phasor => [cross(a, b[0]), cross(a, b[1])];
export const component = (direction: Vec3, a: Phasor): Complex => [
  dot(direction, a[0]),
  dot(direction, a[1]),
];

export function multiplied([a, b]: Phasor, [re, im]: Complex): Phasor {
  return [step(scale(a, re), -im, b), step(scale(b, re), im, a)];
}

export function phasorFrom({ re, im }: ComplexVector, first: number): Phasor {
  return [
    [re[first], re[first + 1], re[first + 2]],
    [im[first], im[first + 1], im[first + 2]],
  ];
}

export function packPhasors(phasors: readonly Phasor[]): ComplexVector {
  const packed = complexZeros(3 * phasors.length);
  phasors.forEach(([re, im], k) => {
    packed.re.set(re, 3 * k);
    packed.im.set(im, 3 * k);
  });
  return packed;
}

/** Σ xₖ₊ᵢ vᵢ from k = `first`. */
export function combined(vectors: readonly Vec3[], { re, im }: ComplexVector, first: number): Phasor {
  let [real, imaginary] = [ZERO, ZERO];
  for (let k = 0; k < vectors.length; k++) {
    real = step(real, re[first + k], vectors[k]);
    imaginary = step(imaginary, im[first + k], vectors[k]);
  }
  return [real, imaginary];
}

/** y ← y + Ax, or y + Aᵀx. A number for y is the length of a zero vector. */
export function addMapped(
  target: ComplexVector | number,
  matrix: Triplets,
  x: ComplexVector,
  transposed = false,
): ComplexVector {
  const y = typeof target === 'number' ? complexZeros(target) : target;
  matrix.addProduct(y.re, x.re, transposed);
  matrix.addProduct(y.im, x.im, transposed);
  return y;
}
