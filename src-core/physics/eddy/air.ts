/** The connected parts of the open air, each with the surfaces round it and the sources in it. */
import { groupBy, Partition } from '../../algebra/collections';
import { panelsOf, type Panel } from '../../boundary/panels';
import { ENCLOSED, type Mesh } from '../../mesh/mesh';
import type { EddyProblem } from './problem';
import type { Source } from './sources';

/** Plain data. */
export interface Air {
  regions: number[];
  panels: Panel[];
  sources: Source[];
}

export function airsOf({ media, model, sources }: EddyProblem, mesh: Mesh): Air[] {
  const sides = mesh.facets.flatMap(({ tag }) => (mesh.faces[tag].onAxis ? [] : [mesh.faces[tag]]));
  const parts = new Partition(model.bodies.length - ENCLOSED);
  const partOf = (region: number): number => parts.find(region - ENCLOSED);
  for (const { back, front } of sides)
    if (!media.has(back) && !media.has(front)) parts.join([back - ENCLOSED, front - ENCLOSED]);
  const open = new Set(
    sides.flatMap(({ back, front }) => [back, front]).filter((region) => !media.has(region)),
  );
  return [...groupBy(open, partOf)].map(([part, regions]) => ({
    regions,
    panels: regions
      .flatMap((region) => panelsOf(mesh, region))
      .filter(({ facet }) => {
        const { back, front } = mesh.faces[mesh.facets[facet].tag];
        return media.has(back) || media.has(front);
      }),
    sources: sources.filter(({ home }) => partOf(home) === part).map(({ source }) => source),
  }));
}
