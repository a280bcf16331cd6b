/**
 * The weighted residual of boundary elements, μ² = h‖∇_Γ(Vφ − (½ + K)u)‖² (Carstensen and Stephan 1995), with h over
 * the degree, times the coefficient. What given values have beyond their interpolant counts alike.
 */
import { sum } from '../../../algebra/collections';
import { panelsOf, type Panel } from '../../../boundary/panels';
import { readParticular } from '../../../boundary/particular';
import { step, unit } from '../../../geometry/vec3';
import { SIDES, type Side } from '../../../mesh/mesh';
import { valueAt } from '../../../spaces/broken-function';
import { innerNodes } from '../../../spaces/inner-nodes';
import { typicalCoefficients } from '../anchors';
import type { Field } from '../field';
import type { ScalarProblem } from '../problem';
import { valueOn } from '../surface-data';
import { shapeOf } from './shape';

/** Green's formula gives the residual just beyond its region, where it should vanish. In units of a facet's thickness. */
const BEYOND = 1e-4;
/** Layer potentials cannot be taken on their own surface, where round-off must not put a point. */
const LEAST_REACH = 1e-13;

/** By facet. `beside` is what the residual has on a wall beyond Green's formula. */
export function traceResiduals(
  problem: ScalarProblem,
  field: Field,
  beside: (facet: number, side: Side, at: number[]) => number = () => 0,
): Float64Array {
  const [{ mesh, potential }, { order }] = [field.data, problem.method];
  const nodes = innerNodes(mesh.dimension, Math.min(4, order + 1));
  const [residuals, coefficients] = [
    new Float64Array(mesh.facets.length),
    typicalCoefficients(problem, mesh),
  ];
  const shapes = mesh.facets.map(({ corners }) => shapeOf(mesh, corners));
  const count = nodes.places.length;
  const reachOf = (facet: number): number => Math.max(LEAST_REACH, BEYOND * shapes[facet].thickness);
  const add = (facet: number, region: number, values: number[]): void => {
    const { dualsAt, measure, thickness } = shapes[facet];
    const slopes = nodes.places.map((at, node) => nodes.gradientAt(node, values, dualsAt(at)));
    const square = sum([0, 1, 2].map((axis) => nodes.square(slopes.map((slope) => slope[axis]))));
    residuals[facet] += (coefficients.get(region)! * thickness * measure * square) / order;
  };
  for (const [region, method] of field.methods) {
    if (method !== 'bem') continue;
    const panels = panelsOf(mesh, region).filter(({ facet }) => field.isSurface(facet));
    const particular = field.particulars.get(region);
    const layersAt = (own: Panel[], sign: number): number[] => {
      const points = own.flatMap(({ facet, side }) => {
        const [{ map }, reach] = [shapes[facet], (side === 'back' ? sign : -sign) * reachOf(facet)];
        return nodes.places.map((at) => step(map.at(at), reach, unit(map.normal(at))));
      });
      return field
        .read(
          points,
          points.map(() => region),
          false,
        )
        .map((reading, k) => reading!.value - (particular ? readParticular(particular, points[k]).value : 0));
    };
    const [walls, sheets] = [false, true].map((own) => panels.filter(({ twoSided }) => twoSided === own));
    const [beyond, ahead, behind] = [layersAt(walls, 1), layersAt(sheets, 1), layersAt(sheets, -1)];
    walls.forEach(({ facet, side }, panel) => {
      const values = nodes.places.map((at, node) => beyond[panel * count + node] + beside(facet, side, at));
      add(facet, region, values);
    });
    // A sheet has the region on both sides, whose mean lacks half the reach times φ.
    sheets.forEach(({ facet, side }, panel) => {
      const values = nodes.places.map((at, node) => {
        const sides = ahead[panel * count + node] + behind[panel * count + node];
        const onSheet = (sides + reachOf(facet) * valueAt(potential.flux[side], facet, at)) / 2;
        return onSheet - valueAt(potential.sides?.[side] ?? potential.trace, facet, at);
      });
      add(facet, region, values);
    });
  }
  mesh.facets.forEach(({ tag }, facet) => {
    const face = mesh.faces[tag];
    const given = problem.wiring.dataOn?.(face).value;
    if (!given) return;
    add(
      facet,
      SIDES.map((side) => face[side]).find((region) => coefficients.has(region))!,
      nodes.places.map((at) => valueOn(shapes[facet].map, given, at) - valueAt(potential.trace, facet, at)),
    );
  });
  return residuals;
}
