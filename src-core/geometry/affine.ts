import type { Rotation, Transform } from '../project/model';
import { add, AXES, combination, cross, dot, scale, step, sub, unit, ZERO, type Vec3 } from './vec3';

/** x ↦ origin + Σ xₖ·axes[k]. */
export interface Affine {
  origin: Vec3;
  axes: readonly [Vec3, Vec3, Vec3];
}

export const IDENTITY: Affine = { origin: ZERO, axes: AXES };

export const mapVector = (map: Affine, vector: Vec3): Vec3 => combination(map.axes, vector);
export const mapPoint = (map: Affine, point: Vec3): Vec3 => add(map.origin, mapVector(map, point));
export const determinant = ({ axes }: Affine): number => dot(axes[0], cross(axes[1], axes[2]));
export const translation = (origin: Vec3): Affine => ({ origin, axes: AXES });

function eachAxis(axis: (k: number) => Vec3): Affine['axes'] {
  return [axis(0), axis(1), axis(2)];
}

export function scaling(factors: Vec3, origin = ZERO): Affine {
  return { origin, axes: eachAxis((k) => scale(AXES[k], factors[k])) };
}

/** The last map is applied first. */
export function compose(...maps: Affine[]): Affine {
  return maps.reduce((outer, inner) => ({
    origin: mapPoint(outer, inner.origin),
    axes: eachAxis((k) => mapVector(outer, inner.axes[k])),
  }));
}

/** The rows of the inverse: they map normals, and are the gradients of the local coordinates. */
export function dualAxes(map: Affine): Affine['axes'] {
  const factor = 1 / determinant(map);
  return eachAxis((k) => scale(cross(map.axes[(k + 1) % 3], map.axes[(k + 2) % 3]), factor));
}

export function unmapPoint(map: Affine, point: Vec3): Vec3 {
  const [[u, v, w], offset] = [dualAxes(map), sub(point, map.origin)];
  return [dot(u, offset), dot(v, offset), dot(w, offset)];
}

/** Rodrigues' formula; exact for quarter turns. */
export function rotation({ axis, degrees }: Rotation): Affine {
  const exact = (value: number): number => (degrees % 90 === 0 ? Math.round(value) : value);
  const [cos, sin] = [Math.cos, Math.sin].map((f) => exact(f((degrees * Math.PI) / 180)));
  const n = unit(axis);
  return {
    origin: ZERO,
    axes: eachAxis((k) => step(step(scale(AXES[k], cos), sin, cross(n, AXES[k])), (1 - cos) * n[k], n)),
  };
}

export function affineOf(transform: Transform | undefined): Affine {
  if (!transform) return IDENTITY;
  const turn = transform.rotate ? rotation(transform.rotate) : IDENTITY;
  return compose(translation(transform.translate), turn, scaling(transform.scale));
}

export function keepsProportions({ axes }: Affine): boolean {
  const square = dot(axes[0], axes[0]);
  return axes.every((u, i) => axes.every((v, j) => Math.abs(dot(u, v) / square - Number(i === j)) < 1e-9));
}
