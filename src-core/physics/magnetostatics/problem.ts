import type { Winding } from '../../boundary/windings';
import type { Vec3 } from '../../geometry/vec3';
import type { OutputContext } from '../scalar/outputs/context';
import type { ScalarProblem } from '../scalar/problem';
import type { MagneticModel } from './model';

export type Problem = ScalarProblem<MagneticModel>;
export type Context = OutputContext<Problem>;

/** A winding of a coil that is not meshed. */
export interface Wound {
  winding: Winding;
  body: number;
  circuit: number;
  turns: number;
  /** The regions that it lies in. */
  homes: ReadonlySet<number>;
}

/** The coils of a model, and what outputs ask of them. Strengths are μ₀NI over the solver's length, and so in teslas. */
export interface Coils {
  /** None in the plane, where coils are regions with a source. */
  windings: readonly Wound[];
  strengthOf(wound: Wound, currents: readonly number[]): number;
  /** Of integrals over the windings, relative. */
  tolerance: number;
  /** Between two windings with unit currents. They do not depend on the mesh, and are computed once. */
  flux(first: Wound, second: Wound): number;
  load(on: Wound, from: Wound): { force: Vec3; torque: Vec3 };
  moment(wound: Wound): Vec3;
  /** The problem with these currents in the circuits, and no other source. Its laws are frozen. */
  alone(problem: Problem, currents: readonly number[], isIncremental: boolean): Problem;
}
