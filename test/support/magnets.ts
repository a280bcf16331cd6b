/** Short ways to write magnetic and thermal projects, and formulas for them. */
import { range, sum } from '../../src-core/algebra/collections';
import { gaussRule } from '../../src-core/spaces/quadrature';
import { spatial } from './projects';

const { PI, hypot, log, sqrt } = Math;

export const MU0 = 1.25663706212e-6;
export const SIGMA = 5.670374419e-8;

const of =
  (type) =>
  (space, bodies, conditions, outputs, { physics = {}, ...more } = {}) =>
    spatial(bodies, conditions, outputs, { space, ...more, physics: { type, ...physics } });

export const magnetic = of('magnetostatics');
export const thermal = of('heat');
export const revolved = (...parts) => ({ ...spatial(...parts), space: 'axisymmetric' });

export const coil = (on, current, turns = 1, name?) => ({ type: 'coil', on, current, turns, name });
export const applied = (fluxDensity, more = {}) => ({ physics: { background: { fluxDensity } }, ...more });
export const fluxAt = (points, more = {}) => ({
  name: 'B',
  type: 'probe',
  field: 'fluxDensity',
  points,
  ...more,
});
export const temperatureAt = (points) => ({ name: 'T', type: 'probe', field: 'temperature', points });
export const inductance = (kind = 'apparent', name = 'L') => ({ name, type: 'inductanceMatrix', kind });
export const output = (name, type, more = {}) => ({ name, type, ...more });
export const torus = (majorRadius, minorRadius, center = [0, 0, 0], axis = [0, 0, 1]) => ({
  type: 'torus',
  center,
  axis,
  majorRadius,
  minorRadius,
});
export const tube = (innerRadius, radius, from, to) => ({
  type: 'cylinder',
  base: [0, 0, from],
  axis: [0, 0, to - from],
  radius,
  innerRadius,
});
export const common = (...shapes) => ({ type: 'intersection', of: shapes });

export const STEEL = 'mu0 * H + 1.8 * H / (H + 400)';
export const steelAt = (H) => MU0 * H + (1.8 * H) / (H + 400);

/** Of a rising function. */
export function rootOf(f, low, high) {
  for (let round = 0; round < 200; round++)
    [low, high] = f((low + high) / 2) < 0 ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return low;
}

export const integral = (f, from, to, parts = 20) =>
  sum(
    range(parts).flatMap((k) =>
      gaussRule(10).map(
        ({ at, weight }) => (weight * (to - from) * f(from + ((k + at[1]) * (to - from)) / parts)) / parts,
      ),
    ),
  );

/** Between coaxial filaments, by Neumann's integral. */
export const mutualOfRings = (a, b, distance) =>
  MU0 *
  a *
  b *
  integral((φ) => Math.cos(φ) / sqrt(a * a + b * b + distance ** 2 - 2 * a * b * Math.cos(φ)), 0, PI);

/** Rayleigh and Niven's, for a round wire with an even current. */
export const ringInductance = (R, a) =>
  MU0 * R * ((1 + a ** 2 / (8 * R * R)) * log((8 * R) / a) + a ** 2 / (24 * R * R) - 1.75);

/** B on the axis of a thick solenoid from −half to half, for one ampere-turn. */
export function onSolenoidAxis(inner, outer, half, z) {
  const end = (h) => h * log((outer + hypot(outer, h)) / (inner + hypot(inner, h)));
  return (MU0 * (end(z + half) - end(z - half))) / (4 * half * (outer - inner));
}

/** P¹ₙ from n = 1 on, in the direction of (r, z). */
function legendres(r, z) {
  const values = [r / hypot(r, z)];
  for (let n = 1; n < 100; n++)
    values.push(((2 * n + 1) * (z / hypot(r, z)) * values[n - 1] - (n + 1) * (values[n - 2] ?? 0)) / n);
  return values;
}

/** What a ball of radius 1 and permeability μ adds to the inductance of a coaxial filament at (r, z) from its centre. */
export const addedByBall = (μ, r, z) =>
  MU0 *
  PI *
  r *
  r *
  sum(
    legendres(r, z).map(
      (own, k) => ((μ - 1) * own ** 2) / ((k + 1) * ((k + 1) * μ + k + 2) * hypot(r, z) ** (2 * k + 4)),
    ),
  );

/** The share of the multipole n that a spherical shell lets in, or out. */
export const throughShell = (μ, ratio, n = 1) =>
  ((2 * n + 1) ** 2 * μ) /
  ((n * μ + n + 1) * ((n + 1) * μ + n) - n * (n + 1) * (μ - 1) ** 2 * ratio ** (2 * n + 1));

/** B at a height on the axis, outside such a shell, of a filament at (r, z) inside it. */
export const leakedByShell = (μ, ratio, r, z, height) =>
  (MU0 / 2) *
  sum(
    legendres(r, z).map(
      (own, k) => (throughShell(μ, ratio, k + 1) * r * own * hypot(r, z) ** (k + 1)) / height ** (k + 3),
    ),
  );
