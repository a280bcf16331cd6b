/** What the solvers of species cost, and which to take. The constants are fitted on squares and cubes, for two cores. */
import { sum } from '../../algebra/collections';
import { levelsOf } from '../../algebra/levels';
import type { Solver } from '../../project/method';
import type { SolverSettings } from './iteration';

export interface Workload {
  /** Of each species. */
  unknowns: number;
  /** Of those, the ones that the exterior couples. */
  boundary: number;
  dimension: number;
  order: number;
  species: number;
  /** Whose rate depends on whom. */
  links: readonly { row: number; column: number }[];
  /** How often it is factorised and solved, and how many solvers exist at once. */
  factorisations: number;
  solves: number;
  kept: number;
}

export interface Cost {
  bytes: number;
  seconds: number;
}

type Choice = Omit<SolverSettings, 'admit'>;

const SECONDS = {
  ordering: 5e-6,
  front: 2e-6,
  factorEntry: 1.5e-8,
  flop: 2e-11,
  solved: 2e-7,
  readEntry: 8e-10,
};
/** Of an iteration, if the flow and the reactions are moderate. A step of CGN is two of the others'. */
const USUAL_STEPS = 20;
/** A direct solve cannot fail to converge, so it is taken until it is slower by this factor and these seconds. */
const PATIENCE = { factor: 2, seconds: 0.5 };

/** In a row of a species' matrix. */
export function entriesPerRow(dimension: number, order: number): number {
  return dimension === 3 ? 6 + 5 * order + 3 * order ** 2 : 3 + 4.5 * order;
}

/** Of one species' LU factors under nested dissection, and of the largest front. */
function entriesOf({ unknowns, boundary, dimension }: Workload) {
  const [inside, separator] =
    dimension === 3
      ? [5 * unknowns ** 1.42, 1.25 * unknowns ** (2 / 3)]
      : [5 * unknowns * Math.log2(unknowns + 1), 1.65 * Math.sqrt(unknowns)];
  return {
    inside,
    all: inside + 1.4 * boundary ** 2,
    front: Math.max(separator, boundary + separator / 2) ** 2,
  };
}

/** Of a group of `width` species. Cholesky's factors have a `share` of the entries. */
function factorsOf(work: Workload, width: number, share = 1): Cost & { solve: number } {
  const [{ unknowns, boundary }, { inside, all, front }] = [work, entriesOf(work)];
  const entries = share * width ** 2 * all;
  const flops = share * width ** 3 * ((2 * inside ** 2) / (unknowns || 1) + 2 * boundary ** 3);
  return {
    bytes: work.kept * (8 * entries + 100 * width * unknowns) + 24 * width ** 2 * front,
    seconds: SECONDS.front * unknowns + SECONDS.factorEntry * entries + SECONDS.flop * flops,
    solve: SECONDS.solved * width * unknowns + SECONDS.readEntry * entries,
  };
}

export function costOf(work: Workload, { solver, preconditioner, directions }: Choice): Cost {
  const { unknowns, species, links, boundary, dimension, order } = work;
  const [isDirect, each] = [
    solver === 'direct',
    (share: number) => Array(species).fill(factorsOf(work, 1, share)),
  ];
  const factors: ReturnType<typeof factorsOf>[] = isDirect
    ? levelsOf(species, links).flatMap((groups) => groups.map(({ length }) => factorsOf(work, length)))
    : solver === 'krylov'
      ? each(1)
      : [...each(0.6), ...(preconditioner === 'mean-flow' ? each(1) : [])];
  const read = unknowns * (2 * species * entriesPerRow(dimension, order) + links.length) + boundary ** 2;
  const step = sum(factors.map(({ solve }) => solve)) + 2 * SECONDS.readEntry * read;
  const isExact = isDirect || (solver === 'krylov' && links.every(({ row, column }) => row === column));
  const steps = isExact ? 1 : solver === 'cgn' ? 2 * USUAL_STEPS : USUAL_STEPS;
  const vectors = 12 + (isExact || solver === 'cgn' ? 0 : 3 * Math.min(USUAL_STEPS, directions ?? Infinity));
  return {
    bytes: sum(factors.map(({ bytes }) => bytes)) + 8 * vectors * species * unknowns,
    seconds:
      SECONDS.ordering * unknowns +
      work.factorisations * sum(factors.map(({ seconds }) => seconds)) +
      work.solves * steps * step,
  };
}

/** GMRES with each species' own factors needs neither a weak flow nor a definite symmetric part. */
export function automaticSolver(work: Workload, memoryLeft: number): Solver {
  const [direct, krylov] = (['direct', 'krylov'] as const).map((solver) => costOf(work, { solver }));
  const isQuick = direct.seconds <= PATIENCE.factor * krylov.seconds + PATIENCE.seconds;
  return isQuick && direct.bytes <= Math.max(memoryLeft, krylov.bytes) ? 'direct' : 'krylov';
}
