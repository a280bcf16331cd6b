import { largest, sum } from '../../../algebra/collections';
import { norm, unit } from '../../../geometry/vec3';
import { centroid, SimplexMap } from '../../../mesh/simplex-map';
import type { Discretisation } from '../discretise';
import { integralsOn } from '../faces';
import type { SolidField } from '../field';
import { metresOf, type SolidProblem } from '../problem';
import type { SolidSolution } from '../system';
import type { Neighbours } from './neighbours';

/** What outputs are computed from. */
export interface OutputContext {
  problem: SolidProblem;
  discretisation: Discretisation;
  solution: SolidSolution;
  /** The load of the given tractions, by unknown. */
  applied: Float64Array;
  field: SolidField;
  /** The vertices on singular edges and corners. */
  singular: ReadonlySet<number>;
  /** Whether it is the first of a pass's two solves. */
  isCoarser: boolean;
  neighbours: Neighbours;
}

/** A stress follows the curvature of the facets, whose error partly cancels that of the displacement. */
export const STRESS_CAUTION = 1.5;

/** Of the stress that the largest displacement would cause across the model: what stands for none at all. */
const UNSTRESSED = 1e-6;

const sizeOf = (values: Float64Array): number => sum(values.map(Math.abs));

/** The largest on any surface, in the solver's unit. */
const largestMove = ({ field }: OutputContext): number =>
  largest(field.data.trace.map(({ values }) => largest(values.map(Math.abs))));

export function displacementScale(context: OutputContext): number {
  return largestMove(context) * metresOf(context.problem.model, context.problem.scene);
}

/** The largest of the remote stress, the given tractions, and the mean traction on the supports. */
export function stressScale(context: OutputContext): number {
  const { problem, discretisation, solution, field } = context;
  const [{ mesh, held }, middle] = [field.data, centroid(field.data.mesh.dimension)];
  const [loads, supports] = [problem.faces.tractionsOn(mesh), mesh.facets.filter(({ tag }) => held[tag])];
  const given = mesh.facets.map(({ corners, tag }) => {
    const map = loads[tag] && new SimplexMap(mesh, corners);
    return map ? norm(loads[tag]!(map.at(middle), unit(map.normal(middle)))) : 0;
  });
  const forces = sizeOf(solution.residual.subarray(0, discretisation.fixed.length));
  const stiffest = largest([...problem.regions.values()].map(({ constant }) => constant?.shear ?? 0));
  return Math.max(
    largest(given),
    largest(problem.model.physics.remoteStress.map(Math.abs)),
    supports.length && forces / integralsOn(mesh, supports).area(supports.keys()),
    UNSTRESSED * stiffest * largestMove(context),
  );
}

/** Under a net force, an unbounded plane has a displacement that grows as ln r, with no level of its own. */
export function driftWarnings({ problem, discretisation, applied }: OutputContext): string[] {
  const { farNode, dofOf } = discretisation;
  if (!farNode) return [];
  const axisOf = new Int8Array(applied.length);
  dofOf.forEach((dof, entry) => dof >= 0 && (axisOf[dof] = entry % 2));
  const hasWeight = [...problem.regions.values()].some(({ force }) => force);
  const isPulled = (axis: number): boolean =>
    Math.abs(sum(applied.filter((_, dof) => axisOf[dof] === axis))) > 1e-3 * sizeOf(applied);
  const drifts = [0, 1].some((axis) => !problem.remote!.isHeld[axis] && (hasWeight || isPulled(axis)));
  return drifts
    ? [
        'under a net force an unbounded plane moves without limit, so only differences of displacement have a meaning. Add a support to get the displacement itself.',
      ]
    : [];
}
