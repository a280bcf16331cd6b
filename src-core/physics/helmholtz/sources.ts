import { withResources } from '../../algebra/resources';
import type { Mesh } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import { placed } from '../placing';
import { RegionFinder } from '../region-finder';
import type { HelmholtzProblem } from './problem';

/** The region that holds each point source. It must be one of boundary elements, which take its singularity exactly. */
export function regionsOfSources({ sources, regions, scene }: HelmholtzProblem, mesh: Mesh): number[] {
  if (!sources.length) return [];
  return withResources(({ own }) => {
    const finder = own(new RegionFinder(mesh, [...regions.keys()], scene));
    const places = sources.map(({ at }) => placed(mesh, finder.facets(), at));
    const homes = finder.regionsAt(sources.map(({ at }) => at));
    sources.forEach(({ place }, k) => {
      const [home, { foot }] = [regions.get(homes[k]), places[k]];
      if (foot && !mesh.faces[mesh.facets[foot.index].tag].onAxis)
        throw new InputError(`${place}.at`, 'is on a surface; move it off, or give a patch there a velocity');
      if (!home) throw new InputError(`${place}.at`, 'is inside an obstacle, or outside the bounded model');
      if (home.method !== 'bem')
        throw new InputError(
          `${place}.at`,
          `is within ${home.label}, which has cells; a point source needs the interior "bem" around it, or the exterior`,
        );
    });
    return homes;
  });
}
