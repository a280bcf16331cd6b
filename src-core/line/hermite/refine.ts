/** The grid of a Hermite method: given by its number of elements, or refined until halving it changes too little. */
import { largest, range, sum } from '../../algebra/collections';
import { withResources, type Resources } from '../../algebra/resources';
import { pieceAt } from '../chebyshev/piecewise';
import {
  differenceOf,
  errorMeasure,
  NOISE,
  roundingOf,
  unlessSingular,
  type Derivatives,
} from '../direct/errors';
import { refuseIfFree } from '../direct/joints';
import { dataDegreeOf, segmented, tooIntricate, type Segment, type Segmented } from '../direct/segments';
import type { LineProblem } from '../problem';
import { LineRefusal } from '../refusal';
import type { LineOptions, LineSolution } from '../solution';
import type { Grid } from './cells';

/** A solve on one grid. */
interface GridSolution {
  result: Omit<LineSolution, 'condition' | 'rounding' | 'isLimitedByRounding'>;
  /** Samples of what rounding has left in the derivatives. */
  noise(): Derivatives[];
  /** Asked only of the last grid. */
  condition(): number;
}

export type GridSolver = (problem: Segmented, grid: Grid, resources: Resources) => GridSolution;

export const MOST_ELEMENTS = 32_768;
const [FIRST_ELEMENTS, DEGREE_PER_ELEMENT] = [4, 4];
const MOST_PASSES = 60;
/** A cell is halved if it changed by this share of the most that any did. */
const MARKED = 1 / 64;
/** Rounding under this is what any method leaves. */
const SPOILT = 1e-11;

function evenNodes({ from, to }: Segment, wanted: number, narrowest: number): number[] {
  const count = Math.max(1, Math.min(wanted, Math.floor((to - from) / narrowest)));
  return [...range(count).map((k) => from + ((to - from) * k) / count), to];
}

/** As even as the segments allow, each of which has at least one. */
export function evenGrid({ segments, unit, narrowest }: Segmented, elements: number): Grid {
  const before = (x: number): number => Math.round((elements * (x - segments[0].from)) / (2 * unit));
  return segments.map((segment) => evenNodes(segment, before(segment.to) - before(segment.from), narrowest));
}

/** Fine enough for the quadrature to see all of the data. */
function firstGrid({ segments, narrowest }: Segmented): Grid {
  return segments.map((segment) => {
    const wanted = Math.max(FIRST_ELEMENTS * segment.halfWidth, dataDegreeOf(segment) / DEGREE_PER_ELEMENT);
    return evenNodes(segment, Math.ceil(wanted), narrowest);
  });
}

const countOf = (grid: Grid): number => sum(grid.map(({ length }) => length - 1));

function halved(grid: Grid, narrowest: number, isMarked: (start: number) => boolean = () => true): Grid {
  return grid.map((nodes) =>
    nodes.flatMap((x, k) =>
      nodes[k + 1] - x > narrowest && isMarked(x) ? [x, (x + nodes[k + 1]) / 2] : [x],
    ),
  );
}

interface Change {
  /** By cell of the finer grid. */
  changes: number[];
  rounding: number;
  /** Of u alone, which meets rounding before its derivatives do. */
  roundingOfValue: number;
  isValueSettled: boolean;
}

function changeOf(fine: GridSolution, coarse: GridSolution, problem: Segmented): Change {
  const [{ derivatives }, noise] = [fine.result, fine.noise()];
  const [measure, difference] = [
    errorMeasure(derivatives, problem),
    differenceOf(derivatives, coarse.result.derivatives),
  ];
  const roundingOfValue = roundingOf(
    derivatives,
    noise.map(([value]) => [value]),
    problem,
  );
  return {
    changes: measure(difference),
    rounding: roundingOf(derivatives, noise, problem),
    roundingOfValue,
    isValueSettled: largest(measure([difference[0]])) <= NOISE * roundingOfValue,
  };
}

function solveAdaptively(problem: Segmented, tolerance: number, solver: GridSolver): LineSolution {
  const { narrowest } = problem;
  let grid = firstGrid(problem);
  if (2 * countOf(grid) > MOST_ELEMENTS) throw tooIntricate();
  const solveOn = (own: Grid): GridSolution => withResources((resources) => solver(problem, own, resources));
  let coarse = solveOn(grid);
  for (let pass = 1; ; pass++) {
    const finer = halved(grid, narrowest);
    const solution = withResources((resources): LineSolution | undefined => {
      const fine = solver(problem, finer, resources);
      const { changes, rounding, roundingOfValue, isValueSettled } = changeOf(fine, coarse, problem);
      const truncation = largest(changes);
      // Once rounding spoils u itself, better derivatives are not worth more of it.
      const isLimitedByRounding =
        truncation <= NOISE * rounding || (isValueSettled && roundingOfValue > Math.max(tolerance, SPOILT));
      const [least, { breaks }] = [
        Math.max(MARKED * truncation, tolerance / 2),
        coarse.result.derivatives[0],
      ];
      const starts = fine.result.derivatives[0].breaks.filter((_, k) => changes[k] >= least);
      const marked = new Set(starts.map((x) => breaks[pieceAt(breaks, x)]));
      const next = halved(grid, narrowest, (start) => marked.has(start));
      const [isDone, count] = [isLimitedByRounding || truncation <= tolerance, countOf(next)];
      if (isDone || pass === MOST_PASSES || count === countOf(grid) || 2 * count > MOST_ELEMENTS)
        return {
          ...fine.result,
          condition: fine.condition(),
          converged: isDone && fine.result.converged,
          rounding,
          truncation,
          isLimitedByRounding,
        };
      [grid, coarse] = [next, count === countOf(finer) ? fine : solveOn(next)];
      return undefined;
    });
    if (solution) return solution;
  }
}

/** Half as many elements bound the error of the grid, and tell whether rounding has taken over. */
function solveOnGiven(problem: Segmented, elements: number, solver: GridSolver): LineSolution {
  if (!Number.isInteger(elements) || elements < 1 || elements > MOST_ELEMENTS)
    throw new LineRefusal(
      `The number of elements must be a whole number from 1 to ${MOST_ELEMENTS}.`,
      'elements',
    );
  const grid = evenGrid(problem, elements);
  // A segment of one cell cannot have fewer, so the check is then a finer grid.
  const other = grid.every(({ length }) => length > 2)
    ? grid.map((nodes) => nodes.filter((_, k) => k % 2 === 0 || k === nodes.length - 1))
    : halved(grid, problem.narrowest);
  return withResources((resources) => {
    const solved = solver(problem, grid, resources);
    const { changes, rounding, isValueSettled } = changeOf(
      solved,
      solver(problem, other, resources),
      problem,
    );
    return {
      ...solved.result,
      condition: solved.condition(),
      rounding,
      truncation: largest(changes),
      isLimitedByRounding: isValueSettled,
    };
  });
}

/** @param isIllConditioned whether much rounding is the method's own fault, and no sign of a singular problem */
export function solveOnGrids(
  given: LineProblem,
  options: LineOptions,
  solver: GridSolver,
  isIllConditioned = false,
): LineSolution {
  const { order, elements, tolerance = 0 } = options;
  if (given.halfOrder !== 2)
    throw new LineRefusal('Hermite elements are for problems of the fourth order, such as beams.');
  if (order !== undefined)
    throw new LineRefusal(
      'Hermite elements are cubic; their size is set by the number of elements.',
      'order',
    );
  const problem = segmented(given);
  refuseIfFree(problem);
  const solve = (own: Segmented, wanted: number): LineSolution =>
    elements === undefined ? solveAdaptively(own, wanted, solver) : solveOnGiven(own, elements, solver);
  return isIllConditioned ? solve(problem, tolerance) : unlessSingular(problem, tolerance, solve);
}
