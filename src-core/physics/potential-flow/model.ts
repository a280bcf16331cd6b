import type { Selection, SpatialValue, Vec3 } from '../../project/model';

/** An inlet has a speed, and an outlet none. */
export interface Opening {
  place: string;
  on: readonly Selection[];
  speed?: SpatialValue;
}

/** b = ∇φ with Δφ = 0, in the bodies that are fluid. */
export interface PotentialFlow {
  /** ∇φ far away, in m/s. With it, the background is part of the flow. */
  stream?: Vec3;
  openings: readonly Opening[];
}
