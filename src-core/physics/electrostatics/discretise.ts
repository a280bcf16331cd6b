/** The spaces of a problem on one mesh. */
import { fluxSpace } from '../../boundary/flux-space';
import { onPanels, panelsOf, type Panel } from '../../boundary/panels';
import type { SurfaceSpace } from '../../boundary/surface-integrals';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { nodalSpace, renumbered, type NodalSpace } from '../../spaces/nodal-space';
import type { Problem } from './problem';

/** A region of boundary elements. */
export interface Domain {
  region: number;
  permittivity: number;
  panels: Panel[];
  flux: SurfaceSpace;
  trace: SurfaceSpace;
  /** The global unknown of each of the trace space's. */
  dofs: Int32Array;
  /** u∞ in the trace space. */
  infinity?: number;
}

export interface Discretisation {
  space: NodalSpace;
  domains: Domain[];
}

export function discretise({ regions, method, wiring }: Problem, mesh: Mesh): Discretisation {
  const terminals = mesh.faces.map(wiring.terminalOf);
  const onSkeleton = mesh.faces.map(({ back, front }) =>
    [back, front].some((region) => regions.get(region)?.method === 'bem'),
  );
  const space = nodalSpace(
    mesh,
    method.order,
    wiring.terminals.length,
    (tag) => terminals[tag],
    (tag) => onSkeleton[tag],
  );
  const kinds = mesh.faces.map(
    ({ back, front }, tag) => `${terminals[tag]} ${Math.min(back, front)} ${Math.max(back, front)}`,
  );
  const domains = [...regions]
    .filter(([, { method: own }]) => own === 'bem')
    .map(([region, { permittivity }]): Domain => {
      const panels = panelsOf(mesh, region);
      const { local, originals } = renumbered(
        Int32Array.from(onPanels(panels, space.degree, space.facetDofs)),
      );
      const infinity =
        region === BACKGROUND && wiring.infinity !== undefined
          ? originals.push(wiring.infinity) - 1
          : undefined;
      return {
        region,
        permittivity: permittivity!,
        panels,
        flux: fluxSpace(mesh, panels, method.boundaryOrder!, ({ facet }) => kinds[mesh.facets[facet].tag]),
        trace: { degree: space.degree, dofs: local, size: originals.length },
        dofs: Int32Array.from(originals),
        infinity,
      };
    });
  return { space, domains };
}
