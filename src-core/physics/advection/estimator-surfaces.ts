/**
 * What the estimator of Erath and Schorr (2017) has on the facets: h‖∇_Γ(Vφ − (½ + K)u)‖², or with the three-field
 * coupling h‖∇_Γ(Vφ − (K − ½)ξ − u)‖² + h‖Wξ + (K′ − ½)φ‖². What the nodes miss of given values and jumps counts alike.
 */
import { sum } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { addScaled } from '../../algebra/vectors';
import { nodeOrder } from '../../boundary/panels';
import { dot, step, unit } from '../../geometry/vec3';
import { BACKGROUND, SIDES, type Side } from '../../mesh/mesh';
import { valueAt, type BrokenFunction } from '../../spaces/broken-function';
import { innerNodes } from '../../spaces/inner-nodes';
import { typicalCoefficients } from '../scalar/anchors';
import type { Field } from '../scalar/field';
import { fieldOf } from '../scalar/field-of';
import type { Potential } from '../scalar/potential';
import type { ScalarProblem } from '../scalar/problem';
import { shapeOf } from '../scalar/residuals/shape';
import { traceResiduals } from '../scalar/residuals/traces';
import { valueOn } from '../scalar/surface-data';
import type { Snapshot } from './moment';
import type { Space } from './space';

/** Of a facet's thickness: Green's formula gives the residual of the flux this far beyond its region. */
const BEYOND = 1e-3;

const sideOf = (potential: Potential, side: Side): BrokenFunction =>
  potential.sides?.[side] ?? potential.trace;

/** With ξ on the exterior's side of its walls. */
function withOwnTrace({ discretisation, degree }: Space, potential: Potential, ξ: Float64Array): Potential {
  const [{ panels, trace }] = discretisation.domains;
  const [back, front] = SIDES.map((side) => ({ degree, values: sideOf(potential, side).values.slice() }));
  const sides = { back, front };
  panels.forEach((panel, k) => {
    const nodes = panel.twoSided ? [] : nodeOrder(panel, degree);
    nodes.forEach((node, local) => {
      sides[panel.side].values[panel.facet * nodes.length + node] = ξ[trace.dofs[k * nodes.length + local]];
    });
  });
  return { ...potential, sides };
}

function threeFieldResiduals(
  problem: ScalarProblem,
  space: Space,
  field: Field,
  ξ: Float64Array,
): Float64Array {
  const [{ mesh, degree, discretisation }, given] = [space, field.data.potential];
  const [potential, nodes] = [
    withOwnTrace(space, given, ξ),
    innerNodes(mesh.dimension, Math.min(4, degree + 1)),
  ];
  const walls = discretisation.domains[0].panels
    .filter(({ twoSided }) => !twoSided)
    .map((panel) => ({ ...panel, ...shapeOf(mesh, panel.corners) }));
  const places = walls.flatMap(({ map, thickness }) =>
    nodes.places.map((at) => {
      const normal = unit(map.normal(at));
      return { normal, point: step(map.at(at), Math.max(1e-13, BEYOND * thickness), normal) };
    }),
  );
  return withResources(({ own }) => {
    const outside = own(fieldOf(problem, discretisation, { potential, voltages: [] }, field.tolerance));
    const residuals = traceResiduals(
      problem,
      outside,
      (facet, side, at) =>
        valueAt(sideOf(potential, side), facet, at) - valueAt(sideOf(given, side), facet, at),
    );
    const readings = outside.read(
      places.map(({ point }) => point),
      places.map(() => BACKGROUND),
      true,
    );
    const slopes = readings.map((reading, k) => dot(reading!.gradient, places[k].normal));
    const [count, { constant }] = [nodes.places.length, problem.regions.get(BACKGROUND)!];
    walls.forEach(({ facet, measure, thickness }, k) => {
      const square = nodes.square(slopes.slice(k * count, (k + 1) * count));
      residuals[facet] += (constant! * thickness * measure * square) / degree;
    });
    return residuals;
  });
}

/** A jump is taken at the nodes. Its error goes to the side with the lesser coefficient. */
function jumpResiduals(problem: ScalarProblem, { mesh, degree }: Space, potential: Potential): Float64Array {
  const [nodes, coefficients] = [
    innerNodes(mesh.dimension, Math.min(4, degree + 1)),
    typicalCoefficients(problem, mesh),
  ];
  return Float64Array.from(mesh.facets, ({ corners, tag }, facet) => {
    const face = mesh.faces[tag];
    const { jump } = problem.wiring.dataOn!(face);
    if (!jump || !SIDES.every((side) => coefficients.has(face[side]))) return 0;
    const { map, dualsAt, measure, thickness } = shapeOf(mesh, corners);
    const missed = nodes.places.map((at) => {
      const [back, front] = SIDES.map((side) => valueAt(sideOf(potential, side), facet, at));
      return valueOn(map, jump, at) - back + front;
    });
    const slopes = nodes.places.map((at, node) => nodes.gradientAt(node, missed, dualsAt(at)));
    const square = sum([0, 1, 2].map((axis) => nodes.square(slopes.map((slope) => slope[axis]))));
    const coefficient = Math.min(...SIDES.map((side) => coefficients.get(face[side])!));
    return (coefficient * thickness * measure * square) / degree;
  });
}

/** By facet. */
export function surfaceResiduals(
  problem: ScalarProblem,
  space: Space,
  { outside }: Snapshot,
  field: Field,
): Float64Array {
  const ξ = outside?.ownTrace;
  const ofTraces = ξ ? threeFieldResiduals(problem, space, field, ξ) : traceResiduals(problem, field);
  return addScaled(ofTraces, 1, jumpResiduals(problem, space, field.data.potential));
}
