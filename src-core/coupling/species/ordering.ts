/** The native products and factors of systems on one pattern, which is ordered once for all species and solvers. */
import type { Pattern } from '../../algebra/pattern';
import {
  native,
  type BlockFactors,
  type BlockPattern,
  type BlockValues,
  type Disposable,
} from '../../native/addon';
import type { SpeciesSystem } from './system';

/** A factorisation also holds its largest front, the updates of that front's children, and copies of its parts. */
const WORKING_FRONTS = 3;
/** For each unknown: its scale, its places in fronts, and their headers. */
const BYTES_PER_UNKNOWN = 100;

const inUse = new WeakMap<Pattern, Ordering>();

function valuesOf({ species, mass, reactions }: SpeciesSystem): BlockValues {
  return {
    blocks: species.map(({ matrix, fixed, outside }) => ({ values: matrix, fixed, denseScale: outside })),
    mass,
    couplings: reactions,
  };
}

export class Ordering implements Disposable {
  private users = 0;
  readonly handle: BlockPattern;

  private constructor(
    private readonly pattern: Pattern,
    readonly clique: Int32Array | undefined,
  ) {
    this.handle = new (native().BlockPattern)(pattern.starts, pattern.columns, clique ?? new Int32Array());
  }

  /** Each caller disposes of it once. */
  static of({ pattern, exterior }: SpeciesSystem): Ordering {
    const known = inUse.get(pattern);
    const own =
      known?.users && known.clique === exterior?.dofs ? known : new Ordering(pattern, exterior?.dofs);
    inUse.set(pattern, own);
    own.users++;
    return own;
  }

  product(system: SpeciesSystem, x: Float64Array, transposed = false): Float64Array {
    const y = new Float64Array(x.length);
    this.handle.apply(valuesOf(system), system.exterior?.matrix ?? null, x, y, transposed);
    return y;
  }

  /** To factorise groups with these numbers of species. */
  bytes(widths: number[], definite: boolean): number {
    const { general, symmetric, largestFront } = this.handle.factorEntries();
    const size = this.pattern.starts.length - 1;
    const kept = (width: number): number =>
      8 * width ** 2 * (definite ? symmetric : general) + BYTES_PER_UNKNOWN * width * size;
    const working = (width: number): number => 8 * WORKING_FRONTS * width ** 2 * largestFront;
    return widths.reduce((total, width) => total + kept(width) + working(width), 0);
  }

  /** Of a group of this many species, in solves with its factors. */
  stepsPerFactorisation(width: number): number {
    return Math.round(10 + (width * Math.sqrt(this.handle.factorEntries().largestFront)) / 60);
  }

  dispose(): void {
    if (!--this.users) this.handle.dispose();
  }
}

/** Of groups of species, each without its reactions with the others. */
export class GroupFactors implements Disposable {
  private readonly handle: BlockFactors;
  private count = 0;

  /** If `definite`, they are Cholesky's factors of the symmetric parts. */
  constructor(
    private readonly ordering: Ordering,
    private readonly definite: boolean,
    private readonly admit: (bytes: number) => void,
  ) {
    this.handle = new (native().BlockFactors)(ordering.handle);
  }

  /** Returns the groups that are singular, or not definite. */
  add(system: SpeciesSystem, groups: number[][]): number[][] {
    const widths = groups.map(({ length }) => length);
    this.admit(this.ordering.bytes(widths, this.definite));
    const kept = this.handle.add(valuesOf(system), system.exterior?.matrix ?? null, groups, this.definite);
    this.count += kept.filter(Boolean).length;
    return groups.filter((_, k) => !kept[k]);
  }

  solve(rhs: Float64Array, transposed = false): Float64Array {
    const solution = new Float64Array(rhs.length);
    this.handle.solve(rhs, solution, transposed, 0, this.count);
    return solution;
  }

  /** Writes the species of the groups from `first` up to `end`. */
  solveSome(rhs: Float64Array, solution: Float64Array, first: number, end: number): void {
    this.handle.solve(rhs, solution, false, first, end);
  }

  dispose(): void {
    this.handle.dispose();
  }
}
