/** One measure for the errors of rounding and of resolution, so that the two can be compared. */
import { firstFailing, largest } from '../../algebra/collections';
import type { Piecewise } from '../chebyshev/piecewise';
import { LineRefusal } from '../refusal';
import type { LineOptions, LineSolution } from '../solution';
import { singular } from './equations';
import { heightOf, underAnyLoad, type Segmented } from './segments';

/** u, u′, … up to D²ᴷ⁻¹u, on the same breaks. */
export type Derivatives = readonly Piecewise[];

/** A derivative that all but vanishes is measured against this share of the lower ones. */
const FLOOR = 1e-3;
/** A change within so many times the estimate of rounding is rounding. */
export const NOISE = 8;

/** By derivative and piece, without units. From the Kth on, they count times the leading coefficient, as fluxes do. */
function heightsOf(derivatives: Derivatives, { segments, unit, halfOrder }: Segmented): number[][] {
  const leading = segments.map(({ terms }) => heightOf(terms[0].coefficient));
  return derivatives.map(({ breaks, pieces }, order) =>
    pieces.map((series, k) => {
      const weight =
        order < halfOrder
          ? 1
          : leading[firstFailing(segments.length, (own) => segments[own].to <= breaks[k])];
      return heightOf(series) * weight * unit ** order;
    }),
  );
}

/** For errors in this solution: on each of their pieces, the largest of any derivative relative to that derivative. */
export function errorMeasure(solution: Derivatives, problem: Segmented): (errors: Derivatives) => number[] {
  const peaks = heightsOf(solution, problem).map((heights) => largest(heights));
  const scales = peaks.map((peak, order) => Math.max(peak, FLOOR * largest(peaks.slice(0, order))));
  return (errors) => {
    const heights = heightsOf(errors, problem);
    return heights[0].map((_, k) => largest(heights.map((own, order) => own[k] && own[k] / scales[order])));
  };
}

export const differenceOf = (first: Derivatives, second: Derivatives): Derivatives =>
  first.map((own, order) => own.minus(second[order]));

export function roundingOf(solution: Derivatives, samples: Derivatives[], problem: Segmented): number {
  const measure = errorMeasure(solution, problem);
  return Number.EPSILON + problem.dataError + largest(samples.map((errors) => largest(measure(errors))));
}

export function refuseIteration({ solver = 'direct' }: LineOptions, subject: string): void {
  if (solver !== 'direct') throw new LineRefusal(`${subject} solved directly, with no iteration.`, 'solver');
}

/** Enough to tell a response that settles from one that grows without bound. */
const PROBING_TOLERANCE = 0.03;

/** A solution that rounding may change by this share is taken for that of a singular problem. */
const SINGULAR = 3e-3;

/** The solution, unless rounding decides it or the response to some other load. */
export function unlessSingular(
  problem: Segmented,
  tolerance: number,
  solve: (problem: Segmented, tolerance: number) => LineSolution,
): LineSolution {
  const solution = solve(problem, tolerance);
  const isSingular = ({ rounding }: LineSolution): boolean => !(rounding < SINGULAR);
  const mayResonate = solution.converged && !problem.isPlainlyDefinite;
  if (isSingular(solution) || (mayResonate && isSingular(solve(underAnyLoad(problem), PROBING_TOLERANCE))))
    throw singular();
  return solution;
}
