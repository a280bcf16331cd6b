/** Uzawa's iteration on a fixed mesh, in place of Newton's method. */
import { withResources } from '../../../algebra/resources';
import { inner } from '../../../algebra/vectors';
import { superposed } from '../../../coupling/problem';
import { iterate } from '../../../coupling/uzawa/iteration';
import type { SolveOptions } from '../../physics';
import type { Discretisation } from '../discretise';
import { uzawaTolerance } from '../linear-solver';
import type { ScalarProblem } from '../problem';
import { checkBalance, type Solution } from '../solve';
import { innerProductOf } from './inner-product';
import { UzawaLevel } from './level';

/** Conductors need a load case each, which `solveProblem` gives to the same iteration; their media are linear. */
export const hasOneLoadCase = ({ wiring }: ScalarProblem): boolean =>
  wiring.terminals.every((_, terminal) => terminal === wiring.infinity);

export function solveByUzawa(
  problem: ScalarProblem,
  discretisation: Discretisation,
  options: SolveOptions,
): Solution & { updates: number[] } {
  return withResources(({ own }) => {
    options.onProgress('assembling', 0);
    const innerProduct = innerProductOf(problem, discretisation.layout.mesh);
    const level = own(new UzawaLevel(problem, discretisation, innerProduct, options.tolerance));
    const sources = level.sources();
    checkBalance(problem, [sources, level.onSurfaces]);
    const α = level.stepSize();
    options.onProgress('solving', 0.3);
    const run = iterate(level.system, level, α, uzawaTolerance(options));
    // Whatever is read from a solution that diverged is not a number.
    const state = run.diverged ? superposed([run.state], [NaN]) : run.state;
    return {
      ...run,
      state,
      impression: level.impression,
      potential: level.potentialOf(state),
      voltages: [...state.unknowns.subarray(0, discretisation.unknowns.terminals)],
      charges: [...state.reactions],
      capacitance: [],
      sourceWork: inner(sources, state.unknowns),
      unitPotentials: () => [],
    };
  });
}
