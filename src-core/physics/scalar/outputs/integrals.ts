/** Integrals of a solution over a region, whether it has cells or not. */
import { remembered, sum } from '../../../algebra/collections';
import { addScaled, inner } from '../../../algebra/vectors';
import { panelsOf } from '../../../boundary/panels';
import { dot, norm, scale, sub, type Vec3 } from '../../../geometry/vec3';
import type { Location } from '../../../mesh/locate';
import { ringLength, spaceDimension, type Mesh } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import { valueAt } from '../../../spaces/broken-function';
import { nodeCount, shapeValues } from '../../../spaces/lagrange';
import { simplexRule } from '../../../spaces/quadrature';
import { middleOf } from '../domains';
import type { Reading } from '../field';
import { contextIn, type OutputContext } from './context';

/** Calls `visit` at each quadrature point of the cells of these regions. */
export function overCells(
  { problem, mesh, field }: OutputContext,
  regions: readonly number[],
  visit: (reading: Reading, point: Vec3, weight: number, size: number, location: Location) => void,
): void {
  mesh.cells.forEach(({ corners, tag }, index) => {
    if (!regions.includes(tag)) return;
    const map = new SimplexMap(mesh, corners);
    for (const { at, weight } of simplexRule(corners.length, problem.method.order + 1)) {
      const jacobian = Math.abs(map.differential(at).jacobian);
      const [point, location] = [map.at(at), { index, weights: at }];
      visit(
        field.inCell(location),
        point,
        weight * jacobian * ringLength(mesh, point),
        jacobian ** (1 / mesh.dimension),
        location,
      );
    }
  });
}

const knownWeights = new WeakMap<Mesh, Map<string, Float64Array>>();

/** The integral of each cell's Lagrange functions, or 0 outside the region. All species and times share them. */
function nodeWeights({ problem, mesh, field }: OutputContext, region: number): Float64Array {
  const [{ degree }, { order }] = [field.data.potential.cells, problem.method];
  const known = remembered(knownWeights, mesh, () => new Map<string, Float64Array>());
  return remembered(known, `${region} ${degree} ${order}`, () => {
    const [rule, count] = [simplexRule(mesh.dimension + 1, order + 1), nodeCount(mesh.dimension + 1, degree)];
    const shapes = rule.map(({ at }) => Float64Array.from(shapeValues(degree, at)));
    const weights = new Float64Array(mesh.cells.length * count);
    mesh.cells.forEach(({ corners, tag }, cell) => {
      if (tag !== region) return;
      const [map, own] = [new SimplexMap(mesh, corners), weights.subarray(cell * count, (cell + 1) * count)];
      const straight = map.curved ? undefined : map.differential(rule[0].at);
      rule.forEach(({ at, weight }, k) => {
        const { jacobian } = straight ?? map.differential(at);
        addScaled(own, weight * Math.abs(jacobian) * ringLength(mesh, map.at(at)), shapes[k]);
      });
    });
    return weights;
  });
}

/**
 * ∫1 and ∫u. Without cells, Green's formula with q = |x − c|²/2d gives ∮ u ∂ₙq − q ∂ₙu for the harmonic part, and the
 * bowl about c has ∫|x − c|² = ∮|x − c|² (x − c)·n/(d + 2).
 */
export function regionIntegrals(
  context: OutputContext,
  region: number,
): { volume: number; integral: number } {
  const { problem, mesh, field, solution } = contextIn(context, region);
  let [volume, integral] = [0, 0];
  if (field.methods.get(region) !== 'bem' && !field.particulars.has(region)) {
    const weights = nodeWeights(context, region);
    return { volume: sum(weights), integral: inner(weights, field.data.potential.cells.values) };
  }
  if (field.methods.get(region) !== 'bem') {
    overCells(
      context,
      [region],
      ({ value }, _, weight) => ([volume, integral] = [volume + weight, integral + weight * value]),
    );
    return { volume, integral };
  }
  const [{ trace, flux, sides }, d, panels] = [
    solution.potential,
    spaceDimension(mesh),
    panelsOf(mesh, region),
  ];
  const bowl = field.particulars.get(region);
  const [center, curvature] =
    bowl?.kind === 'bowl' ? [bowl.center, bowl.curvature] : [middleOf(mesh, panels), 0];
  for (const { facet, side, twoSided } of panels) {
    const map = new SimplexMap(mesh, mesh.facets[facet].corners);
    for (const { at, weight } of simplexRule(mesh.dimension, problem.method.order + 1)) {
      const [offset, normal] = [sub(map.at(at), center), scale(map.normal(at), ringLength(mesh, map.at(at)))];
      const [square, cone] = [
        dot(offset, offset),
        (twoSided ? 0 : side === 'back' ? weight : -weight) * dot(offset, normal),
      ];
      volume += cone / d;
      integral += cone * (valueAt(sides?.[side] ?? trace, facet, at) / d + (curvature * square) / (d + 2));
      integral -= (weight * norm(normal) * square * valueAt(flux[side], facet, at)) / (2 * d);
    }
  }
  return { volume, integral };
}
