/**
 * Compressed boundary operators and a Krylov method, with a preconditioner of one block for u and one for each flux.
 * A vector holds u, terminals included, and then the fluxes.
 */
import { bestBy, range } from '../algebra/collections';
import {
  conjugateGradients,
  gmres,
  minres,
  solveTogether,
  type KrylovMethod,
  type Stopping,
} from '../algebra/krylov';
import { oneByOne, productOf, scaledOperator, sumOf, type Operator } from '../algebra/operator';
import type { Resources } from '../algebra/resources';
import { addAt, addScaled, inner, restricted, scaled } from '../algebra/vectors';
import type { Volume } from '../volume/assemble';
import { bramblePasciak, scaledFluxInverse } from './bramble-pasciak';
import { CompressedSubdomain, type Preconditioning } from './compressed-subdomain';
import { inCells, potentialPreconditioner } from './potential-preconditioner';
import { startOf, type CoupledProblem, type Iteration, type LinearSolver, type Reporter } from './problem';

export interface IterativeOptions extends Preconditioning {
  solver: 'krylov' | 'bramble-pasciak';
  tolerance: number;
  onProgress: Reporter;
}

const MAX_ITERATIONS = 1500;
/** Load cases that are solved together. More would take memory, and share little more. */
export const BATCH = 8;

export class CoupledSystem {
  readonly length: number;
  private readonly starts: number[] = [];

  constructor(
    readonly problem: CoupledProblem,
    readonly volume: Volume,
    readonly parts: CompressedSubdomain[],
  ) {
    this.length = parts.reduce((start, { subdomain }) => {
      this.starts.push(start);
      return start + subdomain.operators.flux.size;
    }, problem.unknowns.size);
  }

  potential(x: Float64Array): Float64Array {
    return x.subarray(0, this.problem.unknowns.size);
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
      if (this.volume.stiffness) y.set(this.volume.stiffness.apply(this.potential(x)));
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
    load.set(this.volume.load);
    this.parts.forEach((part, k) => this.addRows(load, k, part.load()));
    return load;
  }

  private addRows(y: Float64Array, part: number, [onTraces, onFluxes]: Float64Array[]): void {
    const { dofs, coefficient } = this.parts[part].subdomain;
    addAt(y, dofs, coefficient, onTraces);
    addScaled(this.flux(y, part), coefficient, onFluxes);
  }
}

/** A method and its operators, on vectors that vanish at the fixed unknowns. */
interface Scheme {
  method: KrylovMethod;
  matrix: Operator;
  preconditioner: Operator;
  /** From residuals of the system to right-hand sides of the method. */
  transformed: Operator;
  /** Whether the method lowers the system's own energy. */
  isPlain: boolean;
}

export function schemeFor(
  system: CoupledSystem,
  solver: IterativeOptions['solver'],
  resources: Resources,
): Scheme {
  const { problem, volume, parts, length } = system;
  const { size, fixed } = problem.unknowns;
  const onFluxes = system.onFluxes(({ subdomain, fluxInverse }) =>
    scaledOperator(1 / subdomain.coefficient, fluxInverse),
  );
  if (size === fixed.length && solver === 'krylov') {
    const matrix = system.onFluxes(({ subdomain, singleLayer }) =>
      scaledOperator(subdomain.coefficient, singleLayer),
    );
    return {
      method: conjugateGradients,
      matrix,
      preconditioner: onFluxes,
      transformed: oneByOne((x) => scaled(x, -1)),
      isPlain: false,
    };
  }
  const onPotential = productOf(
    oneByOne((x) => addScaled(new Float64Array(length), 1, x)),
    size > fixed.length
      ? potentialPreconditioner(problem, volume, parts, resources)
      : oneByOne(() => new Float64Array()),
    oneByOne((x) => system.potential(x)),
  );
  const matrix: Operator = (vectors) => system.apply(vectors).map((y) => y.fill(0, 0, fixed.length));
  if (solver === 'bramble-pasciak') {
    const inverses = new Map(parts.map((part) => [part, scaledFluxInverse(part)]));
    const scheme = bramblePasciak(
      length,
      matrix,
      system.onFluxes((part) => inverses.get(part)!),
      onPotential,
    );
    return { ...scheme, method: conjugateGradients, isPlain: false };
  }
  const method = !isSymmetric(problem) ? gmres : parts.length ? minres : conjugateGradients;
  return {
    method,
    matrix,
    preconditioner: sumOf(onFluxes, onPotential),
    transformed: (vectors) => vectors,
    isPlain: true,
  };
}

const isSymmetric = ({ subdomains }: CoupledProblem): boolean =>
  subdomains.every(({ coupling }) => coupling === 'symmetric');

/**
 * A terminal at 1 beside cells at 0 starts with far more energy than it ends with, the more so in a high coefficient.
 * So the residual is measured against the energy that is left, `start` − b·x, if that is less than the first residual.
 */
export function stopping(tolerance: number, rhs: Float64Array, start: number): Stopping {
  return {
    maxIterations: MAX_ITERATIONS,
    target(first, solution) {
      const left = start > 0 ? Math.sqrt(Math.abs(start - inner(rhs, solution))) : first;
      return Math.max(tolerance * Math.min(first, Math.max(left, 1e-4 * first)), 1e-13 * first);
    },
  };
}

function solveCases(system: CoupledSystem, options: IterativeOptions, resources: Resources): Iteration {
  const { problem, parts, length } = system;
  const { terminals, fixed } = problem.unknowns;
  const { method, transformed, isPlain, ...operators } = schemeFor(system, options.solver, resources);
  const load = system.load();
  const lessLoad = (product: Float64Array, loadCase: number): Float64Array =>
    loadCase ? product : addScaled(product, -1, load);
  const [solutions, residuals]: Float64Array[][] = [[], []];
  const histories = range(terminals + 1).map((): number[] => []);
  let [iterations, converged] = [0, true];
  for (let first = 0; first <= terminals; first += BATCH) {
    const cases = range(Math.min(BATCH, terminals + 1 - first)).map((k) => first + k);
    const starts = cases.map((loadCase) => startOf(problem.unknowns, loadCase, length));
    const products = system.apply(starts);
    const sides = transformed(
      products.map((product, k) => scaled(lessLoad(product, cases[k]), -1).fill(0, 0, fixed.length)),
    );
    const runs = sides.map((rhs, k) => {
      // Given values, and a transformed system, start with too much energy as well, but how much is not known.
      const margin =
        options.solver === 'bramble-pasciak' || (isPlain && !cases[k] && fixed.length > terminals) ? 0.01 : 1;
      return method(rhs, {
        ...stopping(margin * options.tolerance, rhs, isPlain && cases[k] ? products[k][cases[k] - 1] : 0),
        onResidual: (share) => histories[cases[k]].push(share),
      });
    });
    let steps = 0;
    const onStep = (): void =>
      options.onProgress(
        'solving',
        0.6 + (0.3 * (first + cases.length * (1 - 0.96 ** ++steps))) / (terminals + 1),
      );
    solveTogether(runs, operators, onStep).forEach((iterate, k) => {
      solutions.push(addScaled(starts[k], 1, iterate.solution.subarray(0, length)));
      [iterations, converged] = [Math.max(iterations, iterate.iterations), converged && iterate.converged];
    });
    residuals.push(...system.apply(starts).map((product, k) => lessLoad(product, cases[k])));
  }
  // A terminal's own solution is the adjoint of its reaction, so testing with it squares the iteration's error.
  const reactionsOf = (residual: Float64Array): Float64Array =>
    residual
      .slice(0, fixed.length)
      .map((own, k) => (k < terminals && isSymmetric(problem) ? inner(solutions[k + 1], residual) : own));
  const states = solutions.map((x, loadCase) => ({
    unknowns: system.potential(x),
    fluxes: parts.map((_, k) => system.flux(x, k)),
    reactions: reactionsOf(residuals[loadCase]),
  }));
  return { states, iterations, converged, residualHistory: bestBy(histories, ({ length }) => length) };
}

export function compressedParts(
  problem: CoupledProblem,
  volume: Volume,
  options: Omit<IterativeOptions, 'solver' | 'tolerance'>,
  resources: Resources,
): CompressedSubdomain[] {
  const flags = inCells(problem, volume);
  return problem.subdomains.map((subdomain, index, { length }) => {
    options.onProgress('assembling', 0.1 + (0.5 * index) / length);
    const isWanted = Array.from(subdomain.dofs, (dof) => dof >= problem.unknowns.fixed.length && !flags[dof]);
    return new CompressedSubdomain(subdomain, isWanted, options, resources);
  });
}

export function iterativeSolver(
  problem: CoupledProblem,
  lasting: Resources,
  options: IterativeOptions,
): LinearSolver {
  let parts: CompressedSubdomain[] | undefined;
  return (volume, resources) =>
    solveCases(
      new CoupledSystem(problem, volume, (parts ??= compressedParts(problem, volume, options, lasting))),
      options,
      resources,
    );
}
