/**
 * Conjugate gradients for equations that are not symmetric, in an inner product that the caller supplies, as Kurics
 * (2010) uses them. The arithmetic on vectors is native, and takes all threads.
 */
import { native } from '../native/addon';
import type { Iterate } from './krylov';

/** A vector x, and Sx for the inner product xᵀSy. */
export type Paired = [vector: Float64Array, dual: Float64Array];

/** Lu = g. Each function returns new vectors, but `measure` may return its argument as one of its two. */
export interface Equation {
  apply(x: Float64Array): Float64Array;
  /** K⁻¹ρ for a residual ρ, where K is the preconditioner on the left. Its norm is what the methods reduce. */
  measure(residual: Float64Array): Paired;
}

export interface Goal {
  /** The norm of a residual that is small enough, given the first one. */
  target(first: number): number;
  /** Is asked before each step, with the norms so far. */
  givesUp(sizes: readonly number[], solution: Float64Array): boolean;
}

export interface History extends Iterate {
  /** The residual's norm, at the start and after each step. */
  sizes: number[];
}

export interface Directions {
  /** How many are kept beside the last. */
  earlier: number;
  /** The preconditioner on the right, if there is one. */
  from?(residual: Float64Array): Float64Array;
  /** Is told how many are kept, as that number grows. */
  onKept?(count: number): void;
}

/** A step stalls if the cosine between its image and the residual is less. */
const STALLING = 1e-3;
/** An image that loses all but this share of its square to the earlier ones is made orthogonal a second time. */
const CANCELLATION = 1e-2;

const dot = (a: Float64Array, b: Float64Array): number => native().innerProducts([a], b)[0];

/** y ← kept · y + t · x. */
export function update(y: Float64Array, kept: number, t: number, x: Float64Array): Float64Array {
  native().combine(y, kept, [t], [x]);
  return y;
}

export const copyOf = (x: Float64Array): Float64Array => update(new Float64Array(x.length), 0, 1, x);

export const normOf = ([vector, dual]: Paired): number => Math.sqrt(Math.abs(dot(vector, dual)));

/** Takes steps until the goal is met, or `step` returns no new norm. */
function iterate(first: number, solution: Float64Array, goal: Goal, step: (size: number) => number): History {
  const [sizes, target] = [[first], goal.target(first)];
  for (let size = first; size > target && !goal.givesUp(sizes, solution); sizes.push(size)) {
    size = step(size);
    if (!Number.isFinite(size)) break;
  }
  const converged = Number.isFinite(first) && sizes.at(-1)! <= target;
  return { solution, iterations: sizes.length - 1, converged, sizes };
}

/** Moves along d as far as lowers the residual r most, where z is d's image. Returns how far. */
function descend(solution: Float64Array, r: Paired, d: Float64Array, z: Paired, square: number): number {
  const length = dot(r[0], z[1]) / square;
  if (!Number.isFinite(length)) return NaN;
  update(solution, 1, length, d);
  r.forEach((part, k) => update(part, 1, -length, z[k]));
  return length;
}

/**
 * The generalised conjugate gradient least-squares method GCG-LS(s) (Axelsson 1987): each direction's image is made
 * orthogonal to those of the last s + 1. With all of them, its iterates are those of GMRES.
 */
export function gcgLs(
  { apply, measure }: Equation,
  rhs: Float64Array,
  goal: Goal,
  { earlier, from = copyOf, onKept }: Directions,
): History {
  const [solution, r] = [new Float64Array(rhs.length), measure(copyOf(rhs))];
  const kept: { vectors: Float64Array[]; square: number }[] = [];
  let [seed, isComplete] = [r[0], true];
  return iterate(normOf(r), solution, goal, (size) => {
    const d = from(seed);
    const z = measure(apply(d));
    const [vectors, past] = [[d, ...z], [0, 1, 2].map((k) => kept.map((own) => own.vectors[k]))];
    let square = dot(...z);
    for (let pass = 0, before = Infinity; kept.length && pass < 2 && square < CANCELLATION * before; pass++) {
      const shares = Array.from(native().innerProducts(past[2], z[0]), (term, j) => -term / kept[j].square);
      vectors.forEach((vector, k) => native().combine(vector, 1, shares, past[k]));
      [before, square] = [square, dot(...z)];
    }
    const length = square > 0 ? descend(solution, r, d, z, square) : NaN;
    if (Number.isNaN(length)) return NaN;
    if (kept.push({ vectors, square }) > earlier + 1) isComplete = !kept.shift();
    else onKept?.(kept.length);
    // A residual that has hardly changed gives no new direction, but the last image leads to the same Krylov space.
    const stalls = isComplete && earlier > 0 && Math.abs(length) * Math.sqrt(square) < STALLING * size;
    seed = stalls ? update(new Float64Array(d.length), 0, size / Math.sqrt(square), z[0]) : r[0];
    return normOf(r);
  });
}

/** Conjugate gradients on the normal equations of B = K⁻¹L. `adjoint` gives B*r = S⁻¹LᵀK⁻ᵀSr. */
export function cgn(
  { apply, measure }: Equation,
  rhs: Float64Array,
  goal: Goal,
  adjoint: (r: Paired) => Paired,
): History {
  const [solution, d, r] = [new Float64Array(rhs.length), new Float64Array(rhs.length), measure(copyOf(rhs))];
  let before = Infinity;
  return iterate(normOf(r), solution, goal, () => {
    const s = adjoint(r);
    const square = dot(...s);
    const z = measure(apply(update(d, square / before, 1, s[0])));
    before = square;
    return Number.isNaN(descend(solution, r, d, z, dot(...z))) ? NaN : normOf(r);
  });
}
