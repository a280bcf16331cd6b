/**
 * −div(ε∇u) = ρ/ε₀. Finite elements and each region of boundary elements add their energy to one system in the
 * potential. It is solved for the sources with all terminals at 0 V, and for each terminal at 1 V; the rest is a
 * small circuit.
 */
import { Matrix, solve as solveDense } from 'ml-matrix';
import { sum } from '../../algebra/collections';
import { withResources, type Resources } from '../../algebra/resources';
import { addScaled, inner } from '../../algebra/vectors';
import { Calderon } from '../../boundary/calderon';
import { nodeOrder } from '../../boundary/panels';
import type { CauchyData } from '../../boundary/potentials';
import { hasPairing } from '../../boundary/preconditioners/pairings';
import { solveDirectly } from '../../coupling/direct';
import { solveIteratively, type Iteration } from '../../coupling/iterative';
import type { CoupledProblem, State, Subdomain } from '../../coupling/problem';
import { dot, norm, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { cuttingPlanes } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import { gathered, type BrokenFunction } from '../../spaces/broken-function';
import { nodeCount } from '../../spaces/lagrange';
import { assembleDiffusion, type Medium } from '../../volume/diffusion';
import type { SolveOptions } from '../physics';
import type { Discretisation, Domain } from './discretise';
import { checkPairing } from './method';
import { coulombs, type Problem } from './problem';
import { evenCopiesOf } from './symmetry';

/** A potential everywhere, in volts. Fluxes are per unit of the solver's length. */
export interface Potential extends CauchyData {
  cells: BrokenFunction;
  atInfinity: number;
}

/** Charges and energy are in the solver's units. */
export interface Solution extends Omit<Iteration, 'states'> {
  potential: Potential;
  /** By terminal. */
  voltages: number[];
  charges: number[];
  /** Between terminals, with u∞ floating. */
  capacitance: number[][];
  /** ∫ ρu. */
  sourceWork: number;
  /** The potential with one conductor's terminal at 1 V, the others at 0 V, and no sources. */
  unitPotentials(): Potential[];
}

function superposed(states: State[], weights: readonly number[]): State {
  const total = (part: (state: State) => Float64Array): Float64Array =>
    states.reduce(
      (result, state, k) => addScaled(result, weights[k], part(state)),
      new Float64Array(part(states[0]).length) as Float64Array,
    );
  return {
    unknowns: total((state) => state.unknowns),
    reactions: total((state) => state.reactions),
    fluxes: states[0].fluxes.map((_, k) => total((state) => state.fluxes[k])),
  };
}

function potentialOf(
  { wiring, method }: Problem,
  mesh: Mesh,
  { space, domains }: Discretisation,
  { unknowns, fluxes }: State,
): Potential {
  const degree = method.boundaryOrder ?? 0;
  const count = nodeCount(mesh.dimension, degree);
  const [back, front] = [0, 1].map(() => ({ degree, values: new Float64Array(count * mesh.facets.length) }));
  const flux = { back, front };
  domains.forEach((domain, index) =>
    domain.panels.forEach((panel, k) =>
      nodeOrder(panel, degree).forEach(
        (node, local) =>
          (flux[panel.side].values[panel.facet * count + node] =
            fluxes[index][domain.flux.dofs[k * count + local]]),
      ),
    ),
  );
  const [trace, cells] = [space.facetDofs, space.cellDofs].map((dofs) =>
    gathered(space.degree, dofs, unknowns),
  );
  return { trace, cells, flux, atInfinity: wiring.infinity === undefined ? 0 : unknowns[wiring.infinity] };
}

function subdomainOf(problem: Problem, mesh: Mesh, domain: Domain, tolerance: number): Subdomain {
  const { panels, flux, trace, dofs, permittivity, infinity } = domain;
  const { offset, gradient } = problem.applied;
  const isExterior = domain.region === BACKGROUND;
  checkPairing(problem.method, () => hasPairing(panels, flux));
  const geometry = { ...mesh, mirrors: isExterior ? cuttingPlanes(problem.scene) : [] };
  const incident = norm(gradient)
    ? { value: (point: Vec3) => offset + dot(gradient, point), gradient: () => gradient }
    : undefined;
  return {
    operators: new Calderon(geometry, panels, flux, trace, tolerance),
    coefficient: permittivity,
    dofs,
    far: isExterior ? { infinity, incident } : undefined,
    coupling: isExterior ? problem.method.exterior! : 'symmetric',
  };
}

function coupledProblem(
  problem: Problem,
  mesh: Mesh,
  { space, domains }: Discretisation,
  tolerance: number,
  resources: Resources,
): CoupledProblem {
  const subdomains = domains.map((domain) => subdomainOf(problem, mesh, domain, tolerance));
  const mediumOf = (region: number): Medium => problem.regions.get(region)!;
  const { matrix, load } = mesh.cells.length
    ? assembleDiffusion(mesh, space, mediumOf, resources)
    : { matrix: undefined, load: new Float64Array(space.size) };
  return { mesh, space, mediumOf, stiffness: matrix, load, subdomains };
}

/** Also gives the load of the volume charge. */
function loadCases(
  problem: Problem,
  mesh: Mesh,
  discretisation: Discretisation,
  options: SolveOptions,
): Iteration & { volumeLoad: Float64Array } {
  return withResources((resources) => {
    options.onProgress('assembling', 0);
    const coupled = coupledProblem(problem, mesh, discretisation, options.tolerance, resources);
    const { preconditioner = 'lumped', sweeps } = problem.method;
    const iteration =
      options.solver === 'krylov'
        ? solveIteratively(coupled, resources, { ...options, preconditioner, sweeps })
        : { states: solveDirectly(coupled, resources, options), iterations: 0, converged: true };
    return { ...iteration, volumeLoad: coupled.load };
  });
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

/** In the plane, with nothing to take up a net charge, the potential would grow without bound. */
function checkNeutral(problem: Problem, charges: number[], volumeLoad: Float64Array): void {
  const { infinity, terminals } = problem.wiring;
  if (infinity === undefined || terminals[infinity].voltage === undefined) return;
  const net = sum(charges) + sum(volumeLoad);
  // A volume charge is only known to the accuracy of the mesh.
  if (Math.abs(net) > 1e-9 * sum(charges.map(Math.abs)) + 5e-3 * sum(volumeLoad.map(Math.abs))) {
    const amount = formatShort(net * coulombs(problem) * evenCopiesOf(problem.scene), 3);
    throw new InputError(
      'physics.conditions',
      `in the plane all free charge must sum to zero, but it sums to ${amount} C/m. Balance it, hold a conductor at a voltage, or add a ground plane.`,
    );
  }
}

export function solveProblem(
  problem: Problem,
  mesh: Mesh,
  discretisation: Discretisation,
  options: SolveOptions,
): Solution {
  const { terminals, infinity } = problem.wiring;
  const { states, volumeLoad, iterations, converged } = loadCases(problem, mesh, discretisation, options);
  const given = terminals.map(({ charge }) => charge / coulombs(problem));
  checkNeutral(problem, given, volumeLoad);
  const weights = weightsFor(
    states,
    1,
    terminals.map(({ voltage }) => voltage),
    given,
  );
  const actual = superposed(states, weights);
  const driven = [...terminals.keys()].filter((terminal) => terminal !== infinity);
  const unitWeights = driven.map((own) =>
    weightsFor(
      states,
      0,
      terminals.map((_, k) => (k === infinity ? undefined : Number(k === own))),
      given.map(() => 0),
    ),
  );
  return {
    iterations,
    converged,
    potential: potentialOf(problem, mesh, discretisation, actual),
    voltages: weights.slice(1),
    charges: [...actual.reactions],
    capacitance: driven.map((i) =>
      unitWeights.map((own) => sum(states.map(({ reactions }, k) => own[k] * reactions[i]))),
    ),
    sourceWork: inner(volumeLoad, actual.unknowns),
    unitPotentials: () =>
      unitWeights
        .filter((_, k) => !terminals[driven[k]].grounded)
        .map((own) => potentialOf(problem, mesh, discretisation, superposed(states, own))),
  };
}
