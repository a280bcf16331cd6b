/** The parts of a macro-element's solution that show its error, read on the facets that the accuracy loop refines. */
import { OwnPlaces, type OwnSolution } from '../../coupling/macro/solution';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { valueAt, type BrokenFunction } from '../../spaces/broken-function';
import type { Indicator } from '../physics';

export function macroIndicators(mesh: Mesh, own: OwnSolution, coefficient: number): Indicator[] {
  const places = new OwnPlaces(mesh, own.mesh, own.region);
  const indicatorOf = (kind: Indicator['kind'], component: BrokenFunction): Indicator => ({
    on: 'facets',
    kind,
    valueAt(facet, at) {
      const { index, weights } = places.over(facet, at);
      return valueAt(component, index, weights);
    },
    weightOf: (tag) => (SIDES.some((side) => mesh.faces[tag][side] === own.region) ? coefficient : 0),
  });
  return [
    ...own.flux.map((component) => indicatorOf('flux', component)),
    ...own.trace.map((component) => indicatorOf('potential', component)),
  ];
}
