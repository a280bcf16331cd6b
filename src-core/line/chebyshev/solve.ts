/** Krylov methods on adaptive piecewise Chebyshev functions (Gilles and Townsend 2019). No matrix is formed. */
import { reducingBy } from '../../algebra/krylov';
import type { LineProblem } from '../problem';
import { LineRefusal } from '../refusal';
import type { LineOptions, LineSolution } from '../solution';
import { fittedForm, isPlainlyDefinite, isSymmetric } from './form';
import { IntegratedProblem, STATES } from './integrated';
import { largestGain, leastGain, solverFor, type KrylovSolver } from './iteration';
import { Refinement, limitsOf, type Gains, type Progress } from './refinement';
import { solveUnpreconditioned } from './unpreconditioned';

export interface ChebyshevOptions extends LineOptions {
  /**
   * "integration" is the paper's, under which the steps grow as the root of the leading coefficient's contrast.
   * "leading", the default, also divides by that coefficient. "none" is a baseline, and needs an `order`.
   */
  preconditioner?: 'leading' | 'integration' | 'none';
  maxIterations?: number;
  /** After how many steps GMRES starts afresh. */
  restart?: number;
}

function checkOptions({ order, elements, tolerance, preconditioner }: ChebyshevOptions): void {
  if (elements !== undefined)
    throw new LineRefusal('Chebyshev functions have no elements: they find their own pieces.', 'elements');
  if (order !== undefined && preconditioner !== 'none')
    throw new LineRefusal(
      'Chebyshev functions find their own degree, unless the preconditioner is "none".',
      'order',
    );
  if (tolerance !== undefined && !(tolerance >= 0 && tolerance < 1))
    throw new LineRefusal('The tolerance must be between 0 and 1.', 'tolerance');
}

function gainsOf(problem: IntegratedProblem, solver: KrylovSolver, isDefinite: boolean): Gains {
  const { form, held, weight } = problem;
  const largest = largestGain(problem);
  if (isDefinite && !held.holds.some(({ isStandIn }) => isStandIn)) {
    // The energy is then at least that of the leading term and the springs.
    const least = form.compliance ? 1 : form.leading.extrema().min.value / weight.at(form.breaks[0]);
    return { largest, least: Math.min(least, largest), isKnown: true };
  }
  const least = leastGain(solver, problem, largest, (probing) => limitsOf(problem, probing));
  return { largest, least: least ?? Math.min(largest, 1), isKnown: least !== undefined };
}

export function solveByChebyshev(given: LineProblem, options: ChebyshevOptions = {}): LineSolution {
  checkOptions(options);
  const { preconditioner, tolerance = 0, order } = options;
  const form = fittedForm(given, preconditioner !== 'integration');
  const isDefinite = isPlainlyDefinite(form);
  const solver = solverFor(options.solver, isSymmetric(form), isDefinite);
  const problem = new IntegratedProblem(form);
  const gains = gainsOf(problem, solver, isDefinite);
  const refinement = new Refinement(problem, solver, gains);
  const usual = limitsOf(problem, solver);
  const limits = {
    maxIterations: options.maxIterations ?? usual.maxIterations,
    restart: options.restart ?? usual.restart,
  };

  const solutionOf = (progress: Progress): LineSolution => {
    const { state, iterations, residuals, converged, isStalled } = progress;
    const { rounding, truncation } = refinement.errorsOf(progress);
    return {
      derivatives: problem.derivatives(state, 2 * form.halfOrder - 1),
      unknowns: state.field.size,
      condition: gains.largest / gains.least,
      solver,
      iterations,
      residuals,
      converged: converged && gains.isKnown,
      rounding,
      truncation,
      isLimitedByRounding: isStalled || rounding > truncation,
    };
  };
  if (preconditioner !== 'none') return solutionOf(refinement.solved(tolerance, limits));

  const [state, residuals] = [problem.start(), [] as number[]];
  const { solution, condition, unknowns, ...counts } = solveUnpreconditioned(problem, state, order, solver, {
    ...reducingBy(Math.max(tolerance, 1e-12)),
    ...limits,
    onResidual: (share) => residuals.push(residuals.length ? share : 1),
  });
  STATES.addScaled(state, 1, solution);
  return { ...solutionOf({ ...counts, state, residuals, isStalled: false }), condition, unknowns };
}
