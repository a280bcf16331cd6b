/** Mie's series for a unit wave along z, polarised along x, on a layered ball at the origin, under exp(−iωt). */
import { range } from '../../src-core/algebra/collections';
import { expI, minus, modulus, over, plus, times } from '../../src-core/algebra/complex';
import { FAMILIES } from './partial-waves';

const total = (terms) => terms.reduce(plus, [0, 0]);
const valueOf = (property = 1, r) =>
  typeof property === 'function'
    ? valueOf(property(r), r)
    : typeof property === 'number'
      ? [property, 0]
      : property;

const STEPS = 1500;

/** (u, v) through the layers, where u′ = kav and v′ = (n(n + 1)/kar² − kb) u, by Runge and Kutta's steps in ln r. */
function carried(start, from, k, n, layers, [first, second]) {
  let [state, inner] = [start, from];
  for (const layer of layers) {
    const slope = (r, [u, v]) => {
      const [a, b] = [first, second].map((key) => valueOf(layer[key], r));
      return [
        times(times(a, v), k * r),
        times(minus(over([(n * (n + 1)) / (k * r), 0], a), times(b, k * r)), u),
      ];
    };
    const h = Math.log(layer.radius / inner) / STEPS;
    for (let step = 0; step < STEPS; step++) {
      const at = (share, change) =>
        slope(
          inner * Math.exp(h * (step + share)),
          state.map((part, i) => plus(part, times(change[i], share * h))),
        );
      const k1 = at(0, state);
      const k2 = at(0.5, k1);
      const k3 = at(0.5, k2);
      const k4 = at(1, k3);
      state = state.map((part, i) =>
        plus(part, times(total([k1[i], k2[i], k2[i], k3[i], k3[i], k4[i]]), h / 6)),
      );
    }
    inner = layer.radius;
  }
  return state;
}

/**
 * `layers` go outwards, each with its `radius`, and a `permittivity` and `permeability` that may be functions of r.
 * `core` is the radius of a conductor within them, and `impedance` that of its surface. `sheet` is that of a resistive
 * sheet round all. Impedances are relative.
 */
export function mie(k, { core = 0, impedance = [0, 0], layers = [], sheet = undefined }) {
  const x = k * (layers.at(-1)?.radius ?? core);
  const count = Math.ceil(x + 4 * Math.cbrt(x) + 5);
  const riccati = (values, n, ρ) => [
    times(values[n], ρ),
    minus(times(values[n - 1], ρ), times(values[n], n)),
  ];
  const [J, H] = [FAMILIES[3].regular([x, 0], count), FAMILIES[3].outgoing(x, count)];
  const modes = range(count).map((index) => {
    const [n, lag, from] = [index + 1, times(impedance, [0, -1]), core || 1e-3 * layers[0].radius];
    const [ψ, ξ] = [J, H].map((values) => riccati(values, n, x));
    const electric = carried([[1, 0], lag], from, k, n, layers, ['permittivity', 'permeability']);
    const magnetic = carried([times(lag, -1), [1, 0]], from, k, n, layers, ['permeability', 'permittivity']);
    if (sheet) {
      electric[0] = plus(electric[0], times(electric[1], over([0, 1], sheet)));
      magnetic[1] = plus(magnetic[1], times(magnetic[0], over([0, -1], sheet)));
    }
    const [a, b] = [electric, magnetic].map(([u, v]) =>
      over(minus(times(v, ψ[0]), times(u, ψ[1])), minus(times(v, ξ[0]), times(u, ξ[1]))),
    );
    return { n, a, b };
  });
  /** The scattered E and Z₀H from the radial functions z and (ρz)′/ρ, and z/ρ. */
  const summed = ([px, py, pz], radialOf) => {
    const [θ, φ] = [Math.atan2(Math.hypot(px, py), pz), Math.atan2(py, px)];
    const [cos, sin, c, s] = [Math.cos(θ), Math.sin(θ), Math.cos(φ), Math.sin(φ)];
    const frame = [
      [sin * c, sin * s, cos],
      [cos * c, cos * s, -sin],
      [-s, c, 0],
    ];
    const π = [0, 1];
    const terms = modes.map(({ n, a, b }) => {
      π.push(((2 * n + 1) * cos * π[n] - (n + 1) * π[n - 1]) / n);
      const [τ, [z, slope, radial]] = [n * cos * π[n] - (n + 1) * π[n - 1], radialOf(n)];
      const weight = times(expI([(n * Math.PI) / 2, 0]), (2 * n + 1) / (n * (n + 1)));
      const fieldOf = (first, second, even, odd) => {
        const [p, q] = [times(times(first, [0, 1]), weight), times(second, weight)];
        const parts = [
          times(times(p, radial), even * n * (n + 1) * sin * π[n]),
          times(minus(times(times(p, slope), τ), times(times(q, z), π[n])), even),
          times(minus(times(times(q, z), τ), times(times(p, slope), π[n])), odd),
        ];
        return range(3).map((axis) => total(parts.map((part, i) => times(part, frame[i][axis]))));
      };
      return [fieldOf(a, b, c, s), fieldOf(b, a, s, -c)];
    });
    return range(2).map((field) => range(3).map((axis) => total(terms.map((term) => term[field][axis]))));
  };
  const section = (of) =>
    ((2 * Math.PI) / k ** 2) * modes.reduce((sum, own) => sum + (2 * own.n + 1) * of(own), 0);
  const scattering = section(({ a, b }) => modulus(a) ** 2 + modulus(b) ** 2);
  const far = (direction) =>
    summed(direction, (n) => {
      const z = times(expI([(-(n + 1) * Math.PI) / 2, 0]), 1 / k);
      return [z, times(z, [0, 1]), [0, 0]];
    })[0];
  return {
    scattering,
    absorption: section(({ a, b }) => a[0] + b[0]) - scattering,
    far,
    radar: (direction) => 4 * Math.PI * far(direction).reduce((sum, part) => sum + modulus(part) ** 2, 0),
    /** The total E and Z₀H outside. */
    at(point) {
      const [ρ, wave] = [k * Math.hypot(...point), expI([k * point[2], 0])];
      const own = FAMILIES[3].outgoing(ρ, count);
      const fields = summed(point, (n) => [
        own[n],
        times(riccati(own, n, ρ)[1], 1 / ρ),
        times(own[n], 1 / ρ),
      ]);
      return fields.map((field, axis) => field.with(axis, plus(field[axis], wave)));
    },
  };
}
