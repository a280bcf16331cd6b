/** Krylov methods on functions, and what they tell of the operator. */
import {
  conjugateGradientsIn,
  gmresIn,
  minresIn,
  solveTogether,
  type Iterate,
  type Stopping,
} from '../../algebra/krylov';
import { IndefiniteError } from '../../algebra/resources';
import type { VectorSpace } from '../../algebra/vectors';
import { LineRefusal } from '../refusal';
import type { LineSolver } from '../solution';

export type KrylovSolver = Exclude<LineSolver, 'direct'>;

/** An operator from changes to loads, and a preconditioner back. */
export interface Preconditioned<Vector> {
  space: VectorSpace<Vector>;
  applied(change: Vector): Vector;
  preconditioned(load: Vector): Vector;
}

const METHODS = { cg: conjugateGradientsIn, minres: minresIn, gmres: gmresIn };

/** The quickest that is sure to suit, unless one is asked for. Whether CG suits may show only as it runs. */
export function solverFor(
  asked: LineSolver | undefined,
  isSymmetric: boolean,
  isDefinite: boolean,
): KrylovSolver {
  if (asked === 'direct')
    throw new LineRefusal(
      '"direct" needs a matrix, which this method does not have; use "cg", "minres" or "gmres".',
      'solver',
    );
  if (asked && asked !== 'gmres' && !isSymmetric)
    throw new LineRefusal(
      `"${asked}" needs a symmetric problem, which one with a flow is not; use "gmres".`,
      'solver',
    );
  return asked ?? (!isSymmetric ? 'gmres' : isDefinite ? 'cg' : 'minres');
}

export function singular(): LineRefusal {
  return new LineRefusal(
    'The problem has no single solution, or is within rounding of that: it is at a resonance or a buckling load, or its conditions have no hold on it.',
  );
}

export function iterate<Vector>(
  solver: KrylovSolver,
  system: Preconditioned<Vector>,
  rhs: Vector,
  stopping: Stopping<NoInfer<Vector>>,
): Iterate<Vector> {
  try {
    return solveTogether([METHODS[solver](system.space, system.space.copy(rhs), stopping)], {
      matrix: (changes) => changes.map((change) => system.applied(change)),
      preconditioner: (loads) => loads.map((load) => system.preconditioned(load)),
    })[0];
  } catch (error) {
    if (!(error instanceof IndefiniteError)) throw error;
    if (solver !== 'cg') throw singular();
    throw new LineRefusal(
      '"cg" needs a positive definite problem, which this is not: a negative reaction, a negative spring or a compression outweighs the rest; use "minres".',
      'solver',
    );
  }
}

/** One that can also measure its vectors, in the preconditioner's energy. */
export interface Measured<Vector> extends Preconditioned<Vector> {
  /** The inverse of the preconditioner. */
  weighted(change: Vector): Vector;
  sizeOfLoad(load: Vector): number;
  sizeOfChange(change: Vector): number;
  scatteredLoad(): Vector;
}

const POWER_STEPS = 6;
const SHORT_RUNS = [60, 200];

/** An estimate of the preconditioned operator's norm, by the power method. */
export function largestGain<Vector>(system: Measured<Vector>): number {
  let load = system.scatteredLoad();
  let [size, gain] = [system.sizeOfLoad(load), 0];
  for (let step = 0; step < POWER_STEPS && size > 0; step++) {
    load = system.applied(system.space.scaled(system.preconditioned(load), 1 / size));
    size = system.sizeOfLoad(load);
    gain = Math.max(gain, size);
  }
  return gain;
}

/**
 * An estimate of 1 over the norm of its inverse, by two steps of inverse iteration; undefined if they do not converge.
 * The problem's own load would not do, since it may have none of the mode that makes the problem singular.
 */
export function leastGain<Vector>(
  solver: KrylovSolver,
  system: Measured<Vector>,
  largest: number,
  limits: (solver: KrylovSolver) => Pick<Stopping, 'maxIterations' | 'restart'>,
): number | undefined {
  const negligible = 200 * Number.EPSILON * largest;
  // MINRES loses its orthogonality, and then stalls where GMRES shows the mode. CG also tests for definiteness.
  const probing = solver === 'cg' ? solver : 'gmres';
  let [load, gain] = [system.scatteredLoad(), largest];
  for (const reduction of [1e-7, 1e-2]) {
    const target = (first: number, change: Vector): number => {
      const noise = negligible * system.sizeOfChange(change);
      if (!(first >= noise)) throw singular();
      return Math.max(reduction * first, noise / 8);
    };
    // GMRES shows its solution only as a run ends, and a short run mostly tells a singular problem.
    const runs =
      probing === 'gmres'
        ? SHORT_RUNS.map((maxIterations) => ({ maxIterations, restart: maxIterations }))
        : [];
    let solution: Vector | undefined;
    for (const own of [...runs, limits(probing)]) {
      const found = iterate(probing, system, load, { ...own, target });
      if (!found.converged) continue;
      solution = found.solution;
      break;
    }
    if (!solution) return undefined;
    gain = Math.min(gain, system.sizeOfLoad(load) / system.sizeOfChange(solution));
    load = system.weighted(solution);
  }
  return gain;
}
