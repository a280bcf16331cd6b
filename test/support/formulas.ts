/** Closed forms and series from the textbooks (Smythe 1968), in SI. */
import { range, sum } from '../../src-core/algebra/collections';
import { EPS0 } from './projects';

export const SPHERE = 4 * Math.PI * EPS0;
/** Of the unit cube, in units of 4πε₀ (Helsing and Perfekt 2013). */
export const CUBE = 0.66067815;

/** The trapezoid rule on the whole line, which converges geometrically for these integrands. */
function overLine(f) {
  return 0.05 * sum(range(3201).map((k) => f(0.05 * (k - 1600))));
}

function overEllipsoid(radii, weight) {
  return overLine(
    (t) =>
      (Math.exp(t) * weight(Math.exp(t))) /
      Math.sqrt(radii.reduce((product, radius) => product * (radius ** 2 + Math.exp(t)), 1)),
  );
}

export const ellipsoidCapacitance = (radii) => (2 * SPHERE) / overEllipsoid(radii, () => 1);
export const depolarisation = (radii, axis) =>
  ((radii[0] * radii[1] * radii[2]) / 2) * overEllipsoid(radii, (s) => 1 / (radii[axis] ** 2 + s));

export function twoSpheres(a, b, distance) {
  const u = Math.acosh((distance ** 2 - a * a - b * b) / (2 * a * b));
  const terms = range(Math.ceil(40 / u));
  const own = (p, q) =>
    SPHERE *
    a *
    b *
    Math.sinh(u) *
    sum(terms.map((n) => 1 / (p * Math.sinh(n * u) + q * Math.sinh((n + 1) * u))));
  const mutual =
    -((SPHERE * a * b) / distance) * Math.sinh(u) * sum(terms.map((n) => 1 / Math.sinh((n + 1) * u)));
  return [
    [own(a, b), mutual],
    [mutual, own(b, a)],
  ];
}

export function sphereOverGround(radius, height) {
  const [[own, mutual]] = twoSpheres(radius, radius, 2 * height);
  return own - mutual;
}

export const slope = (f, x) => (f(x * (1 + 1e-7)) - f(x * (1 - 1e-7))) / (2e-7 * x);

/** From the toroidal functions, by their integral representations. */
export function torusCapacitance(major, minor) {
  const [z, root] = [major / minor, Math.sqrt((major / minor) ** 2 - 1)];
  const P = (n) =>
    sum(range(2000).map((k) => (z + root * Math.cos((Math.PI * (k + 0.5)) / 2000)) ** (n - 0.5))) / 2000;
  const Q = (n) => overLine((t) => (z + root * Math.cosh(t)) ** (-n - 0.5)) / 2;
  return 8 * EPS0 * minor * root * sum(range(30).map((n) => ((n ? 2 : 1) * Q(n)) / P(n)));
}

/** K(k′)/K(k), by the arithmetic-geometric mean. */
export function ellipticRatio(k) {
  const mean = (b) => range(30).reduce(([x, y]) => [(x + y) / 2, Math.sqrt(x * y)], [1, b])[0];
  return mean(Math.sqrt(1 - k * k)) / mean(k);
}

/** Of a strip without thickness, with u = w/h (Hammerstad and Jensen 1980). */
export function microstripImpedance(u, permittivity) {
  const f = 6 + (2 * Math.PI - 6) * Math.exp(-((30.666 / u) ** 0.7528));
  const inAir = (376.730313 / (2 * Math.PI)) * Math.log(f / u + Math.sqrt(1 + (2 / u) ** 2));
  const a =
    1 + Math.log((u ** 4 + (u / 52) ** 2) / (u ** 4 + 0.432)) / 49 + Math.log(1 + (u / 18.1) ** 3) / 18.7;
  const b = 0.564 * ((permittivity - 0.9) / (permittivity + 3)) ** 0.053;
  return inAir / Math.sqrt((permittivity + 1) / 2 + ((permittivity - 1) / 2) * (1 + 10 / u) ** (-a * b));
}
