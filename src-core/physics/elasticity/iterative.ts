/**
 * The Krylov solver, on the symmetric coupling with compressed operators. The tractions stay unknowns, so a vector holds
 * the displacements and then the tractions of each piece. The preconditioner has a block for each of those.
 */
import { largest, smallest } from '../../algebra/collections';
import { conjugateGradients, minres, solveTogether } from '../../algebra/krylov';
import { oneByOne } from '../../algebra/operator';
import { withResources } from '../../algebra/resources';
import { addAt, addScaled, inner, restricted } from '../../algebra/vectors';
import { stopping } from '../../coupling/iterative';
import type { SolveOptions } from '../physics';
import type { Discretisation } from './discretise';
import { CompressedDomain } from './iterative-domain';
import { displacementPreconditioner, shearIn } from './iterative-preconditioner';
import type { SolidProblem } from './problem';
import { assembleStiffness } from './stiffness';
import { operatorsOf, remoteTerms, type SolidSolution } from './system';

/**
 * The share of the tolerance that the residual may have. It measures an energy, of which a stiff region's stresses and
 * a soft one's displacements hold little: their errors are larger by the root of the contrast.
 */
function marginOf(problem: SolidProblem, { mesh, domains }: Discretisation): number {
  const shears = [
    ...domains.map(({ solid }) => solid.shear),
    ...mesh.cells.map((cell) => shearIn(problem, mesh, cell)),
  ];
  return 0.3 * Math.sqrt(smallest(shears) / largest(shears));
}

/** `applied` is the load of the given tractions. */
export function solveIteratively(
  problem: SolidProblem,
  discretisation: Discretisation,
  applied: Float64Array,
  { tolerance, onProgress }: SolveOptions,
): SolidSolution {
  const { mesh, size, fixed, domains } = discretisation;
  const starts = [size];
  for (const { flux } of domains) starts.push(starts.at(-1)! + mesh.dimension * flux.size);
  const tractionOf = (x: Float64Array, k: number): Float64Array => x.subarray(starts[k], starts[k + 1]);
  const zeros = (): Float64Array => new Float64Array(starts.at(-1)!);
  return withResources((resources) => {
    onProgress('assembling', 0);
    const load = addScaled(zeros(), 1, applied);
    const stiffness = assembleStiffness(problem, discretisation, load, resources);
    const inCells = Uint8Array.from(stiffness?.diagonal() ?? [], (entry) => Number(entry !== 0)).fill(
      0,
      0,
      fixed.length,
    );
    const parts = domains.map((domain, k) => {
      onProgress('assembling', 0.1 + (0.5 * k) / domains.length);
      const operators = operatorsOf(mesh, domain, tolerance);
      if (domain.isUnbounded) {
        const { onFluxes, onTraces } = remoteTerms(operators, problem.remote!);
        addAt(load, domain.dofs, -1, onTraces);
        tractionOf(load, k).set(onFluxes);
      }
      const isWanted = Array.from(domain.dofs, (dof) => dof >= fixed.length && !inCells[dof]);
      return new CompressedDomain(domain, operators, isWanted, resources);
    });
    const product = (x: Float64Array): Float64Array => {
      const y = zeros();
      if (stiffness) y.set(stiffness.apply(x.subarray(0, size)));
      parts.forEach((part, k) => {
        const [onTraces, onFluxes] = part.apply(restricted(x, domains[k].dofs), tractionOf(x, k));
        addAt(y, domains[k].dofs, 1, onTraces);
        tractionOf(y, k).set(onFluxes);
      });
      return y;
    };
    const onDisplacements = displacementPreconditioner(
      { problem, discretisation, stiffness, inCells, parts },
      resources,
    );
    const preconditioner = oneByOne((x) => {
      const y = addScaled(zeros(), 1, onDisplacements([x.subarray(0, size)])[0]);
      parts.forEach((part, k) => tractionOf(y, k).set(part.tractionInverse([tractionOf(x, k)])[0]));
      return y;
    });
    const matrix = oneByOne((x) => product(x).fill(0, 0, fixed.length));

    const solution = addScaled(zeros(), 1, fixed);
    const forces = product(solution);
    const rhs = addScaled(load.slice(), -1, forces).fill(0, 0, fixed.length);
    // After a step x from the given displacements, twice the energy is what they began with, less (rhs − 2 load) · x.
    const rule = stopping(
      marginOf(problem, discretisation) * tolerance,
      addScaled(rhs.slice(), -2, load),
      inner(forces, solution),
    );
    const residualHistory: number[] = [];
    const onResidual = (share: number): void =>
      onProgress('solving', 0.9 - 0.3 * 0.97 ** residualHistory.push(share));
    const run = (parts.length ? minres : conjugateGradients)(rhs, { ...rule, onResidual });
    const [{ solution: step, iterations, converged }] = solveTogether([run], { matrix, preconditioner });
    addScaled(solution, 1, step);
    return {
      displacement: solution.slice(0, size),
      residual: addScaled(product(solution), -1, load).slice(0, size),
      tractions: parts.map((_, k) => tractionOf(solution, k)),
      iterations,
      converged,
      residualHistory,
    };
  });
}
