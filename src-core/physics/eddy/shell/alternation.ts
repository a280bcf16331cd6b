/**
 * The alternation of Liu, Hu and Yu (2007) within a step. The conductors are solved with the last potential on their
 * surface. The shell is solved with the flux that they and the sphere's map then give, and the potential is relaxed by θ.
 * The conductors' flux is the residual of their equations on their surface, not a value of the field there.
 *
 * This is Richardson's iteration with the shell as its preconditioner. Its eigenvalues lie between 1 and some Λ that
 * depends on the shapes, so it converges for θ < 2/Λ, and fastest at 2/(1 + Λ).
 */
import { inverseOn, type Inverse } from '../../../algebra/block-system';
import { largest } from '../../../algebra/collections';
import type { Iterate } from '../../../algebra/krylov';
import type { Resources } from '../../../algebra/resources';
import { ritzValues, scatteredVector } from '../../../algebra/spectrum';
import { addAt, addScaled, inner, restricted, scaled } from '../../../algebra/vectors';
import type { SparseMatrix } from '../../../native/addon';
import type { ShellSystem } from './system';

const [MAX_STEPS, MAX_HALVINGS] = [5000, 4];
/** While the iteration converges, no residual is larger than the one before. This many times the least is divergence. */
const GROWTH = 10;
const [RITZ_STEPS, MARGIN] = [12, 1.05];

export interface Progress {
  /** At the shell's unknowns. */
  residual: Float64Array;
  /** Its norm, which bounds the error in energy, and the first one's. */
  size: number;
  first: number;
  solution: Float64Array;
}

const inverseAt = (
  system: ShellSystem,
  sparse: SparseMatrix,
  kept: Int32Array,
  resources: Resources,
): Inverse =>
  inverseOn({ size: system.size, skeleton: 0, sparse, blocks: [] }, kept, resources, system.admit);

/** The shell's Neumann problem, which all lengths of step share. */
export const shellInverse = (system: ShellSystem, resources: Resources): Inverse =>
  inverseAt(system, system.stiffness, system.inShell, resources);

/** For (M + G + weight × R) x = f. */
export class Alternation {
  relaxation: number;
  /** How often θ may still be halved, should Λ be above its estimate. One that is given stays. */
  private halvings: number;
  private readonly matrix: SparseMatrix;
  private readonly solveWithin: Inverse;

  constructor(
    private readonly system: ShellSystem,
    private readonly solveShell: Inverse,
    weight: number,
    relaxation: number | undefined,
    resources: Resources,
  ) {
    this.matrix = resources.own(system.massWith([[weight, system.resistance]]));
    this.solveWithin = inverseAt(system, this.matrix, system.within, resources);
    this.halvings = relaxation === undefined ? MAX_HALVINGS : 0;
    this.relaxation = relaxation ?? 2 / (1 + MARGIN * this.topEigenvalue());
  }

  /** An estimate of Λ, from below. */
  private topEigenvalue(): number {
    const zeros = new Float64Array(this.system.size);
    const spread = (values: Float64Array): Float64Array =>
      addAt(zeros.slice(), this.system.inShell, 1, values);
    const estimates = ritzValues(
      (potential) => scaled(restricted(this.fluxesFor(zeros, spread(potential)), this.system.inShell), -1),
      scatteredVector(this.system.inShell.length),
      RITZ_STEPS,
      (residual) => restricted(this.solveShell(spread(residual)), this.system.inShell),
    );
    return largest(
      estimates.map(({ re }) => re),
      1,
    );
  }

  solve(
    rhs: Float64Array,
    guess: Float64Array,
    isSolved: (progress: Progress) => boolean,
  ): Iterate & { diverged: boolean } {
    const [balanced, solution] = [this.system.balanced(rhs), guess.slice().fill(0, this.system.firstDrive)];
    for (let [iterations, first, least] = [0, 0, Infinity]; ; iterations++) {
      const fluxes = this.fluxesFor(balanced, solution);
      const correction = this.solveShell(fluxes);
      const size = Math.sqrt(Math.abs(inner(fluxes, correction)));
      if (!iterations) first = size;
      const converged = isSolved({
        residual: restricted(fluxes, this.system.inShell),
        size,
        first,
        solution,
      });
      const diverged = !converged && !(size <= GROWTH * least);
      if (diverged && this.halvings) {
        [this.halvings, this.relaxation] = [this.halvings - 1, this.relaxation / 2];
        return this.solve(rhs, guess, isSolved);
      }
      if (converged || diverged || iterations === MAX_STEPS)
        return { solution, iterations, converged, diverged };
      least = Math.min(least, size);
      addScaled(solution, this.relaxation, correction);
    }
  }

  /** Solves within the conductors, in place, for the potential that x has on them. Gives the residual that is left. */
  private fluxesFor(rhs: Float64Array, x: Float64Array): Float64Array {
    addScaled(x, 1, this.solveWithin(addScaled(rhs.slice(), -1, this.matrix.apply(x))));
    return addScaled(rhs.slice(), -1, this.system.map.addProduct(this.matrix.apply(x), x));
  }
}
