/** The shapes that are made for coils. */
import { bestBy, lazy, range } from '../algebra/collections';
import type { ShapeKind, SketchPath } from '../project/model';
import { determinant, mapPoint, mapVector, type Affine } from './affine';
import { Enclosure } from './enclosure';
import type { Faceted } from './forms';
import { legsOf, onLeg, type Path } from './legs';
import { norm, sub, type Vec3 } from './vec3';

type Racetrack = Extract<ShapeKind, { type: 'racetrack' }>;

const QUADRANTS = [
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
];

/** The window's outline, moved outwards. */
export function trackOutline(
  { window, cornerRadius }: Racetrack,
  outwards: number,
  name: string,
): SketchPath {
  const radius = cornerRadius + outwards;
  const at = (k: number, turn: number): Vec3 => {
    const [[sx, sy], angle] = [QUADRANTS[k % 4], ((k + turn) * Math.PI) / 2];
    const exact = (value: number): number => (turn === 0.5 ? value : Math.round(value));
    return [
      sx * (window[0] / 2 - cornerRadius) + radius * exact(Math.cos(angle)),
      sy * (window[1] / 2 - cornerRadius) + radius * exact(Math.sin(angle)),
      0,
    ];
  };
  return {
    start: at(0, 0),
    segments: range(4).flatMap((k) => [
      ...(radius ? [{ type: 'arc', name, through: at(k, 0.5), to: at(k, 1) } as const] : []),
      ...(window[k % 2] > 2 * cornerRadius ? [{ type: 'line', name, to: at(k + 1, 0) } as const] : []),
    ]),
  };
}

/** Counterclockwise about its axis, also where `frame` mirrors it. */
export function trackPath(
  { center, window, cornerRadius, thickness, height }: Racetrack,
  frame: Affine,
): Path {
  const corners = QUADRANTS.map(([sx, sy]): Vec3 => [
    center[0] + (sx * (window[0] + thickness)) / 2,
    center[1] + (sy * (window[1] + thickness)) / 2,
    center[2],
  ]);
  const points = determinant(frame) < 0 ? corners.toReversed() : corners;
  return mappedPath(
    { points, bendRadius: cornerRadius + thickness / 2, section: { width: thickness, height } },
    frame,
  );
}

/** For a frame that keeps proportions. */
export function mappedPath({ points, bendRadius, normal, section }: Path, frame: Affine): Path {
  const factor = norm(frame.axes[0]);
  return {
    points: points.map((point) => mapPoint(frame, point)),
    bendRadius: factor * bendRadius,
    normal: normal && mapVector(frame, normal),
    section:
      'radius' in section
        ? { radius: factor * section.radius }
        : { width: factor * section.width, height: factor * section.height },
  };
}

const ROUND_CORNERS = 12;
const MOST_TURN = 0.3;

/** Flat facets, good for a picture only. */
export function tubeOf(path: Path, place: string): Faceted {
  const legs = legsOf(path, place, [ROUND_CORNERS, ROUND_CORNERS]);
  const rings = legs.flatMap((leg) => {
    const steps = leg.isArc ? Math.ceil(leg.length / MOST_TURN) : 1;
    // A section that reaches the centre of its bend is kept a little off it, or its facets there would have no area.
    const least = leg.isArc ? 0.02 * path.bendRadius : -Infinity;
    return range(steps).map((k) =>
      leg.sides.map(([x, y]) => onLeg(leg, (k * leg.length) / steps, Math.max(least, x), y).point),
    );
  });
  const count = rings[0].length;
  const [last, gapTo] = [
    rings.at(-1)!,
    (shift: number): number =>
      range(count).reduce(
        (total, k) => total + norm(sub(rings.at(-1)![k], rings[0][(k + shift) % count])),
        0,
      ),
  ];
  const twist = bestBy(last.keys(), (shift) => -gapTo(shift))!;
  const facets = rings.flatMap((_, ring) => {
    const here = (k: number): number => ring * count + (k % count);
    const next = (k: number): number => (ring + 1 < rings.length ? here(k) + count : (k + twist) % count);
    return range(count).flatMap((k) => [
      [here(k), next(k), next(k + 1)],
      [here(k), next(k + 1), here(k + 1)],
    ]);
  });
  const points = rings.flat();
  const enclosure = lazy(() => new Enclosure(facets.map((corners) => corners.map((own) => points[own]))));
  return {
    points,
    bulges: new Map(),
    facets: facets.map((corners) => ({ corners, names: ['side'], role: 'wall' })),
    strokes: [],
    cells: [],
    // On a bend the facets lie off the exact surface, which would have them separate nothing.
    contains: (point) => enclosure().contains(point),
  };
}
