/** What shows where the error is. The loop's mesh has no layers, so its cells are read by position. */
import { range } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap, type Barycentric } from '../../mesh/simplex-map';
import type { Indicator } from '../physics';
import type { StoredWave } from '../waves/solver';
import { hasCells } from './problem';
import { EddyReader, type Local } from './reader';
import { depthAt } from './skin';
import { isInsulated } from './space';
import type { EddyData } from './stored';
import type { Layout } from './system';

/** The components are asked for in turn, at one place. */
function keepingLast(read: (simplex: number, at: Barycentric) => Local): typeof read {
  let last: { simplex: number; at: Barycentric; local: Local } | undefined;
  return (simplex, at) =>
    (last?.simplex === simplex && last.at === at ? last : (last = { simplex, at, local: read(simplex, at) }))
      .local;
}

/** `rate` weighs the loss against the energy. */
export function indicatorsOf(
  { problem, mesh: solved }: Layout,
  mesh: Mesh,
  stored: StoredWave<EddyData>,
  rate: number,
): Indicator[] {
  const reader = new EddyReader(stored, 1e-3);
  let next = 0;
  const places = mesh.cells.map(({ tag }) => (hasCells(problem, tag) ? next++ : -1));
  const inCell = keepingLast((cell, at) => {
    const [{ corners, tag }, index] = [mesh.cells[cell], places[cell]];
    if (corners.every((corner, k) => solved.cells[index].corners[k] === corner))
      return reader.inCell({ index, weights: [...at] });
    const point = new SimplexMap(mesh, corners).at(at);
    const weights = new SimplexMap(solved, solved.cells[index].corners).invert(point);
    return weights?.every((weight) => weight >= 0)
      ? reader.inCell({ index, weights })
      : reader.amongCells(tag, point);
  });
  const onFacet = keepingLast((index, at) => reader.overFacet({ index, weights: [...at] }));
  const middles = new Map<number, Vec3>();
  for (const { corners, tag } of mesh.facets)
    for (const side of SIDES)
      if (!middles.has(mesh.faces[tag][side]))
        middles.set(mesh.faces[tag][side], new SimplexMap(mesh, corners).at(centroid(mesh.dimension)));
  const inCells = (weight: (region: number) => number) => (region: number) =>
    hasCells(problem, region) ? weight(region) : 0;
  // What a skin holds under a facet; a deep one is seen in the cells.
  const skins = mesh.faces.map((face) => {
    const region = SIDES.map((side) => face[side]).find(
      (own) => problem.media.get(own)?.diffusivity && middles.has(own),
    );
    if (region === undefined || !isInsulated(problem, face)) return 0;
    const medium = problem.media.get(region)!;
    return medium.permeability * Math.min(0.01, depthAt(medium, middles.get(region)!, rate));
  });
  const kinds: [Omit<Indicator, 'valueAt'>, typeof inCell, keyof Local][] = [
    [
      { on: 'cells', kind: 'field', weightOf: inCells((region) => problem.media.get(region)!.permeability) },
      inCell,
      'fields',
    ],
    [
      {
        on: 'cells',
        kind: 'field',
        weightOf: inCells(
          (region) => (problem.media.get(region)!.diffusivity?.(middles.get(region)!) ?? 0) / rate,
        ),
      },
      inCell,
      'curls',
    ],
    [
      { on: 'facets', kind: 'flux', weightOf: (tag) => Number(isInsulated(problem, mesh.faces[tag])) },
      onFacet,
      'fields',
    ],
    [{ on: 'facets', kind: 'field', weightOf: (tag) => skins[tag] }, onFacet, 'fields'],
  ];
  return kinds.flatMap(([indicator, read, key]) =>
    stored.data.parts.flatMap((_, part) =>
      range(3).map((axis): Indicator => ({
        ...indicator,
        valueAt: (simplex, at) => read(simplex, at)[key][part]?.[axis] ?? 0,
      })),
    ),
  );
}
