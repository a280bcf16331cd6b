/** Far fields: the sums that give them, and their integral over all directions. */
import { largest, range, sum } from '../../algebra/collections';
import type { ComplexVector } from '../../algebra/complex';
import { mirroredPoint } from '../../geometry/mirrors';
import { AXES, combination, norm, perpendiculars, type Vec3 } from '../../geometry/vec3';
import { native } from '../../native/addon';
import { InputError } from '../../project/errors';
import { gaussRule } from '../../spaces/quadrature';
import type { StoredWave } from './solver';

/** Σ exp(−ik d·y) f(y), by direction d and then channel. `points` has x, y, z of each y, and `strengths` its channels. */
export function radiationSums(
  points: Float64Array,
  strengths: ComplexVector,
  channels: number,
  wavenumber: number,
  directions: readonly Vec3[],
): ComplexVector {
  const waves = Float64Array.from(directions.flat(), (part) => -wavenumber * part);
  return native().planeWaveSums(waves, points, strengths, channels);
}

/** Of a far field; beyond it the rule over all directions would take minutes. */
const HIGHEST_DEGREE = 400;

/** Directions and weights that integrate the square of a far field over all that lie above the ground. */
export function directionRule({ mesh, ground, sources, wavenumber }: StoredWave, place: string) {
  const emitters = [...mesh.points, ...sources];
  const images = ground ? emitters.map((point) => mirroredPoint(ground, point)) : [];
  const size = 1.05 * wavenumber * largest([...emitters, ...images].map(norm), 0);
  // Harmonics beyond kR die out within a few times its cube root.
  const degree = Math.ceil(size + 3 * Math.cbrt(size) + 3);
  if (degree > HIGHEST_DEGREE * (mesh.dimension === 3 ? 1 : 10))
    throw new InputError(
      place,
      'the bodies, the sources and their images span too many wavelengths to sum their power',
    );
  const [share, turns] = [ground ? 0.5 : 1, 2 * degree + 2];
  const around = range(turns).map((k) => [Math.cos, Math.sin].map((of) => of((2 * Math.PI * k) / turns)));
  if (mesh.dimension === 2 && !mesh.revolved)
    return around.map(([cos, sin]) => ({
      direction: [cos, sin, 0] as Vec3,
      weight: (share * 2 * Math.PI) / turns,
    }));
  // The power is even about the ground, so the upper half of a symmetric rule will do.
  const up = ground?.normal ?? AXES[mesh.revolved ? 1 : 2];
  const frame = mesh.revolved ? [AXES[0], AXES[2], up] : [...perpendiculars(up), up];
  const rings = gaussRule(2 * Math.ceil((degree + 1) / 2)).filter(({ at }) => !ground || at[1] > at[0]);
  const azimuths = mesh.revolved ? [[1, 0]] : around;
  return rings.flatMap(({ at, weight }) => {
    const [height, radius] = [at[1] - at[0], 2 * Math.sqrt(at[0] * at[1])];
    return azimuths.map(([cos, sin]) => ({
      direction: combination(frame, [radius * cos, radius * sin, height]),
      weight: (4 * Math.PI * weight) / azimuths.length,
    }));
  });
}

/** ∫ |F|² over a rule's directions, from the size of F in each. */
export function squareIntegral(rule: readonly { weight: number }[], sizes: Float64Array): number {
  return sum(rule.map(({ weight }, k) => weight * sizes[k] ** 2));
}
