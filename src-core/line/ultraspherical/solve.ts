/** The ultraspherical method and its baseline, with a degree that is given or found for each segment. */
import { largest, range, sum } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { Piecewise } from '../chebyshev/piecewise';
import { endValue } from '../chebyshev/series';
import { conditionEstimate, Equations } from '../direct/equations';
import {
  differenceOf,
  errorMeasure,
  NOISE,
  refuseIteration,
  roundingOf,
  unlessSingular,
  type Derivatives,
} from '../direct/errors';
import { refuseIfFree } from '../direct/joints';
import {
  dataDegreeOf,
  halvesOf,
  segmented,
  tooIntricate,
  type Segment,
  type Segmented,
} from '../direct/segments';
import type { LineProblem } from '../problem';
import { LineRefusal } from '../refusal';
import type { LineOptions, LineSolution } from '../solution';
import { spectralEquations, type Expansion } from './assemble';

/** Of the data on a segment, which sets the bandwidth: where the degree is found, and where it is given. */
const [DATA_DEGREE, DATA_DEGREE_IF_GIVEN] = [64, 256];
/** A segment that would need more is halved. */
const HIGHEST_DEGREE = 128;
/** Bounds the memory: the joints' rows fill the factors of each segment's block. */
const MOST_ENTRIES = 1.7e7;
const MOST_PASSES = 80;
/** Tails under this share of the worst may be no more than its echo, and wait. */
const ECHO = 1e-4;

interface Plan {
  segment: Segment;
  degree: number;
}

interface Pass {
  derivatives: Derivatives;
  unknowns: number;
  rounding: number;
  /** The relative size of each segment's last coefficients. */
  tails: number[];
}

type Verdict = Pick<LineSolution, 'converged' | 'truncation' | 'isLimitedByRounding'> & { rounding?: number };

const entriesOf = (plans: Plan[]): number => sum(plans.map(({ degree }) => (degree + 1) ** 2));

function tailOf(series: Float64Array): Float64Array {
  return series.subarray(-Math.max(2, series.length >> 3));
}

/** Solves once. If `judge` takes that as the last pass, the result is the solution. */
function solveOn(
  whole: Segmented,
  plans: Plan[],
  expansion: Expansion,
  judge: (pass: Pass) => Verdict | undefined,
): LineSolution | undefined {
  const problem = { ...whole, segments: plans.map(({ segment }) => segment) };
  const { forms, blocks } = spectralEquations(
    problem,
    plans.map(({ degree }) => degree),
    expansion,
  );
  const breaks = [problem.segments[0].from, ...problem.segments.map(({ to }) => to)];
  const derivativesOf = (x: Float64Array): Derivatives => {
    const pieces = blocks.map(({ first, scales }) => scales.map((scale, k) => scale * x[first + k]));
    return range(2 * problem.halfOrder).map((order) => new Piecewise(breaks, pieces).derivative(order));
  };
  return withResources((resources) => {
    const equations = new Equations(forms, resources);
    const x = equations.solve();
    const derivatives = derivativesOf(x);
    const pass = {
      derivatives,
      unknowns: equations.size,
      rounding: roundingOf(derivatives, equations.errorsOf(x).map(derivativesOf), problem),
    };
    const tails = errorMeasure(derivatives, problem)(derivatives.map((own) => own.mapped(tailOf)));
    const verdict = judge({ ...pass, tails });
    if (!verdict) return undefined;
    const condition = conditionEstimate(equations, equations.inverse, equations.size);
    return { ...pass, solver: 'direct', iterations: 0, residuals: [], condition, ...verdict };
  });
}

function solveAtDegree(problem: Segmented, degree: number, expansion: Expansion): LineSolution {
  const [plans, order] = [problem.segments.map((segment) => ({ segment, degree })), 2 * problem.halfOrder];
  const highest = Math.floor(Math.sqrt(MOST_ENTRIES / plans.length)) - 1;
  if (!Number.isInteger(degree) || degree < order || degree > highest)
    throw new LineRefusal(
      `The degree must be a whole number from ${order} to ${highest} for this problem.`,
      'order',
    );
  return solveOn(problem, plans, expansion, ({ tails, rounding }) => ({
    converged: true,
    truncation: largest(tails),
    isLimitedByRounding: largest(tails) <= rounding,
  }))!;
}

function refined({ segment, degree }: Plan, { unit, narrowest }: Segmented): Plan[] {
  // On an axis, rounding grows with a high power of the degree.
  const leading = segment.terms[0].coefficient;
  const isOnAxis = [-1, 1].some((end) => endValue(leading, end) < 1e-9 * leading[0]);
  if (degree < HIGHEST_DEGREE && !isOnAxis)
    return [{ segment, degree: Math.min(2 * degree, HIGHEST_DEGREE) }];
  if (segment.to - segment.from <= narrowest) return [{ segment, degree }];
  return halvesOf(segment, unit).map((half) => ({
    segment: half,
    degree: isOnAxis ? degree : HIGHEST_DEGREE / 2,
  }));
}

/**
 * Refines until the tails are small. Near a resonance that is not enough, so all degrees are then raised, and the
 * solution must stay as it is.
 */
function solveAdaptively(problem: Segmented, tolerance: number, expansion: Expansion): LineSolution {
  let plans = problem.segments.map((segment) => ({
    segment,
    degree: dataDegreeOf(segment) + 2 * problem.halfOrder + 9,
  }));
  if (entriesOf(plans) > MOST_ENTRIES) throw tooIntricate();
  let settled: Pass | undefined;
  for (let count = 1; ; count++) {
    const solution = solveOn(problem, plans, expansion, (pass) => {
      const { derivatives, tails, rounding } = pass;
      const [tail, target] = [largest(tails), Math.max(tolerance, Math.min(rounding, 1e-12))];
      const change =
        settled &&
        largest(errorMeasure(derivatives, problem)(differenceOf(derivatives, settled.derivatives)));
      if (settled && change !== undefined && tail <= target) {
        // What still changes after the tails have died out is rounding too.
        if (change <= NOISE * rounding || largest(settled.tails) <= Number.EPSILON)
          return {
            converged: true,
            truncation: tail,
            rounding: Math.max(rounding, change),
            isLimitedByRounding: true,
          };
        if (change <= tolerance)
          return { converged: true, truncation: Math.max(tail, change), isLimitedByRounding: false };
      }
      settled = tail <= target ? pass : undefined;
      const next = plans.flatMap((plan, k) => {
        if (settled) return [{ ...plan, degree: plan.degree + Math.max(8, plan.degree >> 2) }];
        return tails[k] > Math.max(target, ECHO * tail) ? refined(plan, problem) : [plan];
      });
      const isStuck = next.length === plans.length && entriesOf(next) === entriesOf(plans);
      if (isStuck || count === MOST_PASSES || entriesOf(next) > MOST_ENTRIES)
        return { converged: false, truncation: Math.max(tail, change ?? 0), isLimitedByRounding: false };
      plans = next;
      return undefined;
    });
    if (solution) return solution;
  }
}

function solveSpectrally(given: LineProblem, options: LineOptions, expansion: Expansion): LineSolution {
  const { order, elements, tolerance = 0 } = options;
  refuseIteration(options, `The ${expansion} equations are`);
  if (elements !== undefined)
    throw new LineRefusal(
      `The ${expansion} method has no elements; its size is set by its degree.`,
      'elements',
    );
  const problem = segmented(given, order === undefined ? DATA_DEGREE : DATA_DEGREE_IF_GIVEN);
  refuseIfFree(problem);
  return unlessSingular(problem, tolerance, (own, wanted) =>
    order === undefined ? solveAdaptively(own, wanted, expansion) : solveAtDegree(own, order, expansion),
  );
}

/** Olver and Townsend (2013), which is a full operator preconditioning (Mohr, Nakatsukasa and Urzúa-Torres 2021). */
export function solveByUltraspherical(problem: LineProblem, options: LineOptions = {}): LineSolution {
  return solveSpectrally(problem, options, 'ultraspherical');
}

/** Lanczos's (1938) tau method, whose condition number grows as the degree to the power 4K. */
export function solveByTau(problem: LineProblem, options: LineOptions = {}): LineSolution {
  return solveSpectrally(problem, options, 'tau');
}
