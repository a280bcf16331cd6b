/**
 * Real spherical harmonics, orthonormal on the unit sphere. Y_lm has the place l² + l + m; it goes as cos mφ for m ≥ 0,
 * and as sin |m|φ for m < 0. Each is a polynomial in z times a part of (x + iy)^|m|, so the poles need no care.
 */
import { range, remembered } from '../algebra/collections';
import { dot, norm, scale, step, sub, type Vec3 } from '../geometry/vec3';
import type { Sphere } from './sphere';

export const harmonicCount = (degree: number): number => (degree + 1) ** 2;
export const degreeAt = (place: number): number => Math.floor(Math.sqrt(place));

const tables = new Map<number, Float64Array>();

/** By place, the a of Legendre's normalised recurrence, P_l = a_l (z P_(l−1) − P_(l−2) / a_(l−1)). */
function factorsTo(degree: number): Float64Array {
  return remembered(tables, degree, () =>
    Float64Array.from(range(harmonicCount(degree)), (place) => {
      const l = degreeAt(place);
      return Math.sqrt(Math.abs(4 * l * l - 1) / (l * l - (place - l * l - l) ** 2));
    }),
  );
}

/** At a unit vector. `slopes`, with three numbers to a place, receives gradients whose tangential parts are Y's. */
export function sphericalHarmonics(degree: number, [x, y, z]: Vec3, slopes?: Float64Array): Float64Array {
  const [values, factors] = [new Float64Array(harmonicCount(degree)), factorsTo(degree)];
  let [cos, sin, cosBefore, sinBefore, first] = [1, 0, 0, 0, 1 / Math.sqrt(4 * Math.PI)];
  for (let m = 0; m <= degree; m++) {
    let [p, slope, pBefore, slopeBefore] = [first, 0, 0, 0];
    for (let l = m; l <= degree; l++) {
      const middle = l * l + l;
      if (l > m) {
        const a = factors[middle + m];
        const b = 1 / factors[middle - 2 * l + m];
        const next = a * (z * p - b * pBefore);
        const nextSlope = a * (p + z * slope - b * slopeBefore);
        pBefore = p;
        slopeBefore = slope;
        p = next;
        slope = nextSlope;
      }
      values[middle - m] = p * sin;
      values[middle + m] = p * cos;
      if (!slopes) continue;
      const odd = 3 * (middle - m);
      const even = 3 * (middle + m);
      slopes[odd] = m * p * sinBefore;
      slopes[odd + 1] = m * p * cosBefore;
      slopes[odd + 2] = slope * sin;
      slopes[even] = slopes[odd + 1];
      slopes[even + 1] = -m * p * sinBefore;
      slopes[even + 2] = slope * cos;
    }
    [cosBefore, sinBefore, cos, sin] = [cos, sin, cos * x - sin * y, sin * x + cos * y];
    first *= Math.sqrt((m ? 1 : 2) * (1 + 1 / (2 * m + 2)));
  }
  return values;
}

/** For each list of coefficients, the gradient of Σ ψ_lm (R/r)^(l+1) Y_lm at a point beyond the sphere. */
export function decayingGradients(
  { center, radius }: Sphere,
  series: readonly Float64Array[],
  point: Vec3,
): Vec3[] {
  const [r, degree] = [norm(sub(point, center)), degreeAt(series[0].length - 1)];
  const [outwards, slopes] = [scale(sub(point, center), 1 / r), new Float64Array(3 * series[0].length)];
  const values = sphericalHarmonics(degree, outwards, slopes);
  return series.map((coefficients) => {
    let [x, y, z, radial] = [0, 0, 0, 0];
    for (let l = 0, place = 0, decay = radius / r ** 2; l <= degree; l++, decay *= radius / r)
      for (; place < harmonicCount(l); place++) {
        const weight = decay * coefficients[place];
        x += weight * slopes[3 * place];
        y += weight * slopes[3 * place + 1];
        z += weight * slopes[3 * place + 2];
        radial -= weight * (l + 1) * values[place];
      }
    return step([x, y, z], radial - dot([x, y, z], outwards), outwards);
  });
}
