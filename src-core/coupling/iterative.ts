/**
 * Compressed boundary operators and a Krylov method, with a preconditioner of one block for u and one for each flux.
 * A vector holds u, terminals included, and then the fluxes.
 */
import { range } from '../algebra/collections';
import { conjugateGradients, gmres, minres, solveTogether, type Stopping } from '../algebra/krylov';
import { scaledOperator, type Operator } from '../algebra/operator';
import type { Resources } from '../algebra/resources';
import { addAt, addScaled, inner, restricted, scaled } from '../algebra/vectors';
import { CompressedSubdomain, type Preconditioning } from './compressed-subdomain';
import { inCells, potentialPreconditioner } from './potential-preconditioner';
import type { CoupledProblem, Reporter, State } from './problem';

export interface Iteration {
  states: State[];
  /** The most that a load case took. */
  iterations: number;
  converged: boolean;
}

const MAX_ITERATIONS = 1500;
/** Load cases that are solved together. More would take memory, and share little more. */
export const BATCH = 8;

class CoupledSystem {
  readonly length: number;
  private readonly starts: number[] = [];

  constructor(
    private readonly problem: CoupledProblem,
    private readonly parts: CompressedSubdomain[],
  ) {
    this.length = parts.reduce((start, { subdomain }) => {
      this.starts.push(start);
      return start + subdomain.operators.flux.size;
    }, problem.space.size);
  }

  potential(x: Float64Array): Float64Array {
    return x.subarray(0, this.problem.space.size);
  }

  flux(x: Float64Array, part: number): Float64Array {
    return x.subarray(this.starts[part], this.starts[part + 1]);
  }

  /** The sum over the subdomains of an operator on each one's flux. */
  onFluxes(operatorOf: (part: CompressedSubdomain) => Operator): Operator {
    return (vectors) => {
      const results = vectors.map(() => new Float64Array(this.length));
      this.parts.forEach((part, k) =>
        operatorOf(part)(vectors.map((x) => this.flux(x, k))).forEach((y, index) =>
          this.flux(results[index], k).set(y),
        ),
      );
      return results;
    };
  }

  readonly apply: Operator = (vectors) => {
    const results = vectors.map((x) => {
      const y = new Float64Array(this.length);
      if (this.problem.stiffness) y.set(this.problem.stiffness.apply(this.potential(x)));
      return y;
    });
    this.parts.forEach((part, k) => {
      const [onTraces, onFluxes] = part.apply(
        vectors.map((x) => restricted(x, part.subdomain.dofs)),
        vectors.map((x) => this.flux(x, k)),
      );
      results.forEach((y, index) => this.addRows(y, k, [onTraces[index], onFluxes[index]]));
    });
    return results;
  };

  load(): Float64Array {
    const load = new Float64Array(this.length);
    load.set(this.problem.load);
    this.parts.forEach((part, k) => {
      const own = part.load();
      if (own) this.addRows(load, k, own);
    });
    return load;
  }

  private addRows(y: Float64Array, part: number, [onTraces, onFluxes]: Float64Array[]): void {
    const { dofs, coefficient } = this.parts[part].subdomain;
    addAt(y, dofs, coefficient, onTraces);
    addScaled(this.flux(y, part), coefficient, onFluxes);
  }
}

/** The method and its operators, on vectors that vanish at the terminals. The sign makes the matrix definite where it can. */
function krylovFor(
  problem: CoupledProblem,
  system: CoupledSystem,
  parts: CompressedSubdomain[],
  resources: Resources,
) {
  const { size, terminals } = problem.space;
  const onFluxes = system.onFluxes(({ subdomain, fluxInverse }) =>
    scaledOperator(1 / subdomain.coefficient, fluxInverse),
  );
  if (size === terminals) {
    const matrix = system.onFluxes(({ subdomain, singleLayer }) =>
      scaledOperator(subdomain.coefficient, singleLayer),
    );
    return { method: conjugateGradients, sign: -1, matrix, preconditioner: onFluxes };
  }
  const onPotential = potentialPreconditioner(problem, parts, resources);
  const preconditioner: Operator = (vectors) => {
    const results = onFluxes(vectors);
    onPotential(vectors.map((x) => system.potential(x))).forEach((y, k) => results[k].set(y));
    return results;
  };
  const matrix: Operator = (vectors) => system.apply(vectors).map((y) => y.fill(0, 0, terminals));
  const method = !isSymmetric(problem) ? gmres : parts.length ? minres : conjugateGradients;
  return { method, sign: 1, matrix, preconditioner };
}

const isSymmetric = ({ subdomains }: CoupledProblem): boolean =>
  subdomains.every(({ coupling }) => coupling === 'symmetric');

/**
 * A terminal at 1 beside cells at 0 starts with far more energy than it ends with, the more so in a high coefficient.
 * So the residual is measured against the energy that is left, `start` − b·x, if that is less than the first residual.
 */
function stopping(tolerance: number, rhs: Float64Array, start: number): Stopping {
  return {
    maxIterations: MAX_ITERATIONS,
    target(first, solution) {
      const left = start > 0 ? Math.sqrt(Math.abs(start - inner(rhs, solution))) : first;
      return Math.max(tolerance * Math.min(first, Math.max(left, 1e-4 * first)), 1e-13 * first);
    },
  };
}

export function solveIteratively(
  problem: CoupledProblem,
  resources: Resources,
  options: Preconditioning & { tolerance: number; onProgress: Reporter },
): Iteration {
  const [{ terminals }, flags] = [problem.space, inCells(problem)];
  const parts = problem.subdomains.map((subdomain, index, { length }) => {
    options.onProgress('assembling', 0.1 + (0.5 * index) / length);
    const isWanted = Array.from(subdomain.dofs, (dof) => dof >= terminals && !flags[dof]);
    return new CompressedSubdomain(subdomain, isWanted, options, resources);
  });
  const system = new CoupledSystem(problem, parts);
  const { method, sign, ...operators } = krylovFor(problem, system, parts, resources);
  const load = system.load();
  const lessLoad = (product: Float64Array, loadCase: number): Float64Array =>
    loadCase ? product : addScaled(product, -1, load);
  const [solutions, residuals]: Float64Array[][] = [[], []];
  let [iterations, converged] = [0, true];
  for (let first = 0; first <= terminals; first += BATCH) {
    const cases = range(Math.min(BATCH, terminals + 1 - first)).map((k) => first + k);
    const starts = cases.map((loadCase) =>
      new Float64Array(system.length).fill(1, Math.max(0, loadCase - 1), loadCase),
    );
    const runs = system.apply(starts).map((product, k) => {
      const rhs = scaled(lessLoad(product, cases[k]), -sign).fill(0, 0, terminals);
      return method(rhs, stopping(options.tolerance, rhs, sign > 0 && cases[k] ? product[cases[k] - 1] : 0));
    });
    let steps = 0;
    const onStep = (): void =>
      options.onProgress(
        'solving',
        0.6 + (0.3 * (first + cases.length * (1 - 0.96 ** ++steps))) / (terminals + 1),
      );
    solveTogether(runs, operators, onStep).forEach((iterate, k) => {
      solutions.push(addScaled(starts[k], 1, iterate.solution));
      [iterations, converged] = [Math.max(iterations, iterate.iterations), converged && iterate.converged];
    });
    residuals.push(...system.apply(starts).map((product, k) => lessLoad(product, cases[k])));
  }
  // A terminal's own solution is the adjoint of its reaction, so testing with it squares the iteration's error.
  const reactionsOf = (residual: Float64Array): Float64Array =>
    isSymmetric(problem)
      ? Float64Array.from(solutions.slice(1), (unit) => inner(unit, residual))
      : residual.slice(0, terminals);
  const states = solutions.map((x, loadCase) => ({
    unknowns: system.potential(x),
    fluxes: parts.map((_, k) => system.flux(x, k)),
    reactions: reactionsOf(residuals[loadCase]),
  }));
  return { states, iterations, converged };
}
