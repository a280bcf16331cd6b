/** Memory and time of a solve, from fits to measured ones. */
import { sum } from '../../algebra/collections';
import { COMPLEX_RESTART } from '../../algebra/complex-gmres';
import { elementCount, type Mesh } from '../../mesh/mesh';
import { nodeCount } from '../../spaces/lagrange';
import type { Size } from '../physics';
import { activePanels, isDense } from './operators';
import type { Spaces } from './solve';
import type { Surface } from './surface';

const COMPLEX_BYTES = 16;
const BASE_BYTES = 1.2e8;
/** Of an entry of a local matrix, in the lists that hold it on its way to the factorisation. */
const ENTRY_BYTES = 200;
/** Of a row of a compressed operator, by dimension. */
const ROW_BYTES = { 2: 3e3, 3: 14e3 } as Record<number, number>;

function operatorBytes(surface: Surface): number {
  const { trace, flux, panels, geometry } = surface;
  const active = (flux.size * activePanels(surface).length) / panels.length;
  return isDense(surface)
    ? COMPLEX_BYTES * (flux.size * (active + trace.size) + trace.size ** 2)
    : ROW_BYTES[geometry.dimension] * (active + flux.size + 2 * trace.size);
}

/** Entries of the factors under nested dissection (George 1973), by the dimension of what is meshed. */
const fillOf = (dimension: number, unknowns: number): number =>
  dimension === 3 ? 16 * unknowns ** (4 / 3) : 8 * unknowns * Math.log2(2 + unknowns);

export function forecastOf(mesh: Mesh, { nodes, surfaces, polyhedra }: Spaces): Size {
  const { dimension, cells } = mesh;
  const fluxes = surfaces.map(
    ({ flux, walls }) => (flux.size * walls.filter((wall) => !wall || wall.held).length) / walls.length,
  );
  const [unknowns, panels] = [
    Math.round(nodes.size + sum(fluxes)) - sum(polyhedra?.all.map(({ inner }) => inner.length) ?? []),
    sum(surfaces.map((own) => own.panels.length)),
  ];
  const [inCell, onFacet] = [dimension + 1, dimension].map(
    (corners) => nodeCount(corners, nodes.degree) ** 2,
  );
  const entries = cells.length * inCell + 3 * panels * onFacet;
  const [operators, fill] = [
    sum(surfaces.map(operatorBytes)),
    fillOf(cells.length ? dimension : 2, unknowns),
  ];
  return {
    solver: 'krylov',
    unknowns,
    boundaryElements: panels,
    volumeElements: elementCount(mesh, polyhedra?.polygons),
    memoryBytes:
      BASE_BYTES +
      operators +
      ENTRY_BYTES * entries +
      COMPLEX_BYTES * (fill + (COMPLEX_RESTART * unknowns) / 3),
    seconds: operators / 2e7 + entries / 1e6 + fill / 2e7 + (polyhedra?.seconds ?? 0),
  };
}

export const roughBytes = (facets: number, cells: number): number => 2e3 * facets + 2e3 * cells;
