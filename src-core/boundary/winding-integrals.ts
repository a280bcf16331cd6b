/** Integrals over the volume of a winding, by adaptive rules across its section and along it. */
import { largest, range, smallest } from '../algebra/collections';
import { addScaled, scaled } from '../algebra/vectors';
import { areaOf, crossings, onLeg, type Leg } from '../geometry/legs';
import { cross, dot, norm, scale, sub, type Vec3 } from '../geometry/vec3';
import { fieldOfWinding, potentialOfWinding, type Winding } from './windings';

/** Kronrod's seven points on [−1, 1], with their weights and those of Gauss's three among them. */
const KRONROD = [
  [0, 0.4509165386584741, 8 / 9],
  ...[1, -1].flatMap((sign) => [
    [sign * 0.4342437493468026, 0.4013974147759622, 0],
    [sign * 0.7745966692414834, 0.2684880898683334, 5 / 9],
    [sign * 0.9604912687080203, 0.1046562260264673, 0],
  ]),
];
const DEEPEST = 7;

type Integrand = (t: number) => Float64Array;

/** The two rules differ by about the finer one's error to the power ⅔ at most. */
function adaptive(
  f: Integrand,
  from: number,
  to: number,
  tolerance: number,
  depth = 0,
  whole = 0,
): Float64Array {
  const [middle, half] = [(from + to) / 2, (to - from) / 2];
  const values = KRONROD.map(([t]) => f(middle + half * t));
  const [fine, coarse] = [1, 2].map((rule) =>
    values.reduce(
      (total, own, k) => addScaled(total, half * KRONROD[k][rule], own),
      new Float64Array(values[0].length),
    ),
  );
  const size = Math.max(whole, 2 * half * largest(values.map((own) => Math.hypot(...own))));
  if (depth === DEEPEST || Math.hypot(...addScaled(coarse, -1, fine)) <= 0.1 * tolerance ** (2 / 3) * size)
    return fine;
  return addScaled(
    adaptive(f, from, middle, tolerance, depth + 1, size / 2),
    1,
    adaptive(f, middle, to, tolerance, depth + 1, size / 2),
  );
}

const total = (terms: Float64Array[]): Float64Array => terms.reduce((all, own) => addScaled(all, 1, own));

/** The mean over a section. Only the difference from one value is integrated, so that the corners of a round one do not count. */
function acrossSection(
  { sides, close }: Leg,
  f: (x: number, y: number) => Float64Array,
  tolerance: number,
): Float64Array {
  const xs = [...new Set(sides.map(([x]) => x))].sort((a, b) => a - b);
  const [middle, half, area] = [(xs.at(-1)! + xs[0]) / 2, (xs.at(-1)! - xs[0]) / 2, areaOf(sides)];
  const [low, high] = crossings(sides, middle);
  const base = f(middle, (low + high) / 2);
  const size = area * Math.hypot(...base);
  const column: Integrand = (x) => {
    const ys = crossings(sides, x);
    const parts = range(ys.length / 2).map((k) =>
      adaptive(
        (y) => addScaled(f(x, y), -1, base),
        ys[2 * k],
        ys[2 * k + 1],
        tolerance,
        0,
        size / (2 * half),
      ),
    );
    return total([base.map(() => 0), ...parts]);
  };
  // The sine spreads out the ends of a round section.
  const spread: Integrand = (angle) =>
    scaled(column(middle + half * Math.sin(angle)), half * Math.cos(angle));
  const breaks = close
    ? [-Math.PI / 2, 0, Math.PI / 2]
    : xs.filter((x, k) => !k || x - xs[k - 1] > 1e-9 * half);
  const parts = breaks
    .slice(1)
    .map((to, k) => adaptive(close ? spread : column, breaks[k], to, tolerance, 0, size / breaks.length));
  return addScaled(base, 1 / area, total(parts));
}

/** ∫ f over the winding, where f is linear in the unit current's direction. `isEven` says that it is the same all round. */
function overWinding(
  winding: Winding,
  f: (point: Vec3, tangent: Vec3) => readonly number[],
  tolerance: number,
  isEven = false,
): Float64Array {
  return total(
    winding.map((leg) =>
      acrossSection(
        leg,
        (x, y) => {
          const at: Integrand = (along) => {
            const { point, tangent } = onLeg(leg, along, x, y);
            return Float64Array.from(f(point, scale(tangent, leg.isArc ? x : 1)));
          };
          return isEven
            ? total([0, Math.PI].map(at)).map((value) => Math.PI * value)
            : adaptive(at, 0, leg.length, tolerance);
        },
        tolerance,
      ),
    ),
  );
}

function areCoaxialRings([first, ...rest]: Winding, [second, ...more]: Winding): boolean {
  const [, , axis] = first.axes;
  return (
    !rest.length &&
    !more.length &&
    norm(cross(axis, second.axes[2])) + norm(cross(axis, sub(first.origin, second.origin))) < 1e-12
  );
}

/** Neumann's ∫ j·a, for unit currents. */
export function mutualFlux(winding: Winding, source: Winding, tolerance: number): number {
  return overWinding(
    winding,
    (point, tangent) => [dot(tangent, potentialOfWinding(source, point))],
    tolerance,
    areCoaxialRings(winding, source),
  )[0];
}

/** ∫ j × h, and its moment about the origin, for unit currents. */
export function mutualLoad(
  winding: Winding,
  source: Winding,
  tolerance: number,
): { force: Vec3; torque: Vec3 } {
  const loadAt = (point: Vec3, tangent: Vec3): number[] => {
    const force = cross(tangent, fieldOfWinding(source, point));
    return [...force, ...cross(point, force)];
  };
  const [a, b, c, d, e, f] = overWinding(winding, loadAt, tolerance, areCoaxialRings(winding, source));
  return { force: [a, b, c], torque: [d, e, f] };
}

/** ½ ∫ x × j. */
export function momentOf(winding: Winding): Vec3 {
  const [x, y, z] = overWinding(
    winding,
    (point, tangent) => cross(sub(point, winding[0].origin), tangent),
    1e-9,
  );
  return scale([x, y, z], 0.5);
}

/** Points throughout a winding, some of them close to its surface. */
export function pointsIn(winding: Winding): Vec3[] {
  const shares = [0.02, 0.2, 0.4, 0.6, 0.8, 0.98];
  return winding.flatMap((leg) => {
    const xs = leg.sides.map(([x]) => x);
    const steps = leg.isArc ? Math.ceil(8 * leg.length) : 12;
    return shares.flatMap((across) => {
      const x = smallest(xs) + across * (largest(xs) - smallest(xs));
      const ys = crossings(leg.sides, x);
      return range(ys.length / 2).flatMap((k) =>
        shares.flatMap((up) =>
          range(steps).map(
            (n) =>
              onLeg(leg, ((n + 0.5) * leg.length) / steps, x, ys[2 * k] + up * (ys[2 * k + 1] - ys[2 * k]))
                .point,
          ),
        ),
      );
    });
  });
}
