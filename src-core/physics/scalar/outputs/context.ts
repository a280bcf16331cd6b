import { smallest } from '../../../algebra/collections';
import type { Vec3 } from '../../../geometry/vec3';
import { spaceDimension, type Mesh } from '../../../mesh/mesh';
import { AXIS_NAMES } from '../../../project/model';
import type { Axis } from '../../physics';
import { typicalCoefficients } from '../anchors';
import type { Field } from '../field';
import { metres, type ScalarProblem } from '../problem';
import { readersOf, type Reader } from '../readers';
import type { Solution } from '../solve';

/** What outputs are computed from. */
export interface OutputContext<Problem extends ScalarProblem = ScalarProblem> {
  problem: Problem;
  /** As it was solved. */
  mesh: Mesh;
  solution: Solution;
  field: Field;
  /** The vertices on singular edges and corners. */
  singular: ReadonlySet<number>;
  /** Whether all cells are continuous elements with the facets as their sides. */
  isConforming: boolean;
  /** Solves a problem with other sources on the same mesh, with its laws taken at this solution. */
  solveAlike(problem: Problem): OutputContext<Problem>;
}

/** For integrals over a region's surface: with its own mesh, if it is of macro-elements. */
export function contextIn<Context extends Pick<OutputContext, 'mesh' | 'field' | 'solution'>>(
  context: Context,
  region: number,
): Context {
  const field = context.field.own.get(region)?.field;
  if (!field) return context;
  const { mesh, potential } = field.data;
  return { ...context, mesh, field, solution: { ...context.solution, potential } };
}

/** In the plane, per metre of depth. */
export function unitOf({ mesh }: OutputContext, unit: string): string {
  return spaceDimension(mesh) === 2 ? `${unit}/m` : unit;
}

export function componentAxis({ problem }: OutputContext): Axis {
  return { name: 'component', labels: AXIS_NAMES[problem.model.space] };
}

/** The components of a sum of forces. Round an axis, the radial ones cancel. */
export function resultant({ dimension, revolved }: Mesh, force: Vec3): number[] {
  return revolved ? [0, force[1]] : force.slice(0, dimension);
}

export function readerFor({ problem }: OutputContext, field: string): Reader {
  return readersOf(problem.physics, problem.model.space, metres(problem), problem.wiring.reference)[field];
}

/** The range of u, over the model's size for a vector. A flux takes the least coefficient. */
export function naturalScaleOf({ problem, mesh, field }: OutputContext, { of, factor }: Reader): number {
  const coefficient = of === 'flux' ? smallest(typicalCoefficients(problem, mesh).values()) : 1;
  return Math.abs(factor) * coefficient * field.voltageScale;
}
