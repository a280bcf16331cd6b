import { withResources } from '../../../algebra/resources';
import { addScaled } from '../../../algebra/vectors';
import { ZERO } from '../../../geometry/vec3';
import type { Residuals } from '../../physics';
import type { Discretisation } from '../discretise';
import { fieldOf } from '../field-of';
import type { Potential } from '../potential';
import type { Impression, ScalarProblem } from '../problem';
import { balanceResiduals } from './balance';
import { traceResiduals } from './traces';

function withoutSources(problem: ScalarProblem): ScalarProblem {
  return {
    ...problem,
    regions: new Map([...problem.regions].map(([region, own]) => [region, { ...own, source: undefined }])),
    applied: { offset: 0, gradient: ZERO },
    wiring: { ...problem.wiring, dataOn: undefined },
  };
}

/** Of the solution, and then of each of the terminals' unit potentials. */
export function residualsOf(
  problem: ScalarProblem,
  discretisation: Discretisation,
  solution: { potential: Potential; impression?: Impression },
  units: Potential[],
  tolerance: number,
): Residuals[] {
  return [solution.potential, ...units].map((potential, isUnit) =>
    withResources(({ own }) => {
      const stated = isUnit ? withoutSources(problem) : problem;
      const spaces = isUnit ? { ...discretisation, domains: [] } : discretisation;
      const data = { potential, voltages: [], currents: isUnit ? undefined : solution.impression?.currents };
      const field = own(fieldOf(stated, spaces, data, tolerance));
      const { cells, facets } = balanceResiduals(stated, field);
      return { cells, facets: addScaled(facets, 1, traceResiduals(stated, field)) };
    }),
  );
}
