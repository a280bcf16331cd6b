/** Integrals of a solution over a region, whether it has cells or not. */
import { panelsOf } from '../../../boundary/panels';
import { dot, norm, scale, sub, type Vec3 } from '../../../geometry/vec3';
import type { Location } from '../../../mesh/locate';
import { ringLength, spaceDimension } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import { valueAt } from '../../../spaces/broken-function';
import { simplexRule } from '../../../spaces/quadrature';
import { middleOf } from '../domains';
import type { Reading } from '../field';
import type { OutputContext } from './context';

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

/**
 * ∫1 and ∫u. Without cells, Green's formula with q = |x − c|²/2d gives ∮ u ∂ₙq − q ∂ₙu for the harmonic part, and the
 * bowl about c has ∫|x − c|² = ∮|x − c|² (x − c)·n/(d + 2).
 */
export function regionIntegrals(
  context: OutputContext,
  region: number,
): { volume: number; integral: number } {
  const { problem, mesh, field, solution } = context;
  let [volume, integral] = [0, 0];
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
