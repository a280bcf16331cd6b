/** The parts of E and H on the panels and in the cells, whose change under refinement shows the error. */
import { range } from '../../algebra/collections';
import { SIDES, type Mesh } from '../../mesh/mesh';
import type { Barycentric } from '../../mesh/simplex-map';
import type { Indicator } from '../physics';
import { ElementFields } from './elements';
import type { Fields } from './phasors';
import type { MaxwellData } from './stored';

/** ε and μ of a region, roughly. */
export type Typical = (region: number) => Record<keyof Fields, number>;

/** Twelve indicators, which are asked for one place in turn. */
function partsOf(
  on: Indicator['on'],
  read: (simplex: number, at: Barycentric) => Fields | undefined,
  weightOf: (tag: number, field: keyof Fields) => number,
): Indicator[] {
  let last: { simplex: number; at: Barycentric; fields?: Fields } | undefined;
  const fieldsAt = (simplex: number, at: Barycentric): Fields | undefined => {
    if (last?.simplex !== simplex || last.at !== at) last = { simplex, at, fields: read(simplex, at) };
    return last.fields;
  };
  return (['electric', 'magnetic'] as const).flatMap((field) =>
    range(6).map((part): Indicator => ({
      on,
      kind: on === 'facets' ? 'flux' : 'field',
      valueAt: (simplex, at) => fieldsAt(simplex, at)?.[field][part % 2][part >> 1] ?? 0,
      weightOf: (tag) => weightOf(tag, field),
    })),
  );
}

export function indicatorsOf(mesh: Mesh, data: MaxwellData, typical: Typical): Indicator[] {
  const elements = new ElementFields(mesh, data);
  const onFacets = SIDES.flatMap((side) => {
    const weights = mesh.faces.map((face) =>
      data.regions.some(({ region }) => region === face[side]) &&
      (side === 'back' || face.back !== face.front)
        ? typical(face[side])
        : undefined,
    );
    return partsOf(
      'facets',
      (facet, at) => elements.onPanel(facet, side, at),
      (tag, field) => weights[tag]?.[field] ?? 0,
    );
  });
  const inCells = partsOf(
    'cells',
    (cell, at) => elements.inCell(cell, at),
    (region, field) => typical(region)[field],
  );
  return mesh.cells.length ? [...onFacets, ...inCells] : onFacets;
}
