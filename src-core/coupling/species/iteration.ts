/** What the solvers of species have in common. */
import type { Goal, History, Paired } from '../../algebra/least-squares';
import type { Resources } from '../../algebra/resources';
import { lazy } from '../../algebra/collections';
import { placeOf } from '../../algebra/pattern';
import { addAt } from '../../algebra/vectors';
import type { MethodChoice, Solver } from '../../project/method';
import type { Ordering } from './ordering';
import type { SpeciesSystem } from './system';

export interface SolverSettings extends Pick<MethodChoice, 'preconditioner' | 'directions' | 'shift'> {
  solver: Solver;
  /** Is told how much more memory some factors will take, and may throw. */
  admit(bytes: number): void;
}

export interface Setting extends SolverSettings {
  ordering: Ordering;
  /** Positive, and of the size of the matrix's diagonal. */
  diagonal(): Float64Array;
}

/** A factor on each species' share of the squared norm. Without them, all are 1. */
export type Weights = readonly number[] | undefined;

/** A Krylov method with the factors of one system. They also serve systems that are near it. */
export interface Iteration {
  /** Without weights, it leaves the residual as it is. It may return it. */
  measure(residual: Float64Array, weights?: Weights): Paired;
  run(system: SpeciesSystem, rhs: Float64Array, goal: Goal, weights?: Weights): History;
  /** Where the factors solve their own system exactly. */
  inverse?(rhs: Float64Array): Float64Array;
  /** The number of steps that take about as long as new factors. */
  worth: number;
}

/** Gives nothing for a system that it finds singular. */
export type IterationMaker = (
  system: SpeciesSystem,
  setting: Setting,
  resources: Resources,
) => Iteration | undefined;

/** Directions are all kept until they fill this much, but no fewer than the least. */
const DIRECTIONS = { bytes: 2 ** 30, least: 30, admittedAtOnce: 16 };

/** Of GCG-LS, for vectors of this length. */
export function keptDirections(length: number, admit: (bytes: number) => void, wanted?: number) {
  const [{ bytes, least, admittedAtOnce }, each] = [DIRECTIONS, 3 * 8 * length];
  return {
    earlier: wanted ?? Math.max(least, Math.floor(bytes / each)),
    onKept: (count: number): void => void (count % admittedAtOnce || admit(admittedAtOnce * each)),
  };
}

/** Multiplies each species by its weight to a power, in place. */
export function weighed(x: Float64Array, weights: Weights, power = 1): Float64Array {
  weights?.forEach((weight, s) => {
    const [size, factor] = [x.length / weights.length, weight ** power];
    for (let k = s * size; k < (s + 1) * size; k++) x[k] *= factor;
  });
  return x;
}

/** The moduli of the diagonal's terms, summed. An unknown without any takes the largest of the others. */
export function diagonalOf({ size, pattern, species, exterior }: SpeciesSystem): () => Float64Array {
  return lazy(() => {
    const places = new Int32Array(size).map((_, i) => placeOf(pattern, i, i));
    const [diagonal, outer] = [
      new Float64Array(species.length * size),
      exterior?.matrix.diagonal().map(Math.abs),
    ];
    species.forEach(({ matrix, outside }, s) => {
      const own = diagonal.subarray(s * size, (s + 1) * size);
      for (let i = 0; i < size; i++) own[i] = Math.abs(matrix[places[i]]);
      if (outer) addAt(own, exterior!.dofs, Math.abs(outside), outer);
      if (!own.includes(0)) return;
      const most = own.reduce((a, b) => Math.max(a, b)) || 1;
      for (let i = 0; i < size; i++) own[i] ||= most;
    });
    return diagonal;
  });
}
