/** A steady solve on one mesh. */
import { largest } from '../../algebra/collections';
import { addScaled } from '../../algebra/vectors';
import { InputError } from '../../project/errors';
import { checkBalance } from '../scalar/solve';
import type { Equations } from './equations';
import { leaving, type Moment } from './moment';
import { solveEquations, type Effort } from './newton';

/** A unit of source in all bodies raises u by about one over the diffusion. By this much more, nothing holds it. */
const ADRIFT = 1e9;

/** Reactions may only turn species into each other, and an outlet may lie beyond a part's reach. Their Jacobian tells. */
function checkDetermined(equations: Equations, values: Float64Array[]): void {
  const { terms, space } = equations;
  const load = space.load(() => () => 1);
  const { system, solver } = equations.latest(values);
  const { solution } = solver.solve(system, equations.gathered(terms.map(() => load)), 1e-3);
  const adrift = terms.find(({ problem }, s) => {
    const [point] = space.nodePoints().filter(Boolean);
    const own = problem.regions.get(space.regionOf[space.nodePoints().indexOf(point)])!.coefficient(point);
    const response = largest(solution.subarray(s * space.size, (s + 1) * space.size).map(Math.abs));
    return !(response * (typeof own === 'number' ? own : own[0][0]) < ADRIFT);
  });
  if (adrift)
    throw new InputError(
      'physics.species',
      `the steady amount of "${adrift.stated.species.name}" is not determined: nothing takes it out of the model. Give it a value on a surface, an outlet or a decay, or make the study transient.`,
    );
}

export function solveSteady(equations: Equations): Effort & { moments: Moment[]; converged: boolean } {
  const { terms, space, exterior, options } = equations;
  const data = terms.map((own) => own.data());
  terms.forEach(({ problem }, s) => {
    checkBalance(problem, [addScaled(data[s].sources.slice(), 1, data[s].supplies)]);
  });
  options.onProgress('solving', 0.5);
  const guess = terms.map(({ problem }) =>
    new Float64Array(space.dofOf.length).fill(equations.isLinear ? 0 : (problem.wiring.typicalValue ?? 0)),
  );
  const { values, ledgers, converged, refusal, iterations, residuals, newtonSteps } = solveEquations(
    equations,
    data,
    guess,
  );
  if (terms.some(({ stated, surfaces }) => stated.species.rate?.uses.size && !surfaces.held.includes(1)))
    checkDetermined(equations, values);
  if (!converged && refusal) throw refusal;
  const moments = terms.map((own, s) => ({
    values: values[s],
    outside: exterior?.outside(values[s]),
    ledger: ledgers[s],
    balance: { produced: ledgers[s].produced, left: leaving(own, ledgers[s]) },
  }));
  return { moments, converged, iterations, residuals, newtonSteps };
}
