/** The error shows in the stress. In the displacement it would show far from its cause, as at the tip of a beam. */
import { remembered } from '../../algebra/collections';
import { SIDES } from '../../mesh/mesh';
import { centroid, SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import type { Indicator } from '../physics';
import type { Reading, SolidField } from './field';
import type { SolidProblem } from './problem';

/** One for each component. They are asked for the same place in turn, which is read once. */
function componentsOf(
  dimension: number,
  common: Omit<Indicator, 'valueAt'>,
  read: (simplex: number, at: Barycentric) => Reading,
): Indicator[] {
  let last: { simplex: number; at: Barycentric; reading: Reading } | undefined;
  return (dimension === 2 ? [0, 1, 3] : [0, 1, 2, 3, 4, 5]).map((component) => ({
    ...common,
    valueAt(simplex, at) {
      if (last?.simplex !== simplex || last.at !== at) last = { simplex, at, reading: read(simplex, at) };
      return last.reading.stress[component];
    },
  }));
}

export function indicatorsOf({ regions }: SolidProblem, field: SolidField): Indicator[] {
  const [{ mesh }, compliances] = [field.data, new Map<number, number>()];
  const complianceOf = (region: number): number =>
    remembered(compliances, region, () => {
      const { constant, solidAt } = regions.get(region)!;
      if (constant) return 1 / constant.shear;
      const { corners } = mesh.cells.find(({ tag }) => tag === region)!;
      return 1 / solidAt(new SimplexMap(mesh, corners).at(centroid(corners.length))).shear;
    });
  return [
    ...componentsOf(mesh.dimension, { on: 'cells', kind: 'field', weightOf: complianceOf }, (index, at) =>
      field.inCell({ index, weights: [...at] }),
    ),
    ...SIDES.flatMap((side) => {
      const weightOf = (tag: number): number =>
        field.regions.get(mesh.faces[tag][side])?.method === 'bem' ? complianceOf(mesh.faces[tag][side]) : 0;
      return componentsOf(mesh.dimension, { on: 'facets', kind: 'flux', weightOf }, (facet, at) =>
        field.onFacet(facet, side, at, true),
      );
    }),
  ];
}
