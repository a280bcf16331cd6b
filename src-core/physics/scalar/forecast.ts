/** What a solve will cost, and which solver is quicker. The constants are fitted to the benchmarks' measurements. */
import { largest, sum } from '../../algebra/collections';
import { GMRES_RESTART } from '../../algebra/krylov';
import { BATCH } from '../../coupling/iterative';
import { BACKGROUND, elementCount, type Mesh } from '../../mesh/mesh';
import { cuttingPlanes } from '../../meshing/scene';
import { BOUNDARY_PRECONDITIONERS, isOneOf } from '../../project/method';
import { nodeCount } from '../../spaces/lagrange';
import { isFactorised } from '../../volume/inverse';
import type { Budget, Size } from '../physics';
import type { Discretisation } from './discretise';
import type { Domain } from './domains';
import type { ScalarProblem } from './problem';

export interface Cost {
  bytes: number;
  seconds: number;
}

/** In a second, on two cores with AVX2. A forecast of time is good to a factor of about three. */
export const RATES = {
  flops: 5e10,
  panelPairs: 4e7,
  nearPanels: 1e4,
  cells: 5e4,
  compressedBytes: 4e7,
  streamedBytes: 2.5e9,
};
export const BYTES = { program: 1.15e8, facet: 2.2e3, cell: 1e3, matrixEntry: 12 };

/** In units of V, and of a Cholesky factor. */
const [HYBRID_MATRICES, PIVOTED_FACTORS] = [14, 6];

/** Entries of a Cholesky factor under nested dissection, as fitted on meshes of balls and discs. */
export function factorEntries(unknowns: number, dimension: number): number {
  return dimension === 3 ? 5 * unknowns ** 1.42 : 5 * unknowns * Math.log2(unknowns + 1);
}

function factorCost(unknowns: number, dimension: number): Cost {
  const entries = factorEntries(unknowns, dimension);
  return {
    bytes: 11 * entries,
    seconds: (4 * entries ** 2) / (unknowns || 1) / RATES.flops + 8e-6 * unknowns,
  };
}

/** About half of the entries of all the cells' matrices are distinct. */
function stiffnessBytes(cells: number, dimension: number, order: number): number {
  return 0.4 * BYTES.matrixEntry * cells * nodeCount(dimension + 1, order) ** 2;
}

export function total(costs: Cost[]): Cost {
  return { bytes: sum(costs.map(({ bytes }) => bytes)), seconds: sum(costs.map(({ seconds }) => seconds)) };
}

/** Newton's method repeats all but the boundary operators about this often. */
const NEWTON_STEPS = 8;

function repeated({ regions }: ScalarProblem, ...costs: Cost[]): Cost {
  const { bytes, seconds } = total(costs);
  return { bytes, seconds: [...regions.values()].some(({ law }) => law) ? NEWTON_STEPS * seconds : seconds };
}

/** A subdomain, with the copies of it that mirrors make, and the share of its panels on which the trace is unknown. */
interface Surface extends Domain {
  copies: number;
  varying: number;
}

function directCost(
  problem: ScalarProblem,
  { unknowns: space, interiors }: Discretisation,
  surfaces: Surface[],
  { cells, dimension }: Mesh,
): Cost {
  const skeleton = space.skeletonSize;
  const inside = cells.length ? space.size - skeleton : 0;
  const passing = Math.max(
    (cells.length ? 4 : 1) * skeleton ** 2,
    ...surfaces.map(({ flux, trace }) => trace.size * Math.max(flux.size, trace.size)),
  );
  return total([
    ...surfaces.map(({ flux: { size: f }, trace: { size: t }, panels, copies, varying, coupling }) => ({
      bytes:
        8 * ((coupling === 'hybrid' ? HYBRID_MATRICES : 1) * f * f + f * t + t * t) +
        (coupling === 'own-trace' ? 8 * (f * t + 3 * t * t) : 0),
      seconds:
        (f ** 3 / 3 + (coupling === 'own-trace' ? 4 : 1) * f * t * (f + t)) / RATES.flops +
        (copies * (1 + 7 * varying) * problem.method.order * panels.length ** 2) / 2 / RATES.panelPairs,
    })),
    repeated(
      problem,
      { bytes: 8 * passing, seconds: ((cells.length ? 2 : 1 / 3) * skeleton ** 3) / RATES.flops },
      ...Array<Cost>(interiors.some(({ needsPivoting }) => needsPivoting) ? PIVOTED_FACTORS : 1).fill(
        factorCost(inside, dimension),
      ),
      { bytes: 0, seconds: (2 * factorEntries(inside, dimension) * skeleton) / RATES.flops },
    ),
  ]);
}

/** For each panel of a compressed operator, with this many unknowns a panel on either side. */
export function compressedBytes(dimension: number, rows: number, columns: number, tolerance: number): number {
  const [digits, precision] = [-Math.log10(tolerance), tolerance < 4e-7 ? 2 : 1];
  if (dimension === 2) return precision * (300 + 500 * rows * columns);
  return precision * (27 * digits ** 2 * (1 + (rows + columns) / 2) + 1700 * (rows + 0.3) * (columns + 0.3));
}

function iterativeCost(
  problem: ScalarProblem,
  { unknowns: space }: Discretisation,
  surfaces: Surface[],
  mesh: Mesh,
  tolerance: number,
): Cost {
  const { dimension, cells } = mesh;
  const operators = sum(
    surfaces.map(({ panels: { length }, flux, trace, copies, varying }) => {
      const [f, t] = [flux.size / length, varying && trace.size / (varying * length)];
      const bytes = (rows: number, columns: number, own = tolerance): number =>
        compressedBytes(dimension, rows, columns, own);
      const onTraces = 2 * bytes(f, t) + 1.5 * bytes(t, t) + (cells.length ? 0 : bytes(0.5, 0.5, 3e-4));
      return Math.sqrt(copies) * length * (1.2 * bytes(f, f) + bytes(0.5, 0.5, 3e-4) + varying * onTraces);
    }),
  );
  const stiffness = stiffnessBytes(cells.length, dimension, problem.method.order);
  const inside = cells.length ? space.size : 0;
  const inverse = isFactorised(inside, dimension)
    ? factorCost(inside, dimension)
    : { bytes: 1.6 * stiffness, seconds: stiffness / 1e8 };
  const [unknowns, cases] = [space.size + sum(surfaces.map(({ flux }) => flux.size)), space.terminals + 1];
  const vectors =
    isOneOf(problem.method.exterior, 'johnson-nedelec', 'mortar') && space.skeletonSize
      ? 2 * GMRES_RESTART
      : 20;
  const iterations = -Math.log10(tolerance) * (space.size > space.fixed.length && surfaces.length ? 9 : 2.5);
  const streamed = (operators + 2 * inverse.bytes) * (0.5 + 0.4 * cases);
  return total([
    repeated(problem, inverse, { bytes: 0, seconds: (iterations * streamed) / RATES.streamedBytes }),
    { bytes: operators, seconds: 0.05 + operators / RATES.compressedBytes },
    { bytes: 8 * unknowns * (vectors * Math.min(BATCH, cases) + 2 * cases), seconds: 0 },
  ]);
}

/** Of each solver. */
function costsOf(
  problem: ScalarProblem,
  mesh: Mesh,
  discretisation: Discretisation,
  tolerance: number,
): Record<'direct' | 'krylov', Cost> {
  const { unknowns: space, domains } = discretisation;
  const [{ dimension }, cells] = [mesh, mesh.cells.length];
  const surfaces = domains
    .filter(({ panels }) => panels.length)
    .map((domain): Surface => {
      const free = domain.trace.dofs.reduce(
        (count, dof) => count + Number(domain.dofs[dof] >= space.fixed.length),
        0,
      );
      const copies = domain.region === BACKGROUND ? 2 ** cuttingPlanes(problem.scene).length : 1;
      return { ...domain, copies, varying: free / (domain.trace.dofs.length || 1) };
    });
  const nearPanels = sum(surfaces.map(({ panels, varying }) => panels.length * (1 + 3 * varying)));
  const common = {
    bytes:
      BYTES.program +
      BYTES.facet * mesh.facets.length +
      BYTES.cell * cells +
      stiffnessBytes(cells, dimension, problem.method.order),
    seconds:
      (problem.method.order / 2) ** 2 *
      (cells / RATES.cells + (dimension === 3 ? nearPanels / RATES.nearPanels : 0)),
  };
  return {
    direct: total([common, directCost(problem, discretisation, surfaces, mesh)]),
    krylov: total([common, iterativeCost(problem, discretisation, surfaces, mesh, tolerance)]),
  };
}

/** A direct solve cannot fail to converge, so it is taken until it is clearly slower, if it fits. */
export function quickerSolver(
  { direct, krylov }: Record<'direct' | 'krylov', Cost>,
  memoryLimit: number,
): 'direct' | 'krylov' {
  return direct.seconds < 1.3 * krylov.seconds && direct.bytes <= largest([memoryLimit, krylov.bytes])
    ? 'direct'
    : 'krylov';
}

export function forecast(
  problem: ScalarProblem,
  discretisation: Discretisation,
  { tolerance, memoryLimit, solver: wanted }: Budget,
): Size {
  const {
    unknowns: space,
    domains,
    skeleton: { mesh },
    layout: { polygons },
    macro,
  } = discretisation;
  const costs = costsOf(problem, mesh, discretisation, tolerance);
  const own = macro?.elements.cost() ?? { panels: 0, bytes: 0, seconds: 0 };
  const isAllMacro = macro && !mesh.cells.length && !domains.length;
  const solver =
    wanted ?? problem.method.solver ?? (isAllMacro ? 'direct' : quickerSolver(costs, memoryLimit));
  const isCompressed =
    isOneOf(solver, 'krylov', 'bramble-pasciak') &&
    isOneOf(problem.method.preconditioner ?? 'lumped', ...BOUNDARY_PRECONDITIONERS);
  const { bytes, seconds } = costs[isCompressed ? 'krylov' : 'direct'];
  const isPanel = new Uint8Array(mesh.facets.length);
  for (const { panels } of domains) for (const { facet } of panels) isPanel[facet] = 1;
  return {
    solver,
    unknowns:
      space.size -
      space.fixed.length +
      sum(domains.map(({ flux, coupling }) => (coupling === 'dtn' ? 0 : flux.size))),
    boundaryElements: sum(isPanel) + own.panels,
    volumeElements: elementCount(mesh, polygons),
    memoryBytes: bytes + own.bytes,
    seconds: seconds + own.seconds + sum(discretisation.interiors.map((interior) => interior.seconds ?? 0)),
  };
}

/** A lower bound, from counts of elements alone. */
export function roughBytes(
  { regions, method, scene }: Omit<ScalarProblem, 'wiring'>,
  facets: number,
  cells: number,
): number {
  const { dimension } = scene;
  const panels = [...regions.values()].some((region) => region.method === 'bem') ? facets : 0;
  const fluxes = panels / (dimension === 3 && method.boundaryOrder ? 2 : 1);
  const operators =
    method.solver === 'direct'
      ? (8 * fluxes ** 2) / Math.max(1, regions.size - 1)
      : panels * compressedBytes(dimension, 0.5, 0.5, 3e-5);
  return (
    operators + BYTES.facet * facets + BYTES.cell * cells + 2 * stiffnessBytes(cells, dimension, method.order)
  );
}
