import type { Mesh } from '../../../mesh/mesh';
import type { Axis } from '../../physics';
import type { Field } from '../field';
import type { Problem } from '../problem';
import type { Solution } from '../solve';

/** What outputs are computed from. */
export interface OutputContext {
  problem: Problem;
  mesh: Mesh;
  solution: Solution;
  field: Field;
  /** The vertices on singular edges and corners. */
  singular: ReadonlySet<number>;
}

/** In the plane, per metre of depth. */
export function unitOf({ mesh }: OutputContext, unit: string): string {
  return mesh.dimension === 2 ? `${unit}/m` : unit;
}

export function componentAxis({ mesh }: OutputContext): Axis {
  return { name: 'component', labels: ['x', 'y', 'z'].slice(0, mesh.dimension) };
}
