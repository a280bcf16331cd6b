/** What an elastic solve will cost, from the scalar one's rates: each entry of a matrix becomes a block of axes. */
import { largest, sum } from '../../algebra/collections';
import { nodeCount } from '../../spaces/lagrange';
import { isFactorised } from '../../volume/inverse';
import type { Budget, Size } from '../physics';
import {
  BYTES,
  compressedBytes,
  factorEntries,
  quickerSolver,
  RATES,
  total,
  type Cost,
} from '../scalar/forecast';
import type { Discretisation } from './discretise';
import type { SolidProblem } from './problem';

/** The work of Kelvin's kernels on a pair of panels, in units of Laplace's single layer. */
const KERNEL_WORK = 30;

/** Of one cell. */
function stiffnessBytes(dimension: number, order: number): number {
  return 0.4 * BYTES.matrixEntry * (dimension * nodeCount(dimension + 1, order)) ** 2;
}

function meshBytes(dimension: number, order: number, facets: number, cells: number): number {
  return 2 * BYTES.facet * facets + (BYTES.cell + 2 * stiffnessBytes(dimension, order)) * cells;
}

/** Entries of the factor for this many unknowns of cells, and the time that it takes. */
function factorOf(inside: number, dimension: number): { entries: number; seconds: number } {
  const entries = dimension ** 2 * factorEntries(inside / dimension, dimension);
  return { entries, seconds: (4 * entries ** 2) / (inside || 1) / RATES.flops };
}

function directCost(order: number, { mesh, size, skeleton, domains }: Discretisation): Cost {
  const [{ dimension }, cells] = [mesh, mesh.cells.length];
  const { entries, seconds } = factorOf(cells ? size - skeleton : 0, dimension);
  const dense = domains.map(({ flux, trace, panels }) => {
    const [f, t] = [dimension * flux.size, dimension * trace.size];
    return {
      bytes: 8 * (f * f + f * t + t * t),
      passing: 8 * t * Math.max(f, t),
      seconds:
        (f ** 3 / 3 + f * t * (f + t)) / RATES.flops +
        (KERNEL_WORK * order * panels.length ** 2) / 2 / RATES.panelPairs,
    };
  });
  return {
    bytes:
      11 * entries +
      sum(dense.map(({ bytes }) => bytes)) +
      largest(
        dense.map(({ passing }) => passing),
        (cells ? 32 : 8) * skeleton ** 2,
      ),
    seconds:
      sum(dense.map((own) => own.seconds)) +
      seconds +
      (2 * entries * skeleton + (cells ? 2 : 1 / 3) * skeleton ** 3) / RATES.flops,
  };
}

/** With this many functions a panel for the tractions and for the traces. The components share their bases, as fitted on pores. */
function bytesPerPanel(dimension: number, f: number, t: number, tolerance: number): number {
  const bytes = (rows: number, columns: number): number =>
    compressedBytes(dimension, rows, columns, tolerance);
  return 0.8 * (dimension ** 2 + 1) * (1.2 * bytes(f, f) + 2 * bytes(f, t) + 1.5 * bytes(t, t));
}

function iterativeCost(order: number, { mesh, size, domains }: Discretisation, tolerance: number): Cost {
  const [{ dimension }, cells] = [mesh, mesh.cells.length];
  const operators = sum(
    domains.map(({ flux, trace, panels: { length } }) =>
      Math.min(
        length * bytesPerPanel(dimension, flux.size / length, trace.size / length, tolerance),
        8 * (dimension * (flux.size + trace.size)) ** 2,
      ),
    ),
  );
  const inside = cells ? size : 0;
  const hasTwoLevels = order > 1 && !isFactorised(inside, dimension);
  const { entries, seconds } = factorOf(hasTwoLevels ? dimension * mesh.points.length : inside, dimension);
  const stiffness = cells * stiffnessBytes(dimension, order);
  const inverse = 11 * entries + (hasTwoLevels ? 1.6 * stiffness : 0);
  const iterations = -Math.log10(tolerance) * (domains.length ? 16 : hasTwoLevels ? 6 : 0.5);
  return {
    bytes: operators + inverse + 160 * (size + dimension * sum(domains.map(({ flux }) => flux.size))),
    seconds:
      0.05 +
      seconds +
      operators / RATES.compressedBytes +
      (iterations * (operators + 2 * inverse)) / RATES.streamedBytes,
  };
}

export function forecast({ method }: SolidProblem, discretisation: Discretisation, budget: Budget): Size {
  const [{ mesh, size, fixed, domains, macro }, { order }] = [discretisation, method];
  const [{ dimension }, cells] = [mesh, mesh.cells.length];
  const nearPanels = dimension === 3 ? sum(domains.map(({ panels }) => panels.length)) : 0;
  const common = {
    bytes: BYTES.program + meshBytes(dimension, order, mesh.facets.length, cells),
    seconds: order ** 2 * (cells / RATES.cells + (4 * nearPanels) / RATES.nearPanels),
  };
  const costs = {
    direct: total([common, directCost(order, discretisation)]),
    krylov: total([common, iterativeCost(order, discretisation, budget.tolerance)]),
  };
  const solver =
    budget.solver ?? method.solver ?? (macro ? 'direct' : quickerSolver(costs, budget.memoryLimit));
  const own = macro?.elements.cost() ?? { panels: 0, bytes: 0, seconds: 0 };
  const { bytes, seconds } = costs[solver === 'krylov' ? 'krylov' : 'direct'];
  return {
    solver,
    unknowns: size - fixed.length + dimension * sum(domains.map(({ flux }) => flux.size)),
    boundaryElements:
      new Set(domains.flatMap(({ panels }) => panels.map(({ facet }) => facet))).size + own.panels,
    volumeElements: cells,
    memoryBytes: bytes + own.bytes,
    seconds: seconds + own.seconds,
  };
}

/** A lower bound, from counts of elements alone. */
export function roughBytes(
  { regions, method, scene: { dimension } }: Pick<SolidProblem, 'regions' | 'method' | 'scene'>,
  facets: number,
  cells: number,
): number {
  const isAllPanels = [...regions.values()].every((region) => region.method === 'bem');
  const dense = (8 * (1.5 * facets) ** 2) / regions.size;
  const compressed =
    method.solver === 'direct' ? Infinity : (facets * bytesPerPanel(dimension, 0.5, 0.5, 3e-5)) / 2;
  const operators = isAllPanels ? Math.min(dense, compressed) : 0;
  return operators + meshBytes(dimension, method.order, facets, cells);
}
