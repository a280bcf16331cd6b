/** The spaces of a problem on one mesh, and what solving in them will cost. */
import { remembered, sum } from '../../algebra/collections';
import type { TraceSpace } from '../../boundary/calderon';
import { fluxSpace, type FluxSpace } from '../../boundary/flux-space';
import { onPanels, panelsOf, type Panel } from '../../boundary/panels';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { cuttingPlanes } from '../../meshing/scene';
import { nodeCount } from '../../spaces/lagrange';
import { nodalSpace, type NodalSpace } from '../../spaces/nodal-space';
import type { Size } from '../physics';
import type { Problem } from './problem';

/** A region of boundary elements. */
export interface Domain {
  region: number;
  permittivity: number;
  panels: Panel[];
  flux: FluxSpace;
  trace: TraceSpace;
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
      const local = new Map<number, number>();
      const localOf = (dof: number): number => remembered(local, dof, () => local.size);
      const traceDofs = Int32Array.from(onPanels(panels, space.degree, space.facetDofs), localOf);
      const infinity =
        region === BACKGROUND && wiring.infinity !== undefined ? localOf(wiring.infinity) : undefined;
      return {
        region,
        permittivity: permittivity!,
        panels,
        flux: fluxSpace(mesh, panels, method.boundaryOrder!, ({ facet }) => kinds[mesh.facets[facet].tag]),
        trace: { degree: space.degree, dofs: traceDofs, size: local.size },
        dofs: Int32Array.from(local.keys()),
        infinity,
      };
    });
  return { space, domains };
}

/** Measured on two cores with AVX-512; a forecast is good to a factor of about three. */
const RATES = { flops: 8e10, panelPairs: 4e7, nearPanels: 3e3, cells: 2e4 };
const BYTES = { program: 2e8, facet: 6e3, cellEntry: 70, cell: 1.5e3 };

/** Entries of a Cholesky factor under minimum degree, as fitted on meshes of balls and discs. */
function factorEntries(unknowns: number, dimension: number): number {
  return dimension === 3 ? 2.2 * unknowns ** 1.55 : 8 * unknowns * Math.log2(unknowns + 1);
}

function sparseBytes(unknowns: number, cells: number, dimension: number, order: number): number {
  return (
    cells * (BYTES.cell + BYTES.cellEntry * nodeCount(dimension + 1, order) ** 2) +
    8 * factorEntries(unknowns, dimension)
  );
}

export function forecast(problem: Problem, mesh: Mesh): Size {
  const { space, domains } = discretise(problem, mesh);
  const [skeleton, cells, { dimension }] = [space.skeletonSize, mesh.cells.length, mesh];
  const sparse = cells ? space.size - skeleton : 0;
  const kept = sum(domains.map(({ flux: { size: f }, trace: { size: t } }) => f * f + f * t + t * t));
  const passing = Math.max(
    (cells ? 4 : 1) * skeleton ** 2,
    ...domains.map(({ flux, trace }) => trace.size * Math.max(flux.size, trace.size)),
  );
  const flops =
    sum(domains.map(({ flux: { size: f }, trace: { size: t } }) => f ** 3 / 3 + f * t * (f + t))) +
    (cells ? 2 : 1 / 3) * skeleton ** 3;
  const assembly = domains.map(({ panels: { length }, trace }) => {
    const operators = (1 + (7 * trace.size) / (2 * length || 1)) * 2 ** cuttingPlanes(problem.scene).length;
    return (
      operators * (length ** 2 / 2 / RATES.panelPairs + (dimension === 3 ? length / RATES.nearPanels : 0))
    );
  });
  return {
    unknowns: space.size - space.terminals + sum(domains.map(({ flux }) => flux.size)),
    boundaryElements: new Set(domains.flatMap(({ panels }) => panels.map(({ facet }) => facet))).size,
    volumeElements: cells,
    memoryBytes:
      BYTES.program +
      8 * (kept + passing) +
      BYTES.facet * mesh.facets.length +
      sparseBytes(sparse, cells, dimension, space.degree),
    seconds:
      sum(assembly) +
      (flops + (2 * factorEntries(sparse, dimension) ** 2) / (sparse || 1)) / RATES.flops +
      cells / RATES.cells,
  };
}

/** A lower bound, from counts of elements alone. */
export function roughBytes(
  { regions, method, scene }: Omit<Problem, 'wiring'>,
  facets: number,
  cells: number,
): number {
  const { dimension } = scene;
  const fluxes = [...regions.values()].some((region) => region.method === 'bem')
    ? facets / (dimension === 3 && method.boundaryOrder ? 2 : 1)
    : 0;
  const unknowns = (cells * method.order ** dimension) / (dimension === 3 ? 6 : 2);
  return (
    (8 * fluxes ** 2) / Math.max(1, regions.size - 1) +
    BYTES.facet * facets +
    sparseBytes(unknowns, cells, dimension, method.order)
  );
}
