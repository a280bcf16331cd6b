/** Exact surfaces, as plain data, onto which refined meshes are projected. A planar curve is its own extrusion. */
import { dualAxes, mapPoint, unmapPoint, type Affine } from './affine';
import { distanceToCurve, footOn, normalAt, pointAt, type Curve } from './curves';
import { add, combination, distance, dot, norm, scale, step, sub, unit, ZERO, type Vec3 } from './vec3';

/** In its frame: the plane z = 0, the unit sphere, a curve swept along z, or a curve in (r, z) turned about z. */
export type Surface = { frame: Affine } & (
  { kind: 'plane' } | { kind: 'sphere' } | { kind: 'extruded' | 'revolved'; curve: Curve }
);

export function isFlat(surface: Surface): boolean {
  if (surface.kind === 'extruded') return surface.curve.kind === 'line';
  if (surface.kind === 'revolved')
    return surface.curve.kind === 'line' && surface.curve.from[1] === surface.curve.to[1];
  return surface.kind === 'plane';
}

/** The cones that cut a surface of revolution squarely at the ends of its curve. */
export function endsOf(surface: Surface | undefined): Surface[] {
  if (surface?.kind !== 'revolved') return [];
  return [0, 1].map((t) => {
    const [end, normal] = [pointAt(surface.curve, t), normalAt(surface.curve, t)];
    return { ...surface, curve: { kind: 'line', from: sub(end, normal), to: add(end, normal) } };
  });
}

/** The point in the plane of the surface's curve. */
function inProfile(kind: 'extruded' | 'revolved', [x, y, z]: Vec3): Vec3 {
  return kind === 'extruded' ? [x, y, 0] : [Math.hypot(x, y), z, 0];
}

function localFoot(surface: Surface, local: Vec3): { foot: Vec3; normal: Vec3 } {
  const [x, y, z] = local;
  if (surface.kind === 'plane') return { foot: [x, y, 0], normal: [0, 0, 1] };
  if (surface.kind === 'sphere') return { foot: unit(local), normal: local };
  const t = footOn(surface.curve, inProfile(surface.kind, local));
  const [foot, normal] = [pointAt(surface.curve, t), normalAt(surface.curve, t)];
  if (surface.kind === 'extruded') return { foot: [foot[0], foot[1], z], normal };
  const [cos, sin] = [Math.cos(Math.atan2(y, x)), Math.sin(Math.atan2(y, x))];
  return {
    foot: [foot[0] * cos, foot[0] * sin, foot[1]],
    normal: [normal[0] * cos, normal[0] * sin, normal[1]],
  };
}

/** The closest point as measured in the surface's frame, and the unit normal there, of either sign. */
export function footOnSurface(surface: Surface, point: Vec3): { foot: Vec3; normal: Vec3 } {
  const { foot, normal } = localFoot(surface, unmapPoint(surface.frame, point));
  return { foot: mapPoint(surface.frame, foot), normal: unit(combination(dualAxes(surface.frame), normal)) };
}

/** Whether a point is on the surface, within the span of its curve. */
export function liesOn(surface: Surface, point: Vec3, tolerance: number): boolean {
  const { foot, normal } = footOnSurface(surface, point);
  if (!(Math.abs(dot(sub(foot, point), normal)) <= tolerance)) return false;
  if (!('curve' in surface)) return distance(foot, point) < 1e3 * tolerance;
  const local = inProfile(surface.kind, unmapPoint(surface.frame, point));
  const t = footOn(surface.curve, local);
  const within = t > 0 && t < 1 && distance(foot, point) < 1e3 * tolerance;
  return (
    within ||
    distanceToCurve(surface.curve, local) * Math.min(...surface.frame.axes.slice(0, 2).map(norm)) <= tolerance
  );
}

/** A nearby point on all the surfaces: Newton's method with the shortest step. Tangent surfaces count once. */
export function projectOnto(surfaces: readonly Surface[], point: Vec3): Vec3 {
  if (surfaces.length === 1) return footOnSurface(surfaces[0], point).foot;
  let current = point;
  for (let round = 0; round < 8; round++) {
    const directions: Vec3[] = [];
    let move = ZERO;
    for (const surface of surfaces) {
      const { foot, normal } = footOnSurface(surface, current);
      const fresh = directions.reduce(
        (rest, direction) => step(rest, -dot(rest, direction), direction),
        normal,
      );
      if (norm(fresh) < 0.02) continue;
      directions.push(unit(fresh));
      move = add(move, scale(fresh, dot(sub(sub(foot, current), move), normal) / dot(fresh, fresh)));
    }
    current = add(current, move);
    if (norm(move) < 1e-15) break;
  }
  return current;
}
