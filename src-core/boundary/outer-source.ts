/**
 * Sources beyond a circle (Hu and Yu 2001). Their potential w solves −Δw = f there, vanishes on the circle and stays
 * bounded. With s = ln(r/R) and g = r²f, each Fourier mode solves −w″ + n²w = g. The flux of w into the circle is the
 * paper's load ∫ f Ev, with its sign and its factor R corrected.
 */
import FFT from 'fft.js';
import { largest, range, sum } from '../algebra/collections';
import { combination, step, sub, type Vec3 } from '../geometry/vec3';
import { gaussRule } from '../spaces/quadrature';

export interface Circle {
  center: Vec3;
  radius: number;
}

/** w less its limit, as plain data. */
export interface OuterPotential extends Circle {
  kind: 'outer';
  /** In s, between levels. */
  spacing: number;
  modes: number;
  /** By level, mode, and then the factors of cos nθ and sin nθ; and their derivatives by s. */
  values: Float64Array;
  slopes: Float64Array;
}

type Source = (point: Vec3) => number;

const FARTHEST = 30;
const ANGLES = { least: 64, most: 1024 };
const MOST_SAMPLES = 2e7;

const pointAt = ({ center, radius }: Circle, s: number, angle: number): Vec3 =>
  step(center, radius * Math.exp(s), [Math.cos(angle), Math.sin(angle), 0]);

function ringOf(source: Source, circle: Circle, s: number, angles: number): number[] {
  const square = (circle.radius * Math.exp(s)) ** 2;
  return range(angles).map((k) => square * source(pointAt(circle, s, (2 * Math.PI * k) / angles)));
}

/** The s beyond which the source does not matter; nothing if it falls too slowly for that. */
function reachOf(source: Source, circle: Circle): number | undefined {
  const spacing = 0.05;
  const sizes = range(FARTHEST / spacing).map(
    (k) => (1 + k * spacing) * largest(ringOf(source, circle, k * spacing, 128).map(Math.abs)),
  );
  const total = sum(sizes);
  if (sum(sizes.slice(-2 / spacing)) > 1e-6 * total) return undefined;
  let tail = 0;
  return spacing * (2 + sizes.findLastIndex((size) => (tail += size) > 1e-9 * total));
}

/** With I and J the integrals of e^(−n|s − t|) g below and above s, 2nw = I + J − e^(−ns) J(0). */
function tabulated(source: Source, circle: Circle, reach: number, angles: number): OuterPotential {
  const [spacing, modes, transform] = [(2 * Math.PI) / angles, angles / 2, new FFT(angles)];
  const [levels, width, spectrum] = [Math.ceil(reach / spacing) + 1, angles, transform.createComplexArray()];
  const [below, above] = [0, 1].map(() => new Float64Array(levels * width));
  const rule = gaussRule(3).map(({ at: [, t], weight }) => ({
    t,
    up: range(modes).map((n) => spacing * weight * Math.exp(-n * spacing * (1 - t))),
    down: range(modes).map((n) => spacing * weight * Math.exp(-n * spacing * t)),
  }));
  for (let level = 0; level + 1 < levels; level++) {
    for (const { t, up, down } of rule) {
      transform.realTransform(spectrum, ringOf(source, circle, (level + t) * spacing, angles));
      for (let k = 0; k < width; k++) {
        const [n, g] = [k >> 1, ((k < 2 ? 1 : k % 2 ? -2 : 2) * spectrum[k]) / angles];
        // Mode 0 has the kernel min(s, t).
        below[(level + 1) * width + k] += (n ? up[n] : up[0] * (level + t) * spacing) * g;
        above[level * width + k] += down[n] * g;
      }
    }
  }
  const [values, slopes] = [below.slice(), above.slice()];
  for (let k = 0; k < width; k++) {
    const [n, last] = [k >> 1, (levels - 1) * width + k];
    const decay = Math.exp(-n * spacing);
    for (let at = k + width; at <= last; at += width) below[at] += decay * below[at - width];
    for (let at = last - width; at >= 0; at -= width) above[at] += decay * above[at + width];
    for (let [level, at] = [0, k]; level < levels; level++, at += width) {
      const mirrored = decay ** level * above[k];
      values[at] = n
        ? (below[at] + above[at] - mirrored) / (2 * n)
        : below[at] + level * spacing * above[at] - below[last];
      slopes[at] = n ? (above[at] - below[at] + mirrored) / 2 : above[at];
    }
  }
  return { kind: 'outer', center: circle.center, radius: circle.radius, spacing, modes, values, slopes };
}

/** Cubic in s between the levels (Hermite), and harmonic beyond the last. */
export function readOuter(
  { center, radius, spacing, modes, values, slopes }: OuterPotential,
  point: Vec3,
): { value: number; gradient: Vec3 } {
  const [x, y] = sub(point, center);
  const [r, width] = [Math.hypot(x, y), 2 * modes];
  const [position, last] = [Math.log(r / radius) / spacing, values.length / width - 1];
  const level = Math.max(0, Math.min(last - 1, Math.floor(position)));
  const [t, beyond] = [Math.min(1, position - level), spacing * Math.max(0, position - last)];
  const shapes = [
    (1 - t) ** 2 * (1 + 2 * t),
    t * t * (3 - 2 * t),
    spacing * t * (1 - t) ** 2,
    spacing * t * t * (t - 1),
  ];
  const rises = [
    (6 * t * (t - 1)) / spacing,
    (6 * t * (1 - t)) / spacing,
    (1 - t) * (1 - 3 * t),
    t * (3 * t - 2),
  ];
  const mix = (weights: number[], at: number): number =>
    weights[0] * values[at] +
    weights[1] * values[at + width] +
    weights[2] * slopes[at] +
    weights[3] * slopes[at + width];
  let [value, outward, around, cos, sin] = [0, 0, 0, 1, 0];
  const shrink = Math.exp(-beyond) / r;
  for (let n = 0, at = level * width; n < modes; n++, at += 2) {
    const [a, b] = [mix(shapes, at), mix(shapes, at + 1)];
    value += a * cos + b * sin;
    outward += mix(rises, at) * cos + mix(rises, at + 1) * sin;
    around += n * (b * cos - a * sin);
    [cos, sin] = [(cos * x - sin * y) * shrink, (sin * x + cos * y) * shrink];
  }
  return {
    value,
    gradient: combination(
      [
        [x, y, 0],
        [-y, x, 0],
      ],
      [outward / r ** 2, around / r ** 2],
    ),
  };
}

function withoutIdleModes(table: OuterPotential): OuterPotential {
  const [width, sizes] = [2 * table.modes, new Float64Array(table.modes)];
  table.slopes.forEach(
    (slope, k) => (sizes[(k % width) >> 1] = Math.max(sizes[(k % width) >> 1], Math.abs(slope))),
  );
  const least = 1e-12 * largest(sizes);
  const modes =
    1 +
    Math.max(
      0,
      sizes.findLastIndex((size) => size > least),
    );
  const kept = (all: Float64Array): Float64Array => all.filter((_, k) => k % width < 2 * modes);
  return { ...table, modes, values: kept(table.values), slopes: kept(table.slopes) };
}

/**
 * Doubles the resolution until w changes by less than `tolerance`, or as far as is affordable; `error` is the last
 * change. Nothing for a source that falls too slowly for w to be bounded.
 */
export function outerPotential(
  source: Source,
  circle: Circle,
  tolerance: number,
): { potential: OuterPotential; error: number } | undefined {
  const reach = reachOf(source, circle);
  if (reach === undefined) return undefined;
  const probes = range(500).map((k) => pointAt(circle, reach * ((k + 0.5) / 500) ** 2, 2.39996 * k));
  let before: number[] | undefined;
  for (let angles = ANGLES.least; ; angles *= 2) {
    const potential = withoutIdleModes(tabulated(source, circle, reach, angles));
    const found = probes.map((point) => readOuter(potential, point).value);
    const change = before ? largest(found.map((value, k) => Math.abs(value - before![k]))) : Infinity;
    const error = change && change / largest(found.map(Math.abs));
    if (error <= tolerance || angles === ANGLES.most || (before && 2 * reach * angles ** 2 > MOST_SAMPLES))
      return { potential, error };
    before = found;
  }
}
