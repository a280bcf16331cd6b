/** What an elastic solve will cost, from the scalar one's rates: each entry of a matrix becomes a block of axes. */
import { largest, sum } from '../../algebra/collections';
import { nodeCount } from '../../spaces/lagrange';
import type { Size } from '../physics';
import { BYTES, factorEntries, RATES } from '../scalar/forecast';
import type { Discretisation } from './discretise';
import type { SolidProblem } from './problem';

/** The work of Kelvin's kernels on a pair of panels, in units of Laplace's single layer. */
const KERNEL_WORK = 30;

function meshBytes(dimension: number, order: number, facets: number, cells: number): number {
  const stiffness = 0.4 * BYTES.matrixEntry * (dimension * nodeCount(dimension + 1, order)) ** 2;
  return 2 * BYTES.facet * facets + (BYTES.cell + 2 * stiffness) * cells;
}

export function forecast({ method: { order } }: SolidProblem, discretisation: Discretisation): Size {
  const { mesh, size, fixed, skeleton, domains } = discretisation;
  const [{ dimension }, cells] = [mesh, mesh.cells.length];
  const inside = cells ? size - skeleton : 0;
  const entries = dimension ** 2 * factorEntries(inside / dimension, dimension);
  const dense = domains.map(({ flux, trace, panels }) => {
    const [f, t] = [dimension * flux.size, dimension * trace.size];
    return {
      bytes: 8 * (f * f + f * t + t * t),
      passing: 8 * t * Math.max(f, t),
      seconds:
        (f ** 3 / 3 + f * t * (f + t)) / RATES.flops +
        (KERNEL_WORK * order * panels.length ** 2) / 2 / RATES.panelPairs +
        (dimension === 3 ? (4 * order ** 2 * panels.length) / RATES.nearPanels : 0),
    };
  });
  return {
    solver: 'direct',
    unknowns: size - fixed.length + dimension * sum(domains.map(({ flux }) => flux.size)),
    boundaryElements: new Set(domains.flatMap(({ panels }) => panels.map(({ facet }) => facet))).size,
    volumeElements: cells,
    memoryBytes:
      BYTES.program +
      meshBytes(dimension, order, mesh.facets.length, cells) +
      11 * entries +
      sum(dense.map(({ bytes }) => bytes)) +
      largest(
        dense.map(({ passing }) => passing),
        (cells ? 32 : 8) * skeleton ** 2,
      ),
    seconds:
      sum(dense.map(({ seconds }) => seconds)) +
      (order ** 2 * cells) / RATES.cells +
      ((4 * entries ** 2) / (inside || 1) + 2 * entries * skeleton + (cells ? 2 : 1 / 3) * skeleton ** 3) /
        RATES.flops,
  };
}

/** A lower bound, from counts of elements alone. */
export function roughBytes(
  { regions, method, scene: { dimension } }: Pick<SolidProblem, 'regions' | 'method' | 'scene'>,
  facets: number,
  cells: number,
): number {
  const isAllPanels = [...regions.values()].every((region) => region.method === 'bem');
  const operators = isAllPanels ? (8 * (1.5 * facets) ** 2) / regions.size : 0;
  return operators + meshBytes(dimension, method.order, facets, cells);
}
