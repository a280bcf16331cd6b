/**
 * Preconditioned Krylov methods. Each is written for one right-hand side, and yields whenever it needs a product;
 * `solveTogether` runs several in step, so that they share every pass over the matrix.
 * Residuals are measured as √(r·Pr), with P the preconditioner, which is symmetric and positive definite.
 * The vectors are arrays, or those of any `VectorSpace`, such as functions.
 */
import { IndefiniteError } from './resources';
import { ARRAYS, type VectorSpace } from './vectors';

export interface Iterate<Vector = Float64Array> {
  solution: Vector;
  iterations: number;
  converged: boolean;
}

export interface Stopping<Vector = Float64Array> {
  /** The residual that is small enough, given the first one and the solution so far. */
  target(first: number, solution: Vector): number;
  maxIterations: number;
  /** After how many steps GMRES starts afresh. */
  restart?: number;
  /** Gets the residual over the first one, at the start and after each step. */
  onResidual?(share: number): void;
}

type Request<Vector> = { of: 'matrix' | 'preconditioner'; vector: Vector };
type Steps<Vector, Result = Iterate<Vector>> = Generator<Request<Vector>, Result, Vector>;
export type KrylovMethod = (rhs: Float64Array, stopping: Stopping) => Steps<Float64Array>;

function* preconditioned<Vector>(
  { inner }: VectorSpace<Vector>,
  vector: Vector,
): Steps<Vector, [Vector, number]> {
  const z = yield { of: 'preconditioner', vector };
  const square = inner(vector, z);
  if (!(square >= 0)) throw new IndefiniteError('The preconditioner is not positive definite.');
  return [z, Math.sqrt(square)];
}

/** For a symmetric positive definite matrix (Hestenes and Stiefel 1952). */
export function* conjugateGradientsIn<Vector>(
  space: VectorSpace<Vector>,
  rhs: Vector,
  { target, maxIterations, onResidual }: Stopping<Vector>,
): Steps<Vector> {
  const { addScaled, copy, inner, zeroLike } = space;
  const [solution, residual] = [zeroLike(rhs), copy(rhs)];
  let [direction, size] = yield* preconditioned(space, residual);
  const first = size;
  for (let iterations = 0; ; iterations++) {
    onResidual?.(size / first);
    const converged = size <= target(first, solution);
    if (converged || iterations === maxIterations) return { solution, iterations, converged };
    const image = yield { of: 'matrix', vector: direction };
    const energy = inner(direction, image);
    if (!(energy > 0)) throw new IndefiniteError('The matrix is not positive definite.');
    addScaled(solution, size ** 2 / energy, direction);
    addScaled(residual, -(size ** 2) / energy, image);
    const [z, next] = yield* preconditioned(space, residual);
    [direction, size] = [addScaled(z, (next / size) ** 2, direction), next];
  }
}

/** For a symmetric matrix (Paige and Saunders 1975). */
export function* minresIn<Vector>(
  space: VectorSpace<Vector>,
  rhs: Vector,
  { target, maxIterations, onResidual }: Stopping<Vector>,
): Steps<Vector> {
  const { addScaled, inner, scaled, zeroLike } = space;
  const zeros = (): Vector => zeroLike(rhs);
  const solution = zeros();
  // Lanczos's vectors v and z = Pv are kept at the length β that they came with.
  let [z, β] = yield* preconditioned(space, rhs);
  let [v, vBefore, βBefore] = [rhs, zeros(), 1];
  let [w, wBefore] = [zeros(), zeros()];
  let [cos, sin, cosBefore, sinBefore] = [1, 0, 1, 0];
  const first = β;
  for (let [iterations, residual] = [0, β]; ; iterations++) {
    onResidual?.(Math.abs(residual) / first);
    const converged = Math.abs(residual) <= target(first, solution);
    if (converged || iterations === maxIterations) return { solution, iterations, converged };
    const unit = scaled(z, 1 / β);
    const next = yield { of: 'matrix', vector: unit };
    const α = inner(next, unit);
    addScaled(addScaled(next, -α / β, v), -β / βBefore, vBefore);
    const [zNext, βNext] = yield* preconditioned(space, next);
    const diagonal = cos * α - cosBefore * sin * β;
    const pivot = Math.hypot(diagonal, βNext);
    addScaled(addScaled(unit, -(sin * α + cosBefore * cos * β), w), -sinBefore * β, wBefore);
    [wBefore, w] = [w, scaled(unit, 1 / pivot)];
    [cosBefore, sinBefore, cos, sin] = [cos, sin, diagonal / pivot, βNext / pivot];
    addScaled(solution, cos * residual, w);
    residual *= -sin;
    [vBefore, v, z, βBefore, β] = [v, next, zNext, β, βNext];
  }
}

export const GMRES_RESTART = 60;

/** For any matrix (Saad and Schultz 1986), in the inner product of P. */
export function* gmresIn<Vector>(
  space: VectorSpace<Vector>,
  rhs: Vector,
  { target, maxIterations, restart = GMRES_RESTART, onResidual }: Stopping<Vector>,
): Steps<Vector> {
  const { addScaled, copy, inner, scaled, zeroLike } = space;
  const solution = zeroLike(rhs);
  let [residual, first, iterations] = [rhs, NaN, 0];
  for (;;) {
    const [z, size] = yield* preconditioned(space, residual);
    if (!iterations) {
      first = size;
      onResidual?.(1);
    }
    const wanted = target(first, solution);
    if (size <= wanted || iterations >= maxIterations)
      return { solution, iterations, converged: size <= wanted };
    const basis = [[residual, z].map((vector) => scaled(vector, 1 / size))];
    const [columns, rotations, reduced]: [number[][], number[][], number[]] = [[], [], [size]];
    for (let j = 0; j < restart && iterations < maxIterations && Math.abs(reduced[j]) > wanted; j++) {
      const next = yield { of: 'matrix', vector: basis[j][1] };
      const column = basis.map(([v, dual]) => {
        const share = inner(next, dual);
        addScaled(next, -share, v);
        return share;
      });
      const [zNext, length] = yield* preconditioned(space, next);
      basis.push([next, zNext].map((vector) => scaled(vector, 1 / length)));
      rotations.forEach(([c, s], i) => {
        [column[i], column[i + 1]] = [c * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]];
      });
      const pivot = Math.hypot(column[j], length);
      const [c, s] = [column[j] / pivot, length / pivot];
      rotations.push([c, s]);
      columns.push(column.with(j, pivot));
      [reduced[j], reduced[j + 1]] = [c * reduced[j], -s * reduced[j]];
      iterations++;
      onResidual?.(Math.abs(reduced[j + 1]) / first);
    }
    for (let j = columns.length - 1; j >= 0; j--) {
      const weight = reduced[j] / columns[j][j];
      for (let i = 0; i < j; i++) reduced[i] -= weight * columns[j][i];
      addScaled(solution, weight, basis[j][1]);
    }
    residual = addScaled(copy(rhs), -1, yield { of: 'matrix', vector: solution });
  }
}

export const conjugateGradients: KrylovMethod = (rhs, stopping) =>
  conjugateGradientsIn(ARRAYS, rhs, stopping);
export const minres: KrylovMethod = (rhs, stopping) => minresIn(ARRAYS, rhs, stopping);
export const gmres: KrylovMethod = (rhs, stopping) => gmresIn(ARRAYS, rhs, stopping);

export function reducingBy(factor: number, maxIterations = 1000): Stopping<unknown> {
  return { target: (first) => factor * first, maxIterations };
}

export function solveTogether<Vector = Float64Array>(
  runs: Steps<Vector>[],
  operators: Record<Request<Vector>['of'], (vectors: Vector[]) => Vector[]>,
  onStep?: () => void,
): Iterate<Vector>[] {
  const states = runs.map((run) => run.next());
  while (states.some(({ done }) => !done)) {
    for (const of of ['preconditioner', 'matrix'] as const) {
      const asking = states.flatMap((state, k) =>
        !state.done && state.value.of === of ? [{ k, vector: state.value.vector }] : [],
      );
      if (!asking.length) continue;
      const products = operators[of](asking.map(({ vector }) => vector));
      asking.forEach(({ k }, place) => (states[k] = runs[k].next(products[place])));
    }
    onStep?.();
  }
  return states.map(({ value }) => value as Iterate<Vector>);
}
