/** Exact scattering of a plane wave by a sphere or a circle, under exp(−iωt). Complex numbers are [re, im]. */
import { range } from '../../src-core/algebra/collections';
import { expI, minus, modulus, over, plus, times } from '../../src-core/algebra/complex';

const total = (terms) => terms.reduce(plus, [0, 0]);
const powerOfI = (n) => expI([(n * Math.PI) / 2, 0]);

/** By the ratios of Miller's recurrence, from the first. `shift` is ½ for spherical functions. */
function regular(z, count, shift, first) {
  const ratios = [];
  for (let [n, ratio] = [count + 60 + Math.ceil(modulus(z)), [0, 0]]; n > 0; n--)
    ratios[n] = ratio = over([1, 0], minus(over([2 * (n + shift), 0], z), ratio));
  const values = [first];
  for (let n = 1; n <= count; n++) values.push(times(values[n - 1], ratios[n]));
  return values;
}

function upwards(x, count, shift, values) {
  for (let n = 1; n < count; n++) values.push(minus(times(values[n], (2 * (n + shift)) / x), values[n - 1]));
  return values;
}

const sine = (z) => times(minus(expI(z), expI(times(z, -1))), [0, -0.5]);
const cylindrical = (z, count) =>
  regular(
    z,
    count,
    0,
    times(total(range(256).map((k) => expI(times(z, Math.sin((k * Math.PI) / 128))))), 1 / 256),
  );

export const FAMILIES = {
  3: {
    regular: (z, count) => {
      // Just off the zeros of j₀, at which the ratios would lose all digits.
      const near = times(z, 1 + 1e-9);
      return regular(near, count, 0.5, over(sine(near), near));
    },
    outgoing: (x, count) =>
      upwards(
        x,
        count,
        0.5,
        [
          [0, -1 / x],
          [-1 / x, -1 / x ** 2],
        ].map((factor) => times(expI([x, 0]), factor)),
      ),
    weight: (n) => 2 * n + 1,
    angular(angle, count) {
      const values = [1, Math.cos(angle)];
      for (let n = 1; n < count; n++)
        values.push(((2 * n + 1) * values[1] * values[n] - n * values[n - 1]) / (n + 1));
      return values;
    },
    far: (k) => [0, -1 / k],
  },
  2: {
    regular: cylindrical,
    outgoing(x, count) {
      // Neumann's series for Y₀, and the Wronskian for Y₁.
      const J = cylindrical([x, 0], 2 * Math.ceil(x) + 60).map(([re]) => re);
      const series = J.reduce(
        (sum, value, n) => (n && n % 2 === 0 ? sum + ((-1) ** (n / 2) * value * 4) / n : sum),
        0,
      );
      const Y0 = (2 / Math.PI) * ((Math.log(x / 2) + 0.5772156649015329) * J[0] - series);
      return upwards(x, count, 0, [
        [J[0], Y0],
        [J[1], (J[1] * Y0 - 2 / (Math.PI * x)) / J[0]],
      ]);
    },
    weight: (n) => (n ? 2 : 1),
    angular: (angle, count) => range(count + 1).map((n) => Math.cos(n * angle)),
    far: (k) => times(expI([-Math.PI / 4, 0]), Math.sqrt(2 / (Math.PI * k))),
  },
};

const slopeOf = (values, n, z) => minus(times(values[n], over([n, 0], z)), values[n + 1]);

/**
 * A unit wave of wavenumber k on a body of this radius. `surface` is 'soft', the ratio ∂ᵣu/u as `{ ratio }`, or
 * `{ a, inner }` for a body with that wavenumber, in which a∂ᵣu is the ∂ᵣu outside. Angles are from the forward direction.
 */
export function partialWaves(dimension, k, radius, surface) {
  const [family, x] = [FAMILIES[dimension], k * radius];
  const count = Math.ceil(x + 4 * Math.cbrt(x) + 8);
  const [J, H] = [family.regular([x, 0], count), family.outgoing(x, count)];
  const z = surface.inner && times(surface.inner, radius);
  const inside = z && family.regular(z, count);
  const ratioOf = (n) =>
    surface.ratio ?? over(times(times(surface.a, surface.inner), slopeOf(inside, n, z)), inside[n]);
  const mismatch = (values, n) =>
    surface === 'soft'
      ? values[n]
      : minus(times(slopeOf(values, n, [x, 0]), k), times(ratioOf(n), values[n]));
  const c = range(count).map((n) => times(over(mismatch(J, n), mismatch(H, n)), -1));
  const summed = (angle, termOf) => {
    const angular = family.angular(angle, count);
    return total(range(count).map((n) => times(termOf(n), family.weight(n) * angular[n])));
  };
  const area = dimension === 3 ? (4 * Math.PI) / k ** 2 : 4 / k;
  const scattering = area * c.reduce((sum, own, n) => sum + family.weight(n) * modulus(own) ** 2, 0);
  return {
    scattering,
    absorption: -area * summed(0, (n) => c[n])[0] - scattering,
    far: (angle) =>
      times(
        family.far(k),
        summed(angle, (n) => c[n]),
      ),
    at(r, angle) {
      if (r < radius * (1 - 1e-3) && z) {
        const own = family.regular(times(surface.inner, r), count);
        return summed(angle, (n) =>
          times(powerOfI(n), over(times(plus(J[n], times(c[n], H[n])), own[n]), inside[n])),
        );
      }
      const own = family.outgoing(k * r, count);
      return plus(
        expI([k * r * Math.cos(angle), 0]),
        summed(angle, (n) => times(times(powerOfI(n), c[n]), own[n])),
      );
    },
  };
}
