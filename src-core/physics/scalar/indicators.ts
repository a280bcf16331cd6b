/** The parts of a solution that show its error, read on the simplices that the accuracy loop refines. */
import { lazy } from '../../algebra/collections';
import { Locator, type Location } from '../../mesh/locate';
import { SIDES, type Mesh, type Side } from '../../mesh/mesh';
import { SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import { valueAt } from '../../spaces/broken-function';
import { macroIndicators } from '../macro/indicators';
import type { Indicator } from '../physics';
import { typicalCoefficients } from './anchors';
import type { Potential } from './potential';
import type { ScalarProblem } from './problem';

/** From a place on the loop's mesh to the same place on the one that was solved. */
function finder(
  mesh: Mesh,
  solved: Mesh,
  on: 'facets' | 'cells',
): (index: number, at: Barycentric) => Pick<Location, 'index'> & { weights: Barycentric } {
  if (mesh[on] === solved[on]) return (index, weights) => ({ index, weights });
  const locator = lazy(() => new Locator(solved, solved[on]));
  return (index, at) => {
    const { corners, tag } = mesh[on][index];
    const point = new SimplexMap(mesh, corners).at(at);
    const isOwn = (cell: number): boolean => solved.cells[cell].tag === tag;
    return (
      on === 'facets'
        ? locator().closest(point)
        : (locator().cellAt(point, isOwn, 0) ?? locator().cellAt(point, isOwn, 0.1))
    )!;
  };
}

/** For each potential. */
export function indicatorsOf(
  problem: ScalarProblem,
  mesh: Mesh,
  solved: Mesh,
  potentials: Potential[],
): Indicator[][] {
  const coefficients = typicalCoefficients(problem, mesh);
  const onLayers = (tag: number, side: Side): number => {
    const region = mesh.faces[tag][side];
    return problem.regions.get(region)?.method === 'bem' ? coefficients.get(region)! : 0;
  };
  const [onFacet, inCell] = [finder(mesh, solved, 'facets'), finder(mesh, solved, 'cells')];
  const faceOf = ({ faces, facets }: Mesh, facet: number) => faces[facets[facet].tag];
  return potentials.map(({ trace, cells, flux, macroElements = [] }) => [
    ...macroElements.flatMap((own) => macroIndicators(mesh, own, coefficients.get(own.region)!)),
    ...SIDES.map((side, k): Indicator => ({
      on: 'facets',
      kind: 'flux',
      valueAt(facet, at) {
        const { index, weights } = onFacet(facet, at);
        return valueAt(
          flux[faceOf(solved, index)[side] === faceOf(mesh, facet)[side] ? side : SIDES[1 - k]],
          index,
          weights,
        );
      },
      weightOf: (tag) => onLayers(tag, side),
    })),
    {
      on: 'facets',
      kind: 'potential',
      valueAt(facet, at) {
        const { index, weights } = onFacet(facet, at);
        return valueAt(trace, index, weights);
      },
      weightOf: (tag) => onLayers(tag, 'back') + onLayers(tag, 'front'),
    },
    {
      on: 'cells',
      kind: 'potential',
      valueAt(cell, at) {
        const { index, weights } = inCell(cell, at);
        return valueAt(cells, index, weights);
      },
      weightOf: (region) => coefficients.get(region)!,
    },
  ]);
}
