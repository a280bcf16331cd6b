/** The Hermite methods for problems of the fourth order. */
import { gmres, solveTogether } from '../../algebra/krylov';
import { oneByOne } from '../../algebra/operator';
import { addScaled, inner } from '../../algebra/vectors';
import { conditionEstimate, Equations, type Mapping } from '../direct/equations';
import { refuseIteration } from '../direct/errors';
import { withLeadingPartHeld } from '../direct/joints';
import type { Segmented } from '../direct/segments';
import type { LineProblem } from '../problem';
import { LineRefusal } from '../refusal';
import type { LineOptions, LineSolution } from '../solution';
import { IntegratedElements, type HermiteEnds } from './integrated';
import { solveOnGrids, type GridSolver } from './refine';
import { standardDerivatives, standardEquations } from './standard';

export interface HermiteOptions extends LineOptions {
  ends?: HermiteEnds;
}

const DIRECT = { solver: 'direct', iterations: 0, residuals: [], converged: true } as const;
/** By which GMRES lowers its own residual. */
const REDUCTION = 1e-13;
const [RESTART, MOST_ITERATIONS] = [200, 1000];

export function solveByIntegratedHermite(given: LineProblem, options: HermiteOptions = {}): LineSolution {
  refuseIteration(options, 'Integrated Hermite elements are');
  return solveOnGrids(given, options, (problem, grid, resources) => {
    const elements = new IntegratedElements(problem, grid, options.ends ?? 'free');
    const equations = new Equations(elements.forms, resources);
    const x = equations.solve();
    return {
      result: { ...DIRECT, derivatives: elements.derivativesOf(x), unknowns: elements.loads.length },
      noise: () => equations.errorsOf(x).map((error) => elements.derivativesOf(error)),
      condition() {
        const { matrix, inverse } = elements.reduced(equations, resources);
        return conditionEstimate(matrix, inverse, elements.loads.length);
      },
    };
  });
}

const directly: GridSolver = (problem, grid, resources) => {
  const equations = new Equations(standardEquations(problem, grid).forms, resources);
  const x = equations.solve();
  return {
    result: { ...DIRECT, derivatives: standardDerivatives(problem, grid, x), unknowns: equations.size },
    noise: () => equations.errorsOf(x, true).map((error) => standardDerivatives(problem, grid, error)),
    condition: () => conditionEstimate(equations, equations.inverse, equations.size),
  };
};

function leadingPartOf(problem: Segmented): Segmented {
  return { ...problem, segments: problem.segments.map((own) => ({ ...own, terms: own.terms.slice(0, 1) })) };
}

/** A⁻¹B. */
const quotientOf = (a: Equations, b: Equations): Mapping => ({
  apply: (x) => a.inverse.apply(b.apply(x)),
  applyTransposed: (x) => b.applyTransposed(a.inverse.applyTransposed(x)),
});

/**
 * GMRES on P⁻¹A, with P the matrix of the leading part. That cures the condition number and not the error, which was
 * made when A was rounded.
 */
const iteratively: GridSolver = (problem, grid, resources) => {
  const { forms, scales } = standardEquations(problem, grid);
  const equations = new Equations(forms, resources);
  const leading = new Equations(
    standardEquations(withLeadingPartHeld(leadingPartOf(problem)), grid, scales).forms,
    resources,
  );
  const [matrix, rhs] = [quotientOf(leading, equations), leading.inverse.apply(equations.rhs)];
  const lengthOf = (vector: Float64Array): number => Math.sqrt(inner(vector, vector));
  const residuals: number[] = [];
  // The true residual stalls at the rounding of a product, which shows as a lack of linearity.
  const floorAt = (x: Float64Array): number =>
    lengthOf(addScaled(matrix.apply(x.map((value) => 3 * value)), -3, matrix.apply(x)));
  const [{ solution: x, iterations, converged }] = solveTogether(
    [
      gmres(rhs, {
        target: (first, solution) => Math.max(REDUCTION * first, 10 * floorAt(solution)),
        maxIterations: MOST_ITERATIONS,
        restart: RESTART,
        onResidual: (share) => residuals.push(share),
      }),
    ],
    { matrix: oneByOne(matrix.apply), preconditioner: oneByOne((vector) => vector.slice()) },
  );
  return {
    result: {
      derivatives: standardDerivatives(problem, grid, x),
      unknowns: equations.size,
      solver: 'gmres',
      iterations,
      residuals: iterations ? residuals : [],
      converged,
    },
    noise: () => equations.errorsOf(x, true).map((error) => standardDerivatives(problem, grid, error)),
    condition: () => conditionEstimate(matrix, quotientOf(equations, leading), equations.size),
  };
};

/** The baseline: solved directly, or by GMRES with a matrix as its preconditioner. */
export function solveByHermite(problem: LineProblem, options: LineOptions = {}): LineSolution {
  const { solver = 'direct' } = options;
  if (solver === 'gmres') return solveOnGrids(problem, options, iteratively, true);
  if (solver !== 'direct')
    throw new LineRefusal('Standard Hermite elements are solved directly, or by "gmres".', 'solver');
  return solveOnGrids(problem, options, directly, true);
}
