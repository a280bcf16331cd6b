/**
 * Cells and regions of boundary elements add their energies to one system. It is solved for the sources with all
 * terminals at 0, and for each terminal at 1; the rest is a small circuit. Nonlinear media repeat that at each of
 * Newton's steps.
 */
import { Matrix, solve as solveDense } from 'ml-matrix';
import { sum } from '../../algebra/collections';
import { IndefiniteError, withResources, type Resources } from '../../algebra/resources';
import { addScaled, inner } from '../../algebra/vectors';
import { byNewton, type Linear } from '../../coupling/nonlinear';
import { superposed, type CoupledProblem, type Iteration, type State } from '../../coupling/problem';
import { InputError } from '../../project/errors';
import { assembleVolume, type Volume } from '../../volume/assemble';
import { towardsSecant } from '../../volume/medium';
import type { SolveOptions } from '../physics';
import type { Discretisation } from './discretise';
import { liftingsOf } from './domains';
import { contributorsOf, coupledProblem, linearSolver, surfaceDensities, surfaceLoad } from './linear-solver';
import { potentialOf, surfaceDofs, type Potential } from './potential';
import type { Impression, ScalarProblem } from './problem';
import { warmStart } from './warm-start';

/** Fluxes and energies are in the solver's units. */
export interface Solution extends Omit<Iteration, 'states'> {
  state: State;
  potential: Potential;
  impression?: Impression;
  /** By terminal. */
  voltages: number[];
  charges: number[];
  /** By facet of the solved mesh, then node: the unknown, and so the place of a given value's reaction. */
  facetDofs?: Int32Array;
  /** Between terminals, with u∞ floating. */
  capacitance: number[][];
  /** ∫ fu over the cells. */
  sourceWork: number;
  /** Of Newton's method: at its start, and after each step. */
  residuals?: number[];
  /** The potential with one terminal at 1, the others at 0, and no sources. */
  unitPotentials(): Potential[];
}

/** The weight of each load case, such that the terminals without a voltage carry their charges. */
function weightsFor(
  states: State[],
  sources: number,
  voltages: (number | undefined)[],
  charges: number[],
): number[] {
  const weights = [sources, ...voltages.map((voltage) => voltage ?? 0)];
  const floating = [...voltages.keys()].filter((terminal) => voltages[terminal] === undefined);
  if (!floating.length) return weights;
  const matrix = new Matrix(floating.map((i) => floating.map((j) => states[j + 1].reactions[i])));
  const missing = floating.map(
    (i) => charges[i] - sum(states.map(({ reactions }, k) => weights[k] * reactions[i])),
  );
  solveDense(matrix, Matrix.columnVector(missing))
    .to1DArray()
    .forEach((voltage, k) => (weights[floating[k] + 1] = voltage));
  return weights;
}

/** In the plane, with nothing to take up a net flux, the solution would grow without bound. */
export function checkBalance(problem: ScalarProblem, loads: Float64Array[]): void {
  const { infinity, terminals } = problem.wiring;
  if (infinity === undefined || terminals[infinity].voltage === undefined) return;
  const [charges, spread] = [terminals.map(({ charge }) => charge), loads.flatMap((load) => [...load])];
  // A source is only known to the accuracy of the mesh.
  const net = sum(charges) + sum(spread);
  if (Math.abs(net) > 1e-9 * sum(charges.map(Math.abs)) + 5e-3 * sum(spread.map(Math.abs)))
    problem.refuseImbalance(net);
}

/** Names the setting that can make a sound problem indefinite. */
function explained({ method }: ScalarProblem, error: unknown): unknown {
  const mayBeWeak =
    method.dgForm === 'interior-penalty' || (method.gluing === 'three-field' && method.penalty !== undefined);
  if (!(error instanceof IndefiniteError) || !mayBeWeak) return error;
  return new InputError(
    'method.penalty',
    'is too small for these cells, whose matrix is then not positive definite; give a larger one',
  );
}

/** One step of the symmetric form gives its accuracy to the indirect form's solution (Ganesh and Steinbach 1999). */
function withoutIndirect(coupled: CoupledProblem): CoupledProblem {
  return {
    ...coupled,
    subdomains: coupled.subdomains.map((own) =>
      own.coupling === 'indirect' ? { ...own, coupling: 'symmetric' } : own,
    ),
  };
}

/** With `about`, another solution on the same spaces, the laws are taken there, and the problem is linear. */
export function solveProblem(
  problem: ScalarProblem,
  discretisation: Discretisation,
  options: SolveOptions,
  about?: Solution,
): Solution {
  const [{ regions, wiring }, { unknowns, macro }] = [problem, discretisation];
  const { terminals, infinity } = wiring;
  const [voltages, charges] = [
    terminals.map(({ voltage }) => voltage),
    terminals.map(({ charge }) => charge),
  ];
  options.onProgress('assembling', 0);
  const impression = problem.impress?.(discretisation.layout.mesh, problem.method.order);
  const [liftings, onSurfaces] = [
    liftingsOf(problem, discretisation, impression),
    surfaceLoad(problem, discretisation, impression),
  ];
  let inCells: Float64Array | undefined;
  const earlier = about ? undefined : problem.earlier?.();
  const assemble = (resources: Resources, state?: Float64Array, caution = 0): Volume => {
    const media = new Map([...regions].map(([region, medium]) => [region, towardsSecant(medium, caution)]));
    const guess = earlier && !state ? warmStart(problem, discretisation.layout.mesh, earlier) : undefined;
    const volume = assembleVolume(
      contributorsOf(discretisation),
      unknowns,
      (region) => media.get(region),
      resources,
      guess ? new Float64Array(unknowns.size) : state,
      { own: impression?.cells, ofState: guess ?? (about ? about.impression : impression)?.cells },
    );
    if (!inCells) checkBalance(problem, [(inCells = volume.load), onSurfaces]);
    return volume;
  };
  const solverOf = (coupled: CoupledProblem, lasting: Resources) => {
    const solver = linearSolver(problem, discretisation, coupled, options, lasting);
    return (volume: Volume, resources: Resources): Linear => {
      const iteration = solver({ ...volume, load: addScaled(volume.load.slice(), 1, onSurfaces) }, resources);
      iteration.states.forEach((own, loadCase) =>
        own.fluxes.push(...(macro?.vectorsOf(unknowns, own.unknowns, !loadCase) ?? [])),
      );
      const weights = iteration.diverged
        ? iteration.states.map(() => 0)
        : weightsFor(iteration.states, 1, voltages, charges);
      return { ...iteration, state: superposed(iteration.states, weights) };
    };
  };
  const isLinear =
    about || (discretisation.surfaceLaws.isLinear && ![...regions.values()].some(({ law }) => law));
  const solveAll = (lasting: Resources): Linear & Pick<Solution, 'residuals'> => {
    if (macro) {
      const densityOn = surfaceDensities(problem, discretisation, impression);
      addScaled(onSurfaces, 1, macro.build(unknowns, { liftings, densityOn }, options, lasting));
    }
    const coupled = coupledProblem(problem, discretisation, options.tolerance, liftings);
    const solveAt = (own: CoupledProblem, state?: State): Linear =>
      solverOf(own, lasting)(assemble(lasting, state?.unknowns), lasting);
    const corrected = problem.method.steklov === 'indirect-corrected' ? withoutIndirect(coupled) : undefined;
    if (isLinear) return solveAt(corrected ?? coupled, about?.state);
    const found = withResources((resources) =>
      byNewton(assemble, solverOf(coupled, resources), {
        fixed: unknowns.fixed.length,
        tolerance: options.tolerance / 10,
        isConvex:
          discretisation.surfaceLaws.isLinear && ![...regions.values()].some(({ law }) => law?.usesValue),
        isWarm: !!earlier,
        onStep: options.onStep,
      }),
    );
    if (!corrected || !found.converged) return found;
    return { ...solveAt(corrected, found.state), residuals: [...found.residuals, found.residuals.at(-1)!] };
  };
  let solved: ReturnType<typeof solveAll>;
  try {
    solved = withResources(solveAll);
  } catch (error) {
    throw explained(problem, error);
  }
  const { states, ...outcome } = solved;
  // Whatever is read from a solution that diverged is not a number.
  const state = outcome.diverged ? superposed([solved.state], [NaN]) : solved.state;
  const driven = outcome.diverged ? [] : [...terminals.keys()].filter((terminal) => terminal !== infinity);
  const unitWeights = driven.map((own) =>
    weightsFor(
      states,
      0,
      terminals.map((_, k) => (k === infinity ? undefined : Number(k === own))),
      charges.map(() => 0),
    ),
  );
  return {
    ...outcome,
    state,
    impression,
    potential: potentialOf(problem, discretisation, state, { liftings, shifts: impression?.cells }),
    voltages: [...state.unknowns.subarray(0, terminals.length)],
    charges: [...state.reactions.subarray(0, terminals.length)],
    facetDofs: surfaceDofs(discretisation),
    capacitance: driven.map((i) =>
      unitWeights.map((own) => sum(states.map(({ reactions }, k) => own[k] * reactions[i]))),
    ),
    sourceWork: inner(inCells!, state.unknowns),
    unitPotentials: () =>
      unitWeights
        .filter((_, k) => !terminals[driven[k]].grounded)
        .map((own) => potentialOf(problem, discretisation, superposed(states, own))),
  };
}
