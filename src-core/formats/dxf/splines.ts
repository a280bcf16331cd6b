/** Splines as Bézier cubics and elliptic arcs. */
import { range } from '../../algebra/collections';
import { boundsOf, diagonalOf } from '../../geometry/bounds';
import { pointAt, type Curve } from '../../geometry/curves';
import { combination, distance, lerp, midpoint, scale, step, sub, type Vec3 } from '../../geometry/vec3';
import { checkCount } from '../capacity';

export interface Nurbs {
  degree: number;
  knots: number[];
  controls: Vec3[];
  weights: number[];
}

/** How closely cubics follow what they cannot match, as a share of the spline's size. */
export const SPLINE_TOLERANCE = 1e-6;

/** (wx, wy, wz, w). */
type Weighted = number[];

const mix = (a: Weighted, b: Weighted, t: number): Weighted => a.map((own, k) => own + t * (b[k] - own));
const projected = ([x, y, z, w]: Weighted): Vec3 => [x / w, y / w, z / w];

/** The Bézier points of each span: the blossom at (a … a, b … b), by de Boor's algorithm. Each is computed when asked for. */
function bezierSpans({ degree, knots, controls, weights }: Nurbs): (() => Weighted[])[] {
  const weighted = controls.map((point, k) => [...scale(point, weights[k]), weights[k]]);
  const blossom = (span: number, uppers: number): Weighted => {
    let row = weighted.slice(span - degree, span + 1);
    for (let level = 1; level <= degree; level++) {
      const [t, before] = [knots[level <= uppers ? span + 1 : span], row];
      row = before.slice(1).map((point, k) => {
        const [low, high] = [knots[span - degree + level + k], knots[span + 1 + k]];
        return mix(before[k], point, (t - low) / (high - low));
      });
    }
    return row[0];
  };
  return range(controls.length)
    .filter((span) => span >= degree && knots[span + 1] > knots[span])
    .map((span) => () => range(degree + 1).map((uppers) => blossom(span, uppers)));
}

/** De Casteljau's algorithm, whose last two points give the derivative. */
function evaluate(span: Weighted[], t: number): { point: Vec3; tangent: Vec3 } {
  let row = span;
  while (row.length > 2) row = row.map((point, k, all) => mix(all[k - 1] ?? point, point, t)).slice(1);
  const [[a, b], here] = [row, mix(row[0], row[1], t)];
  const speed = ((span.length - 1) * a[3] * b[3]) / here[3] ** 2;
  return { point: projected(here), tangent: scale(sub(projected(b), projected(a)), speed) };
}

/** Hermite's cubics, halved until they are within `tolerance`. One is exact up to degree 3. */
function cubicsAlong(span: Weighted[], from: number, to: number, tolerance: number): Curve[] {
  const [first, last, third] = [evaluate(span, from), evaluate(span, to), (to - from) / 3];
  const inner = [step(first.point, third, first.tangent), step(last.point, -third, last.tangent)];
  const curve: Curve = { kind: 'cubic', points: [first.point, ...inner, last.point] };
  const strays = [0.25, 0.5, 0.75].some(
    (t) => distance(pointAt(curve, t), evaluate(span, from + t * (to - from)).point) > tolerance,
  );
  if (!strays || to - from < 1 / 200) return [curve];
  const middle = (from + to) / 2;
  return [...cubicsAlong(span, from, middle, tolerance), ...cubicsAlong(span, middle, to, tolerance)];
}

/** A rational quadratic with w = w₁/√(w₀w₂) under 1 is the arc of an ellipse over ±α, where cos α = w. */
function ellipticSpan(span: Weighted[]): Curve | undefined {
  const cos = span[1][3] / Math.sqrt(span[0][3] * span[2][3]);
  if (cos > 1 - 1e-7) return undefined;
  const [from, apex, to] = span.map(projected);
  const [middle, angle] = [midpoint(from, to), Math.acos(cos)];
  const u = scale(sub(apex, middle), cos / (1 - cos ** 2));
  const v = scale(sub(to, middle), 1 / Math.sin(angle));
  return { kind: 'arc', center: step(middle, -cos, u), u, v, start: -angle, end: angle };
}

export function nurbsCurves(nurbs: Nurbs): { curves: Curve[]; isExact: boolean } {
  const tolerance = SPLINE_TOLERANCE * diagonalOf(boundsOf(nurbs.controls));
  let [isExact, count] = [true, 0];
  const curves = bezierSpans(nurbs).flatMap((pointsOf): Curve[] => {
    const span = pointsOf();
    if (span.length === 2) return [{ kind: 'line', from: projected(span[0]), to: projected(span[1]) }];
    const arc = span.length === 3 && ellipticSpan(span);
    if (arc) return [arc];
    isExact &&= span.length <= 4 && span.every(([, , , w]) => Math.abs(w / span[0][3] - 1) < 1e-9);
    const cubics = cubicsAlong(span, 0, 1, tolerance);
    checkCount((count += cubics.length), 'curves');
    return cubics;
  });
  return { curves, isExact };
}

/**
 * The C² cubic spline through points, by chord length h. Its unit-speed tangents m solve
 * hₖmₖ₋₁ + 2(hₖ₋₁ + hₖ)mₖ + hₖ₋₁mₖ₊₁ = 3(hₖdₖ₋₁ + hₖ₋₁dₖ), for chord directions d. An end without a tangent is straight.
 */
export function splineThrough(points: Vec3[], ends: (Vec3 | undefined)[], isPeriodic: boolean): Curve[] {
  const spans = points.length - 1;
  const lengths = range(spans).map((k) => distance(points[k], points[k + 1]));
  const chords = lengths.map((length, k) => scale(sub(points[k + 1], points[k]), 1 / length));
  const tangents = range(spans + 1).map((k) => chords[k % spans]);
  const solved = (k: number): Vec3 => {
    if (!isPeriodic && k === 0) return ends[0] ?? lerp(tangents[1], chords[0], 1.5);
    if (!isPeriodic && k === spans) return ends[1] ?? lerp(tangents[k - 1], chords[k - 1], 1.5);
    const [before, after] = [(k + spans - 1) % spans, k % spans];
    const share = lengths[after] / (lengths[before] + lengths[after]);
    return combination(
      [chords[before], chords[after], tangents[before], tangents[after + 1]],
      [1.5 * share, 1.5 * (1 - share), -share / 2, -(1 - share) / 2],
    );
  };
  // The diagonal dominates, so each sweep halves the error at least.
  for (let sweep = 0; sweep < 50; sweep++) for (let k = 0; k <= spans; k++) tangents[k] = solved(k);
  return lengths.map((length, k) => {
    const [from, to] = [points[k], points[k + 1]];
    return {
      kind: 'cubic',
      points: [from, step(from, length / 3, tangents[k]), step(to, -length / 3, tangents[k + 1]), to],
    };
  });
}
