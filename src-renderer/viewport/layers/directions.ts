/** Marks on the model: arrows in magnets, and the sense of the current in coils. */
import type { Object3D } from 'three';
import { range } from '../../../src-core/algebra/collections';
import { boundsOf, diagonalOf, extentOf } from '../../../src-core/geometry/bounds';
import {
  add,
  AXES,
  distance,
  lerp,
  norm,
  step,
  sub,
  unit,
  unpackPoints,
  type Vec3,
} from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { unlessRefused } from '../../../src-core/project/errors';
import type { BodyPreview, Preview } from '../../../src-core/study/results';
import { arrowFieldOf, sensesOf } from '../../document/directions';
import { holds } from '../../document/surfaces';
import type { Frame } from '../frame';
import { CURRENT, inkOf, REMANENCE } from '../palette';
import { arrowHead } from './fields';
import { lines } from './parts';

const MOST_MARKS = 40;
const HEADS_PER_LOOP = 4;
const RING_SIDES = 20;

/** The points of the coarsest grid that has a few within the body, and the room that each has. */
function spotsIn({ triangles }: BodyPreview, { space }: Preview): { spots: Vec3[]; room: number } {
  const corners = unpackPoints(triangles);
  const bounds = boundsOf(corners);
  const extent = extentOf(bounds);
  let found: ReturnType<typeof spotsIn> = { spots: [], room: 0 };
  for (const across of space === '3d' ? [2, 4, 8] : [3, 6, 12, 24]) {
    const counts = extent.map((length) => Math.max(1, Math.round((across * length) / Math.max(...extent))));
    // Off the middle by a little, where triangles tend to meet.
    const [xs, ys, zs] = counts.map((count, k) =>
      range(count).map((n) => bounds.min[k] + (extent[k] * (n + 0.5 + 1e-4 * Math.sqrt(k + 2))) / count),
    );
    const spots = xs
      .flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])))
      .filter((spot) => holds(corners, spot, space !== '3d') && !(space === 'axisymmetric' && spot[0] < 0));
    const cells = extent.flatMap((length, k) => (length ? length / counts[k] : []));
    found = { spots: spots.slice(0, MOST_MARKS), room: Math.min(...cells) };
    if (spots.length >= 2) break;
  }
  return found;
}

export function head(tip: Vec3, direction: Vec3, size: number, isPlanar: boolean): number[] {
  return (isPlanar ? [AXES[2]] : [AXES[2], AXES[1]]).flatMap((normal) =>
    arrowHead(tip, direction, normal, size),
  );
}

function arrows(body: BodyPreview, preview: Preview, field: (point: Vec3) => Vec3): number[] {
  const { spots, room } = spotsIn(body, preview);
  return spots.flatMap((spot) => {
    if (!norm(field(spot))) return [];
    const direction = unit(field(spot));
    const [tail, tip] = [-0.35, 0.35].map((t) => step(spot, t * room, direction));
    return [...tail, ...tip, ...head(tip, direction, 0.22 * room, preview.space !== '3d')];
  });
}

/** A dot in a ring for a current towards the eye, and a cross for one away from it. */
function rings(body: BodyPreview, preview: Preview, isTowardsEye: boolean): number[] {
  const { spots, room } = spotsIn(body, preview);
  const radius = Math.min(0.3 * room, 0.025 * diagonalOf(preview.bounds));
  return spots.flatMap((spot) => {
    const at = (share: number, turns: number): Vec3 =>
      add(spot, [
        share * radius * Math.cos(2 * Math.PI * turns),
        share * radius * Math.sin(2 * Math.PI * turns),
        0,
      ]);
    const ring = (share: number): Vec3[] =>
      range(RING_SIDES).flatMap((k) => [at(share, k / RING_SIDES), at(share, (k + 1) / RING_SIDES)]);
    return [
      ...ring(1),
      ...(isTowardsEye ? ring(0.12) : [1, 5, 3, 7].map((eighths) => at(1, eighths / 8))),
    ].flat();
  });
}

/** A closed centre line, with heads at even distances along it. */
function loop(packed: Float64Array, sense: number): number[] {
  const points = sense > 0 ? unpackPoints(packed) : unpackPoints(packed).reverse();
  const segments = points.map((from, k) => [from, points[(k + 1) % points.length]]);
  const length = segments.reduce((total, [from, to]) => total + distance(from, to), 0);
  const heads = range(HEADS_PER_LOOP).flatMap((k) => {
    let left = (length * (k + 0.3)) / HEADS_PER_LOOP;
    const [from, to] = segments.find(([a, b]) => (left -= distance(a, b)) <= 0)!;
    return head(lerp(to, from, -left / distance(from, to)), unit(sub(to, from)), 0.035 * length, false);
  });
  return [...segments.flat(2), ...heads];
}

export function directionObjects(preview: Preview, project: Project, frame: Frame): Object3D[] {
  return preview.bodies.flatMap((body) => {
    const input = project.bodies.find(({ name }) => name === body.name);
    if (!input || !body.triangles.length || project.figure?.hidden?.includes(body.name)) return [];
    const sense = sensesOf(project).get(body.name);
    const field = unlessRefused(() => arrowFieldOf(project, input));
    // With r to the right and z up, φ points away from the eye.
    const current = !sense
      ? []
      : preview.space === '3d'
        ? (body.windings ?? []).flatMap((points) => loop(points, sense))
        : rings(body, preview, sense > 0 === (preview.space === 'planar'));
    const magnetised = (field && unlessRefused(() => arrows(body, preview, field))) ?? [];
    return [
      ...lines([...current, ...magnetised], frame, { colour: inkOf(false), width: 3.4, onTop: 2 }),
      ...lines(current, frame, { colour: CURRENT, width: 1.6, onTop: 2.5 }),
      ...lines(magnetised, frame, { colour: REMANENCE, width: 1.6, onTop: 2.5 }),
    ];
  });
}
