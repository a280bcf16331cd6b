/** A steady solve on one mesh. */
import { largest, smallest } from '../../algebra/collections';
import { InputError, quoted } from '../../project/errors';
import { typicalCoefficients } from '../scalar/anchors';
import { checkBalance } from '../scalar/solve';
import type { Equations } from './equations';
import { leaving, type Moment } from './moment';
import { solveEquations, type Effort } from './newton';

/** A unit of source in all bodies raises u by about one over the diffusion. By this much more, nothing holds it. */
const ADRIFT = 1e9;

/** Reactions may only turn species into each other, and an outlet may lie beyond a part's reach. Their Jacobian tells. */
function checkDetermined(equations: Equations, values: Float64Array[], isSolved: boolean): void {
  const { terms, space } = equations;
  const load = space.load(() => () => 1);
  const { system, solver } = equations.linearised(values);
  const { solution, converged, isSingular } = solver.solve(
    system,
    equations.gathered(terms.map(() => load)),
    1e-3,
  );
  const adrift = terms.find(({ problem, stated, surfaces }, s) => {
    if (isSingular || (isSolved && !converged)) return stated.species.rate && !surfaces.held.includes(1);
    const response = largest(solution.subarray(s * space.size, (s + 1) * space.size).map(Math.abs));
    return !(response * smallest(typicalCoefficients(problem, space.mesh).values()) < ADRIFT);
  });
  if (!adrift) return;
  const hint = isSolved || equations.isLinear ? '' : ' If its rate does, try another "firstGuess".';
  throw new InputError(
    'physics.species',
    `the steady amount of ${quoted(adrift.stated.species.name)} is not determined: nothing takes it out of the model. Give it a value on a surface, an outlet or a decay, or make the study transient.${hint}`,
  );
}

export function solveSteady(equations: Equations): Effort & { moments: Moment[]; converged: boolean } {
  const { terms, space, exterior, options } = equations;
  const data = terms.map((own) => own.data());
  options.onProgress('solving', 0.5);
  const guess = terms.map(({ problem }) =>
    new Float64Array(space.dofOf.length).fill(equations.isLinear ? 0 : (problem.wiring.typicalValue ?? 0)),
  );
  terms.forEach(({ problem, stated }, s) => {
    const { rate } = stated.species;
    // A rate that depends on no species is a source like any other.
    const reacted = rate && !rate.uses.size ? equations.reactions.produced(guess)[s]! : new Float64Array();
    checkBalance(problem, [data[s].sources, data[s].supplies, reacted]);
  });
  const { values, ledgers, converged, refusal, iterations, residuals, newtonSteps } = solveEquations(
    equations,
    data,
    guess,
  );
  if (terms.some(({ stated, surfaces }) => stated.species.rate?.uses.size && !surfaces.held.includes(1)))
    checkDetermined(equations, values, converged);
  if (!converged && refusal) throw refusal;
  const moments = terms.map((own, s) => ({
    values: values[s],
    outside: exterior?.outside(values[s]),
    ledger: ledgers[s],
    balance: { produced: ledgers[s].produced, left: leaving(own, ledgers[s]) },
  }));
  return { moments, converged, iterations, residuals, newtonSteps };
}
