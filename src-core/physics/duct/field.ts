/** The sound in a duct at one instant. With ρ ∂v/∂t = −∇p and a fluid that starts at rest, v = −∇∫p dt / ρ. */
import { step, ZERO, type Vec3 } from '../../geometry/vec3';
import type { BoxFrame } from './frame';
import type { Grid } from './grid';

/** Over all nodes of a grid, the ghosts included. */
export interface Instant {
  pressure: Float64Array;
  /** ∫p dt. */
  impulse: Float64Array;
}

export interface Fluid extends BoxFrame {
  density: number;
}

/** The pressure, or the three components of the particle velocity along the project's axes. */
export function fieldAt(
  field: string,
  fluid: Fluid,
  grid: Grid,
  instant: Instant,
  place: Vec3,
): readonly number[] {
  if (field === 'pressure') return [grid.read(instant.pressure, place)];
  return fluid.directions.reduce(
    (velocity, along, axis) =>
      step(velocity, -grid.read(instant.impulse, place, axis) / fluid.density, along),
    ZERO,
  );
}
