import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { SURVEY, type Row } from '../magnetostatics/curve';
import type { StoredWave } from '../waves/solver';
import { depthAt, wallsOf } from './skin';
import type { EddyData } from './stored';
import type { Layout } from './system';

/** All of a stored solution but its fields. */
export function storedOf(
  { problem, mesh, airs }: Omit<Layout, 'numbers'>,
  elements: Pick<EddyData, 'order' | 'firstLayer'>,
  rate: number,
): StoredWave<EddyData> {
  const { model, scene, media, sources } = problem;
  const depthsOf = (region: number): Float64Array => {
    const depths = new Float64Array(mesh.facets.length);
    for (const { facet, middle } of wallsOf(problem, mesh, region))
      depths[facet] = depthAt(media.get(region)!, middle, rate);
    return depths;
  };
  const solids = [...media.keys()]
    .reverse()
    .sort((a, b) => Number(!media.get(a)!.diffusivity) - Number(!media.get(b)!.diffusivity));
  const plain = (simplices: Mesh['cells']) => simplices.map(({ corners, tag }) => ({ corners, tag }));
  return {
    physics: 'eddyCurrents',
    frequency: model.frequency ?? 0,
    wavenumber: 0,
    mesh: { ...mesh, facets: plain(mesh.facets), cells: plain(mesh.cells) },
    scaling: scene.scaling,
    metresPerUnit: model.metresPerUnit,
    regions: [...new Set([...solids, BACKGROUND, ...airs.flatMap(({ regions }) => regions)])],
    sources: [],
    unmeshed: sources.length ? scene.unmeshed : undefined,
    data: {
      ...elements,
      media: [...media].map(([region, { permeability, curve, diffusivity, isSurface }]) => ({
        region,
        permeability,
        rows: curve && SURVEY.map((H): Row => [H, curve.at(H)[0]]).filter(([, B]) => B < 100),
        conducts: !!diffusivity,
        depths: isSurface ? depthsOf(region) : undefined,
      })),
      airs,
      parts: [],
    },
  };
}
