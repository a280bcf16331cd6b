import type { Mesh } from '../../../mesh/mesh';
import { PHYSICS } from '../../declarations';
import type { Axis } from '../../physics';
import type { FieldDeclaration } from '../declaration';
import type { Field } from '../field';
import { metres, type ScalarProblem } from '../problem';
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
}

/** In the plane, per metre of depth. */
export function unitOf({ mesh }: OutputContext, unit: string): string {
  return mesh.dimension === 2 ? `${unit}/m` : unit;
}

export function componentAxis({ mesh }: OutputContext): Axis {
  return { name: 'component', labels: ['x', 'y', 'z'].slice(0, mesh.dimension) };
}

/** The unit of the physics' value or vector, and the factor from the solver's u or ∇u to it. */
export function scaleOf({ problem }: OutputContext, isVector: boolean): { unit: string; factor: number } {
  const { roles, fields } = PHYSICS[problem.physics];
  const { unit } = (fields as Record<string, FieldDeclaration>)[isVector ? roles.vector : roles.value];
  return { unit, factor: isVector ? roles.sign / metres(problem) : 1 };
}
