/** Models of induction heating, in millimetres, and the temperatures of round bodies by differences along the radius. */
import { range, sum } from '../../src-core/algebra/collections';
import { argumentOf, ballInField, besselRatio, wireImpedance } from './eddies';

export const ROOM = 293.15;
export const STEEL = { thermalConductivity: 15, density: 7900, specificHeat: 500, conductivity: 1.4e6 };

export const temperatureAt = (name, points) => ({ name, type: 'probe', field: 'temperature', points });

/** Steady, unless it has `times`. */
export function heater(
  space,
  bodies,
  induction,
  outputs,
  { conditions = [], times = undefined, ...more } = {},
) {
  return {
    format: 'outfield',
    version: 1,
    space,
    lengthUnit: 'mm',
    bodies,
    physics: { type: 'heat', initial: times && ROOM, induction, conditions },
    study: times && { type: 'transient', end: times.at(-1), times },
    outputs,
    ...more,
  };
}

const [CELLS, STEPS] = [400, 300];

/** From the centre, closer together towards the surface. */
const nodesTo = (radius) => range(CELLS + 1).map((k) => radius * (1 - (1 - k / CELLS) ** 3));

/** By node, the share of the loss. `slope` is r f′/f for the current's modulus f, and `power` that of r in the measure. */
function sharesOf(radius, power, slope) {
  const [nodes, shares] = [nodesTo(radius), range(CELLS + 1).map(() => 0)];
  for (let [k, level] = [CELLS - 1, 0]; k >= 0 && level > -20; k--) {
    const [middle, width] = [(nodes[k] + nodes[k + 1]) / 2, nodes[k + 1] - nodes[k]];
    const fall = (width * slope(middle)) / middle;
    for (const [node, side] of [
      [k + 1, 1],
      [k, -1],
    ])
      shares[node] +=
        Math.exp(2 * level - (1 - side / 2) * fall) * (middle + (side * width) / 4) ** power * width;
    level -= fall;
  }
  const total = sum(shares);
  return shares.map((share) => share / total);
}

function tridiagonal(diagonal, off, right) {
  for (let k = 1; k <= CELLS; k++) {
    diagonal[k] -= off[k - 1] ** 2 / diagonal[k - 1];
    right[k] += (off[k - 1] * right[k - 1]) / diagonal[k - 1];
  }
  for (let k = CELLS; k >= 0; k--)
    right[k] = (right[k] + (k < CELLS ? off[k] * right[k + 1] : 0)) / diagonal[k];
  return right;
}

/**
 * The rise at the centre and at the surface, at each time, of ρc ∂ₜT = k (ΔT − degree T/r²) + q, by backward Euler's
 * steps, extrapolated. `sources` are per unit angle, and are on until `until`. `cooling` gives the flux and its slope.
 */
function radialRise(
  { radius, material, times, until = Infinity, cooling = (_rise) => [0, 0] },
  power,
  sources,
  degree = 0,
) {
  const [nodes, k] = [nodesTo(radius), material.thermalConductivity];
  const faces = [0, ...range(CELLS).map((n) => (nodes[n] + nodes[n + 1]) / 2), radius];
  const over = (n, exponent) => (faces[n + 1] ** exponent - faces[n] ** exponent) / exponent;
  const masses = nodes.map((_, n) => material.density * material.specificHeat * over(n, power + 1));
  const links = range(CELLS).map((n) => (k * faces[n + 1] ** power) / (nodes[n + 1] - nodes[n]));
  const own = nodes.map(
    (_, n) => (links[n - 1] ?? 0) + (links[n] ?? 0) + (degree && degree * k * over(n, power - 1)),
  );
  const run = (steps) => {
    let rise = nodes.map(() => 0);
    return times.map((time, index) => {
      const step = (time - (times[index - 1] ?? 0)) / steps;
      for (let count = 0; count < steps; count++) {
        const diagonal = own.map((entry, n) => entry + masses[n] / step);
        const right = rise.map((value, n) => (masses[n] * value) / step + (time <= until ? sources[n] : 0));
        const [flux, slope] = cooling(rise[CELLS]).map((value) => value * radius ** power);
        diagonal[CELLS] += slope;
        right[CELLS] += slope * rise[CELLS] - flux;
        rise = tridiagonal(diagonal, links, right);
      }
      return [rise[0], rise[CELLS]];
    });
  };
  const [coarse, fine] = [run(STEPS), run(2 * STEPS)];
  return fine.map((pair, index) => pair.map((value, n) => 2 * value - coarse[index][n]));
}

/** A ball in a uniform field, whose loss goes as sin²θ = ⅔(1 − P₂). `T` is at the centre, the equator and the pole. */
export function heatedBall(setting, frequency, field) {
  const { radius, material } = setting;
  const { loss } = ballInField(radius, material, frequency, field);
  const shares = sharesOf(radius, 2, (r) => 1 + besselRatio(1.5, argumentOf(r, material, frequency))[0]);
  const sources = shares.map((share) => (share * loss) / (4 * Math.PI));
  const [mean, second] = [0, 6].map((degree) => radialRise(setting, 2, sources, degree));
  const T = mean.map(([centre, surface], k) => [centre, surface + second[k][1] / 2, surface - second[k][1]]);
  return { loss, T: T.map((rises) => rises.map((rise) => ROOM + rise)) };
}

/** A round wire with a current. `T` is at the centre and the surface. */
export function heatedWire(setting, frequency, current) {
  const { radius, material } = setting;
  const loss = (current ** 2 * wireImpedance(radius, material, frequency)[0]) / 2;
  const shares = sharesOf(radius, 1, (r) => besselRatio(0, argumentOf(r, material, frequency))[0]);
  const sources = shares.map((share) => (share * loss) / (2 * Math.PI));
  return { loss, T: radialRise(setting, 1, sources).map((rises) => rises.map((rise) => ROOM + rise)) };
}
