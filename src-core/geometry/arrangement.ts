/** Curves in the plane, cut wherever they meet, with what coincides merged. */
import { BoxTree } from './box-tree';
import { curveBounds, distanceToCurve, footOn, pointAt, sagitta, subcurve, type Curve } from './curves';
import { betweenSegments } from './proximity';
import { distance, type Vec3 } from './vec3';
import { Welder } from './welder';

export interface Edge {
  curve: Curve;
  from: number;
  to: number;
  /** The given curves that it is a part of. */
  sources: number[];
}

export interface Arrangement {
  points: Vec3[];
  edges: Edge[];
}

interface Cut {
  t: number;
  vertex: number;
}

interface Span {
  curve: Curve;
  start: number;
  end: number;
}

interface Contact {
  s: number;
  t: number;
  gap: number;
  /** The part of the first curve in which it was found. */
  start: number;
  end: number;
}

function contacts(a: Span, b: Span, tolerance: number, found: Contact[]): void {
  const [first, second] = [a, b].map(({ curve, start, end }) => subcurve(curve, start, end));
  const [heightA, heightB] = [sagitta(first), sagitta(second)];
  const closest = betweenSegments(
    pointAt(first, 0),
    pointAt(first, 1),
    pointAt(second, 0),
    pointAt(second, 1),
  );
  if (closest.distance > heightA + heightB + tolerance) return;
  if (heightA + heightB < tolerance / 20) {
    const [s, t] = [a.start + closest.s * (a.end - a.start), b.start + closest.t * (b.end - b.start)];
    found.push({ s, t, gap: closest.distance, start: a.start, end: a.end });
    return;
  }
  const span = heightA >= heightB ? a : b;
  const middle = (span.start + span.end) / 2;
  for (const half of [
    { ...span, end: middle },
    { ...span, start: middle },
  ]) {
    contacts(span === a ? half : a, span === a ? b : half, tolerance, found);
  }
}

/** Where two edges cross or touch, away from the ends that they share. A tangency counts once. */
function crossings(a: Edge, b: Edge, tolerance: number): Vec3[] {
  if (a.curve.kind === 'line' && b.curve.kind !== 'line') return crossings(b, a, tolerance);
  const found: Contact[] = [];
  contacts({ curve: a.curve, start: 0, end: 1 }, { curve: b.curve, start: 0, end: 1 }, tolerance, found);
  const runs: Contact[][] = [];
  for (const contact of found.toSorted((p, q) => p.start - q.start)) {
    if (runs.at(-1)?.some(({ end }) => end >= contact.start)) runs.at(-1)!.push(contact);
    else runs.push([contact]);
  }
  const isShared = (vertex: number): boolean => vertex === b.from || vertex === b.to;
  return runs
    .filter(
      (run) =>
        !run.some(({ start, end }) => (start === 0 && isShared(a.from)) || (end === 1 && isShared(a.to))),
    )
    .map((run) => run.reduce((best, contact) => (contact.gap < best.gap ? contact : best)))
    .map(({ t }) => pointAt(b.curve, t));
}

/** Cuts each edge at the vertices that lie on it, and merges the parts that coincide. */
function cutAtVertices(edges: Edge[], points: Vec3[], tolerance: number): Edge[] {
  const vertices = new BoxTree(points.map((point) => ({ min: point, max: point })));
  const byEnds = new Map<string, Edge[]>();
  for (const edge of edges) {
    const inner = vertices
      .near(curveBounds(edge.curve), 2 * tolerance)
      .filter(
        (vertex) =>
          vertex !== edge.from &&
          vertex !== edge.to &&
          distanceToCurve(edge.curve, points[vertex]) <= 1.2 * tolerance,
      )
      .map((vertex): Cut => ({ t: footOn(edge.curve, points[vertex]), vertex }))
      .filter(({ t }) => t > 0 && t < 1);
    const cuts = [
      { t: 0, vertex: edge.from },
      ...inner.toSorted((p, q) => p.t - q.t),
      { t: 1, vertex: edge.to },
    ];
    cuts.slice(1).forEach(({ t, vertex: to }, k) => {
      const from = cuts[k].vertex;
      if (from === to) return;
      const curve: Curve =
        edge.curve.kind === 'line'
          ? { kind: 'line', from: points[from], to: points[to] }
          : subcurve(edge.curve, cuts[k].t, t);
      const key = `${Math.min(from, to)} ${Math.max(from, to)}`;
      const rivals = byEnds.get(key) ?? byEnds.set(key, []).get(key)!;
      const same = rivals.find((other) =>
        [0.3, 0.5, 0.7].every((s) => distanceToCurve(other.curve, pointAt(curve, s)) <= 2 * tolerance),
      );
      if (same) same.sources.push(...edge.sources);
      else rivals.push({ curve, from, to, sources: [...edge.sources] });
    });
  }
  return [...byEnds.values()].flat();
}

export function arrange(curves: readonly Curve[], tolerance: number): Arrangement {
  const welder = new Welder(tolerance);
  const whole = curves.map((curve, source) => ({
    curve,
    from: welder.add(pointAt(curve, 0)),
    to: welder.add(pointAt(curve, 1)),
    sources: [source],
  }));
  const edges = cutAtVertices(whole, welder.points, tolerance);
  const tree = new BoxTree(edges.map(({ curve }) => curveBounds(curve)));
  const before = welder.points.length;
  edges.forEach((edge, index) => {
    for (const other of tree.near(tree.boxes[index], tolerance)) {
      if (other > index) for (const point of crossings(edge, edges[other], tolerance)) welder.add(point);
    }
  });
  return {
    points: welder.points,
    edges: welder.points.length > before ? cutAtVertices(edges, welder.points, tolerance) : edges,
  };
}

/** A point where the curves cross, touch or overlap other than end to end; nothing if there is none. */
export function selfContact(curves: readonly Curve[], tolerance: number): Vec3 | undefined {
  const { points, edges } = arrange(curves, tolerance);
  const degrees = points.map(() => 0);
  for (const { from, to, sources } of edges)
    for (const vertex of [from, to]) degrees[vertex] += sources.length;
  const doubled = edges.find(({ sources }) => sources.length > 1);
  return points.find((_, vertex) => degrees[vertex] > 2) ?? (doubled && pointAt(doubled.curve, 0.5));
}

export function isDegenerate(curve: Curve, tolerance: number): boolean {
  return distance(pointAt(curve, 0), pointAt(curve, 0.5)) <= tolerance;
}
