/**
 * The inner product ∫ k∇w·∇v + mwv in which Uzawa's iteration measures its residual, as media. Führer and Praetorius
 * have k = m = 1, which leaves a constant some 25 times as stiff as the rest, and far more in a small body. The scaled
 * one has the materials' typical k, and an m that gives a constant in each region about its true energy.
 */
import { sum } from '../../../algebra/collections';
import { radiusOf } from '../../../boundary/preconditioners/constants';
import { SIDES, spaceDimension, type Mesh } from '../../../mesh/mesh';
import { centroid } from '../../../mesh/simplex-map';
import type { Media, Medium } from '../../../volume/medium';
import { hasCells, isFixed, type ScalarProblem } from '../problem';
import { shapeOf } from '../residuals/shape';
import { supplyOn } from '../surface-data';

const H1: Medium = { coefficient: () => 1, reaction: () => 1 };

/** The flux that leaves a region when u rises by 1 throughout it. */
function conductanceOf({ regions, wiring }: ScalarProblem, mesh: Mesh, region: number): number {
  const [middle, { typicalValue = 0 }] = [centroid(mesh.dimension), wiring];
  const rise = 1e-3 * (1 + Math.abs(typicalValue));
  let [byLaws, area, weighted] = [0, 0, 0];
  for (const { corners, tag } of mesh.facets) {
    const face = mesh.faces[tag];
    if (face.onAxis || isFixed(wiring, face) || SIDES.every((side) => face[side] !== region)) continue;
    const [{ map, measure }, data] = [shapeOf(mesh, corners), wiring.dataOn?.(face)];
    const [own, beyond] = [measure / (mesh.dimension - 1), regions.get(face.back + face.front - region)];
    if (data?.law) {
      const [low, high] = [typicalValue, typicalValue + rise].map((u) => supplyOn(map, data, middle, u));
      byLaws += (own * Math.abs(high - low)) / rise;
    }
    if (beyond?.method === 'bem') [area, weighted] = [area + own, weighted + own * beyond.constant!];
  }
  return byLaws + (area && weighted / radiusOf(area, spaceDimension(mesh)));
}

export function innerProductOf(problem: ScalarProblem, mesh: Mesh): Media {
  if (problem.method.innerProduct === 'h1') return () => H1;
  const media = new Map<number, Medium>();
  for (const [region, own] of problem.regions) {
    if (!hasCells(own)) continue;
    const cells = mesh.cells.filter(({ tag }) => tag === region);
    const volume =
      sum(cells.map(({ corners }) => shapeOf(mesh, corners).measure)) / (mesh.dimension === 2 ? 2 : 6);
    const mass = conductanceOf(problem, mesh, region) / volume;
    media.set(region, {
      coefficient: own.coefficient,
      reaction: (point) => mass + (own.reaction?.(point) ?? 0),
    });
  }
  return (region) => media.get(region)!;
}
