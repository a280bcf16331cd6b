/** The coefficients of −div(A∇u) + cu = f, in the solver's coordinates. */
import { AXES, combination, norm, scale, step, sub, type Vec3 } from '../geometry/vec3';

/** A number, or the rows of a symmetric tensor. */
export type Coefficient = number | readonly Vec3[];

/** A scalar coefficient that depends on the solution, with its derivatives by u and by |∇u|. */
export interface Law {
  usesValue: boolean;
  /** Set if the flux levels off so sharply that a step along the tangent overshoots. */
  saturates?: boolean;
  /** Set if its linearisation is to be solved as a linear medium, and not as one of Newton's steps. */
  isFrozen?: boolean;
  at(point: Vec3, value: number, slope: number): { coefficient: number; byValue: number; bySlope: number };
}

export interface Medium {
  /** With a `law`, a typical one. */
  coefficient(point: Vec3): Coefficient;
  /** The coefficient, where it is one number throughout. */
  constant?: number;
  law?: Law;
  /** P, where the flux is A∇u − P. */
  polarisation?(point: Vec3): Vec3;
  /** Set if P is the same throughout, and the region's surface supplies P·n in its place. */
  isUniform?: boolean;
  reaction?(point: Vec3): number;
  source?(point: Vec3): number;
}

export type Media = (region: number) => Medium;

export function applyCoefficient(coefficient: Coefficient, vector: Vec3): Vec3 {
  return typeof coefficient === 'number'
    ? combination([vector], [coefficient])
    : combination(coefficient, vector);
}

export function meanCoefficient(coefficient: Coefficient, dimension: number): number {
  return typeof coefficient === 'number'
    ? coefficient
    : coefficient.slice(0, dimension).reduce((total, row, k) => total + row[k] / dimension, 0);
}

export function fluxIn(
  { coefficient, law, polarisation }: Medium,
  point: Vec3,
  value: number,
  gradient: Vec3,
): Vec3 {
  const own =
    law && Number.isFinite(value) ? law.at(point, value, norm(gradient)).coefficient : coefficient(point);
  const flux = applyCoefficient(own, gradient);
  return polarisation ? sub(flux, polarisation(point)) : flux;
}

/** Of a law that does not use u: k + k′θθᵀ/|θ|, by rows. */
export function tangentOf({ coefficient, bySlope }: ReturnType<Law['at']>, gradient: Vec3): Coefficient {
  if (!bySlope) return coefficient;
  const factor = bySlope / norm(gradient);
  return AXES.map((axis, k) => step(scale(axis, coefficient), factor * gradient[k], gradient));
}

/** With a saturating law's tangent moved this share of the way to its secant. The flux stays as it is. */
export function towardsSecant(medium: Medium, share: number): Medium {
  const { law } = medium;
  if (!law?.saturates || !share) return medium;
  const at: Law['at'] = (point, value, slope) => {
    const own = law.at(point, value, slope);
    return own.bySlope < 0 ? { ...own, bySlope: (1 - share) * own.bySlope } : own;
  };
  return { ...medium, law: { ...law, at } };
}
