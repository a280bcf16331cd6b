/** The coefficients of −div(A∇u) + cu = f, in the solver's coordinates. */
import { combination, type Vec3 } from '../geometry/vec3';

/** A number, or the rows of a symmetric tensor. */
export type Coefficient = number | readonly Vec3[];

/** A scalar coefficient that depends on the solution, with its derivatives by u and by |∇u|. */
export interface Law {
  usesValue: boolean;
  at(point: Vec3, value: number, slope: number): { coefficient: number; byValue: number; bySlope: number };
}

export interface Medium {
  /** With a `law`, a typical one. */
  coefficient(point: Vec3): Coefficient;
  /** The coefficient, where it is one number throughout. */
  constant?: number;
  law?: Law;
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
