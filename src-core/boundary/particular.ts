/** The part of a solution that takes up the sources in a region of boundary elements, and leaves the rest harmonic. */
import { dot, scale, sub, type Vec3 } from '../geometry/vec3';
import { readOuter, type OuterPotential } from './outer-source';

/** A value and its gradient, in the solver's coordinates. */
export interface Reading {
  value: number;
  gradient: Vec3;
  /** Only for a physics that shows it. */
  flux?: Vec3;
}

/** curvature·|x − center|², which serves for a uniform source as Newton's potential would. */
interface Bowl {
  kind: 'bowl';
  center: Vec3;
  curvature: number;
}

export type Particular = Bowl | OuterPotential;

export function readParticular(particular: Particular, point: Vec3): Reading {
  if (particular.kind === 'outer') return readOuter(particular, point);
  const offset = sub(point, particular.center);
  return {
    value: particular.curvature * dot(offset, offset),
    gradient: scale(offset, 2 * particular.curvature),
  };
}
