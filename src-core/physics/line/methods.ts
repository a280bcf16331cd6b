/** The methods of the line by name, with a project's settings as their options. */
import { range } from '../../algebra/collections';
import { solveByChebyshev, type ChebyshevOptions } from '../../line/chebyshev/solve';
import { solveByHermite, solveByIntegratedHermite, type HermiteOptions } from '../../line/hermite/solve';
import type { LineProblem } from '../../line/problem';
import { LineRefusal } from '../../line/refusal';
import type { LineSolution } from '../../line/solution';
import { solveByTau, solveByUltraspherical } from '../../line/ultraspherical/solve';
import { InputError } from '../../project/errors';
import { formatCount } from '../../project/format-number';
import { LIMITS } from '../../project/limits';
import type { LINE_INTERIORS } from '../../project/method';
import type { LineModel } from './model';
import { hasCells, lineInteriorOf } from './objections';
import type { Derivatives } from './stating';

type LineInterior = (typeof LINE_INTERIORS)[number];

const METHODS: Record<LineInterior, (problem: LineProblem, options: Plan['options']) => LineSolution> = {
  chebyshev: solveByChebyshev,
  ultraspherical: solveByUltraspherical,
  'integrated-hermite': solveByIntegratedHermite,
  tau: solveByTau,
  hermite: solveByHermite,
};

/** How each problem of a model is solved. */
export interface Plan {
  interior: LineInterior;
  options: ChebyshevOptions & HermiteOptions;
  /** Breaks beside the joints. */
  cuts: readonly number[];
  /** Where Newton's method starts, in place of a first guess. */
  start?: Derivatives;
}

/** Parts each layer evenly, into pieces no longer than its body's mesh size, or than `size`. */
function cutsOf({ layers, bodies }: LineModel, size = Infinity): number[] {
  let total = 0;
  return layers.flatMap(({ from, to, body }) => {
    const { meshSize = Infinity, place } = bodies[body];
    const count = Math.ceil((to - from) / Math.min(size, meshSize) - 1e-9) || 1;
    if ((total += count - 1) > LIMITS.linePieces)
      throw new InputError(
        meshSize < size ? `${place}.meshSize` : 'mesh.size',
        `it would cut the line into more than the limit of ${formatCount(LIMITS.linePieces)} pieces`,
      );
    return range(count - 1).map((k) => from + ((to - from) * (k + 1)) / count);
  });
}

/** As the project chooses. Without a tolerance, a spectral method goes as far as rounding allows. */
export function planOf(model: LineModel): Plan {
  const { layers, mesh, method } = model;
  const { solver, preconditioner, order, restart, tolerance } = method;
  const interior = lineInteriorOf(method) as LineInterior;
  const options = {
    solver: restart ? 'gmres' : solver === 'krylov' ? undefined : solver,
    preconditioner,
    order,
    restart,
    tolerance,
  } as ChebyshevOptions;
  if (!hasCells(interior)) return { interior, options, cuts: cutsOf(model, mesh?.size) };
  const elements =
    mesh?.size && Math.max(1, Math.ceil((layers.at(-1)!.to - layers[0].from) / mesh.size - 1e-9));
  return { interior, options: { ...options, elements, ends: method.hermiteEnds }, cuts: cutsOf(model) };
}

export const solveWith = ({ interior, options }: Plan, problem: LineProblem): LineSolution =>
  refusingAsInput(() => METHODS[interior](problem, options));

/** Gives a method's refusal the place of the setting that it is about. */
export function refusingAsInput<Answer>(work: () => Answer): Answer {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof LineRefusal)) throw error;
    const { setting, message } = error;
    const place = !setting ? 'physics' : setting === 'elements' ? 'mesh.size' : `method.${setting}`;
    throw new InputError(
      place,
      message.replace(/^[A-Z](?!hebyshev|ermite)/, (first) => first.toLowerCase()).replace(/\.$/, ''),
    );
  }
}
