/** Memory and time of a solve, from fits to measured ones. */
import { sum } from '../../algebra/collections';
import type { Mesh } from '../../mesh/mesh';
import type { Method, Size } from '../physics';
import { airsOf } from './air';
import { conducts, type EddyProblem } from './problem';

const BYTES = { program: 1.5e8, facet: 2e4 };
/** In a second, on two cores. */
const RATES = { pairs: 4e6, flops: 4e10, unknowns: 3e4, assembled: 8e3 };
/** By dimension and order: the unknowns of a cell that conducts, of one that does not, and the nodes of a panel. */
const COUNTS: Record<number, [number, number, number][]> = {
  2: [
    [1.5, 0.5, 1],
    [5, 2, 2],
  ],
  3: [
    [1.25, 0.2, 0.5],
    [6.5, 1.45, 2],
  ],
};

/** Of a mesh with its layers. A run in time holds two factorisations, and makes several. */
export function forecastOf(
  problem: EddyProblem,
  mesh: Mesh,
  { order, exterior }: Method,
): Omit<Size, 'solver'> {
  const [metal, insulator, nodes] = COUNTS[mesh.dimension][order - 1];
  const panels = exterior === 'dtn' ? [] : airsOf(problem, mesh).map((air) => air.panels.length);
  const skeleton = nodes * sum(panels);
  const unknowns = Math.round(
    sum(mesh.cells.map(({ tag }) => (conducts(problem, tag) ? metal : insulator))) + skeleton / 2,
  );
  const fill = mesh.dimension === 3 ? 6 * unknowns ** (4 / 3) : 6 * unknowns * Math.log2(2 + unknowns);
  const [held, made] = problem.model.timing ? [2, 10] : [1, 1];
  const operators = sum(panels.map((count) => 1.7 * (nodes * count) ** 2));
  return {
    unknowns,
    boundaryElements: sum(panels),
    volumeElements: mesh.cells.length,
    memoryBytes:
      BYTES.program +
      BYTES.facet * mesh.facets.length +
      (mesh.dimension === 3 ? 11_000 : 1500) * unknowns +
      8 * (operators + held * (fill + 2 * skeleton ** 2)),
    seconds:
      operators / RATES.pairs / nodes ** 2 +
      unknowns / RATES.assembled +
      made * (skeleton ** 3 / RATES.flops + unknowns / RATES.unknowns),
  };
}

export const roughBytes = (facets: number, cells: number): number => 1e4 * facets + 4e3 * cells;
