/** A cross-section swept round a closed path of lines and arcs, as a winding is. */
import { range, sum } from '../algebra/collections';
import { InputError } from '../project/errors';
import { rotation, mapVector } from './affine';
import {
  add,
  angleBetween,
  combination,
  cross,
  distance,
  dot,
  norm,
  scale,
  step,
  sub,
  unit,
  type Vec3,
} from './vec3';

/** Straight sides, each as x and y of its start and of its end. The inside is on their left. */
export type Sides = readonly (readonly [number, number, number, number])[];

/**
 * A straight leg runs `length` along its tangent. An arc turns about its axis, by `length` radians.
 * Its section lies in the plane of `radial` and `axis`, and is measured from `origin`.
 */
export interface Leg {
  isArc: boolean;
  origin: Vec3;
  /** Right-handed, in this order. */
  axes: [radial: Vec3, tangent: Vec3, axis: Vec3];
  length: number;
  sides: Sides;
  /** For a round section: more sides, which points within `reach` of its outline need. */
  close?: { sides: Sides; reach: number };
}

/** A closed polygon whose corners are rounded. The section's y starts along `normal`. */
export interface Path {
  points: readonly Vec3[];
  bendRadius: number;
  normal?: Vec3;
  section: { width: number; height: number } | { radius: number };
}

const sidesThrough = (corners: readonly (readonly number[])[]): Sides =>
  corners.map(([x, y], k) => [
    x,
    y,
    corners.at(k + 1 - corners.length)![0],
    corners.at(k + 1 - corners.length)![1],
  ]);

export const areaOf = (sides: Sides): number =>
  sum(sides.map(([ax, ay, bx, by]) => ((ax + bx) * (by - ay)) / 2));

/** Where the line at this x enters and leaves, in rising order. */
export function crossings(sides: Sides, x: number): number[] {
  return sides
    .filter(([ax, , bx]) => ax <= x !== bx <= x)
    .map(([ax, ay, bx, by]) => ay + ((by - ay) * (x - ax)) / (bx - ax))
    .sort((a, b) => a - b);
}

export const encloses = (sides: Sides, x: number, y: number): boolean =>
  crossings(sides, x).filter((own) => own < y).length % 2 === 1;

/** The point of a leg that has these coordinates in its section, and the direction of the path there. */
export function onLeg(
  { isArc, origin, axes }: Leg,
  along: number,
  x: number,
  y: number,
): { point: Vec3; tangent: Vec3 } {
  if (!isArc) return { point: add(origin, combination(axes, [x, along, y])), tangent: axes[1] };
  const [cos, sin] = [Math.cos(along), Math.sin(along)];
  return {
    point: add(origin, combination(axes, [x * cos, x * sin, y])),
    tangent: combination(axes, [-sin, cos, 0]),
  };
}

/** A round section becomes a polygon of the same area, with this many corners. */
function cornersOf({ section }: Path, count: number): number[][] {
  if ('width' in section)
    return [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([x, y]) => [(x * section.width) / 2, (y * section.height) / 2]);
  const turn = (2 * Math.PI) / count;
  const radius = section.radius * Math.sqrt(turn / Math.sin(turn));
  return range(count).map((k) => [radius * Math.cos(k * turn), radius * Math.sin(k * turn)]);
}

/** The section goes round without twisting, and must then meet itself. `counts` are a round one's corners, far and close. */
export function legsOf(path: Path, place: string, counts: readonly [number, number]): Leg[] {
  const { points, bendRadius, section } = path;
  const refuse = (reason: string): never => {
    throw new InputError(place, reason);
  };
  const after = (k: number): number => (k + 1) % points.length;
  const lengths = points.map((point, k) => distance(point, points[after(k)]));
  if (Math.min(...lengths) <= 1e-9 * Math.max(...lengths)) refuse('two points in a row are the same');
  const tangents = points.map((point, k) => unit(sub(points[after(k)], point)));
  const turns = tangents.map((tangent, k) => angleBetween(tangent, tangents[after(k)]));
  const cuts = turns.map((turn) => bendRadius * Math.tan(turn / 2));
  const first = turns.findIndex((turn) => turn > 1e-9);
  const given = path.normal ?? cross(tangents[first], tangents[after(first)]);
  const start = step(given, -dot(given, tangents[0]), tangents[0]);
  if (!(norm(start) > 1e-9 * norm(given))) refuse('its normal must not lie along its first side');
  const legs: Leg[] = [];
  let up = unit(start);
  points.forEach((point, k) => {
    const [tangent, sideways] = [tangents[k], cross(tangents[k], up)];
    const addLeg = (isArc: boolean, origin: Vec3, axes: Leg['axes'], length: number): void => {
      const [sides, close] = counts.map((count) =>
        sidesThrough(
          cornersOf(path, count)
            .map((corner) => combination([sideways, up], corner))
            .map((offset) => [Number(isArc) * bendRadius + dot(offset, axes[0]), dot(offset, axes[2])]),
        ),
      );
      if (isArc && close.some(([x]) => x < -1e-3 * bendRadius))
        refuse(
          `its section does not fit round the bend at point ${after(k) + 1}; give a larger "bendRadius"`,
        );
      legs.push({
        isArc,
        origin,
        axes,
        length,
        sides,
        close: 'radius' in section ? { sides: close, reach: (15 * section.radius) / counts[0] } : undefined,
      });
    };
    const straight = lengths[k] - cuts.at(k - 1)! - cuts[k];
    if (straight < -1e-9 * lengths[k])
      refuse(`the side from point ${k + 1} is too short for its bends; give a smaller "bendRadius"`);
    if (straight > 1e-9 * lengths[k])
      addLeg(false, step(point, cuts.at(k - 1)!, tangent), [sideways, tangent, up], straight);
    if (turns[k] <= 1e-9) return;
    const axis = unit(cross(tangent, tangents[after(k)]));
    const radial = cross(tangent, axis);
    addLeg(
      true,
      sub(step(points[after(k)], -cuts[k], tangent), scale(radial, bendRadius)),
      [radial, tangent, axis],
      turns[k],
    );
    up = mapVector(rotation({ axis, degrees: (180 * turns[k]) / Math.PI }), up);
  });
  if ('width' in section && norm(cross(up, unit(start))) > 1e-6)
    refuse('its section comes back twisted after one round; give it a "radius", or change the path');
  return legs;
}
