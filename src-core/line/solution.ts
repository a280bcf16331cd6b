import type { Piecewise } from './chebyshev/piecewise';

export type LineSolver = 'direct' | 'cg' | 'minres' | 'gmres';

/** A method picks what is left out, and throws a `LineRefusal` for what it cannot act on. */
export interface LineOptions {
  /** The relative error to aim for. Without it, as little as rounding allows. */
  tolerance?: number;
  solver?: LineSolver;
  /** The degree of the polynomials, in place of an adaptive one. */
  order?: number;
  /** Over the whole interval, in place of an adaptive number. */
  elements?: number;
}

/** What every method of the line returns. */
export interface LineSolution {
  /**
   * u, u′, … up to D²ᴷ⁻¹u, which fluxes, moments and shear forces need. Each is as the method knows it best, which may
   * be better than the derivative of the one before. Their breaks include those of the problem.
   */
  derivatives: readonly Piecewise[];
  unknowns: number;
  solver: LineSolver;
  /** 0 for a direct solver. */
  iterations: number;
  /** Over the first one, at the start and after each step. Empty for a direct solver. */
  residuals: readonly number[];
  /** Whether the iteration and any adaptive resolution came to their end, at the tolerance or at rounding. */
  converged: boolean;
  /** An estimate of the condition number of what was solved. */
  condition: number;
  /** An estimate of the relative error that rounding leaves. */
  rounding: number;
  /** An estimate of the relative error that the resolution and the iteration leave, if the method has one. */
  truncation?: number;
  /** Whether more resolution would gain nothing. */
  isLimitedByRounding: boolean;
}
