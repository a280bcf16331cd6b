/** The nodes that elements are written in, and the unknowns that are left once some are fixed or follow others. */
import { lazy, remembered } from '../algebra/collections';
import { Triplets } from '../algebra/triplets';
import type { Simplex } from '../mesh/mesh';
import { NodeNumbers } from './nodal-space';

/** A sum of nodes, with the weight of each. */
export type Combination = Map<number, number>;

export function addTerm(combination: Combination, node: number, weight: number): void {
  combination.set(node, (combination.get(node) ?? 0) + weight);
}

export function addTerms(combination: Combination, factor: number, terms: Combination): Combination {
  for (const [node, weight] of terms) addTerm(combination, node, factor * weight);
  return combination;
}

export function combinationOf(nodes: ArrayLike<number>, weights: readonly number[]): Combination {
  const combination: Combination = new Map();
  weights.forEach((weight, k) => weight && addTerm(combination, nodes[k], weight));
  return combination;
}

/**
 * In this order: terminals, each of which stands for all the nodes that it holds; nodes with given values; those inside
 * cells; those on the skeleton, which dense blocks couple. Nodes that follow others are numbered from `size` on.
 */
export interface Unknowns {
  size: number;
  terminals: number;
  /** The terminals, at 0, and the given values. */
  fixed: Float64Array;
  skeletonSize: number;
  /** By node; 0 for one that nothing uses. */
  dofOf: Int32Array;
  /** Each in terms of the unknowns. */
  followers: Combination[];
}

const [FREE, ON_SKELETON, GIVEN, TIED] = [-1, -2, -3, -4];

export class Nodes {
  private readonly numbers: NodeNumbers;
  /** A terminal, or one of the constants above. */
  private roles = new Int32Array();
  private readonly values = new Map<number, number>();
  private readonly ties = new Map<number, Combination>();

  /** Carries the constants of ties. */
  private readonly one = lazy(() => {
    const [node] = this.add(1);
    this.give(node, 1);
    return node;
  });

  constructor(
    readonly degree: number,
    vertices: number,
  ) {
    this.numbers = new NodeNumbers(degree, vertices);
  }

  /** The Lagrange nodes, by simplex; simplices that touch share them. */
  on(simplices: readonly Pick<Simplex, 'corners'>[]): Int32Array {
    return this.numbers.of(simplices);
  }

  /** Nodes that belong to nothing else. */
  add(count: number): number[] {
    return Array.from({ length: count }, () => this.numbers.size++);
  }

  hold(node: number, terminal: number): void {
    this.assign(node, terminal);
  }

  give(node: number, value: number): void {
    this.assign(node, GIVEN);
    this.values.set(node, value);
  }

  tie(node: number, to: Combination, constant = 0): void {
    this.assign(node, TIED);
    this.ties.set(node, constant ? new Map([...to, [this.one(), constant]]) : to);
  }

  /** A new node that is `offset` above another. */
  above(node: number, offset: number): number {
    const [shifted] = this.add(1);
    this.tie(shifted, new Map([[node, 1]]), offset);
    return shifted;
  }

  /** Call it once all ties are made. */
  putOnSkeleton(node: number): void {
    if (this.roleOf(node) === FREE) this.assign(node, ON_SKELETON);
    else if (this.roleOf(node) === TIED)
      for (const leader of this.ties.get(node)!.keys()) this.putOnSkeleton(leader);
  }

  /** Numbers the nodes of these lists, and those that they follow. */
  number(terminals: number, used: readonly Iterable<number>[]): Unknowns {
    const dofOf = new Int32Array(this.numbers.size).fill(-1);
    const fixed = Array<number>(terminals).fill(0);
    for (const [node, value] of this.values)
      if (this.roleOf(node) === GIVEN) dofOf[node] = fixed.push(value) - 1;
    let size = fixed.length;
    const numberAll = (role: number): void => {
      for (const list of [...used, ...[...this.ties.values()].map((tie) => tie.keys())])
        for (const node of list) if (dofOf[node] < 0 && this.roleOf(node) === role) dofOf[node] = size++;
    };
    numberAll(FREE);
    const inside = size;
    numberAll(ON_SKELETON);
    for (let node = 0; node < dofOf.length; node++) dofOf[node] = Math.max(0, dofOf[node], this.roleOf(node));
    const resolved = new Map<number, Combination>();
    const termsOf = (node: number): Combination =>
      this.roleOf(node) !== TIED
        ? new Map([[dofOf[node], 1]])
        : remembered(resolved, node, () =>
            [...this.ties.get(node)!].reduce(
              (total, [leader, weight]) => addTerms(total, weight, termsOf(leader)),
              new Map(),
            ),
          );
    const followers = [...this.ties.keys()].map(termsOf);
    [...this.ties.keys()].forEach((node, k) => (dofOf[node] = size + k));
    return {
      size,
      terminals,
      fixed: Float64Array.from(fixed),
      skeletonSize: size - inside,
      dofOf,
      followers,
    };
  }

  private roleOf(node: number): number {
    return this.roles[node] ?? FREE;
  }

  private assign(node: number, role: number): void {
    if (node >= this.roles.length) {
      const before = this.roles;
      (this.roles = new Int32Array(Math.ceil(1.2 * this.numbers.size)).fill(FREE)).set(before);
    }
    this.roles[node] = role;
  }
}

/** The unknowns and then their followers. */
export function withFollowers({ size, followers }: Unknowns, x: Float64Array): Float64Array {
  const all = new Float64Array(size + followers.length);
  all.set(x);
  followers.forEach((terms, k) => terms.forEach((weight, dof) => (all[size + k] += weight * x[dof])));
  return all;
}

/** The transpose of `withFollowers`: passes the loads on followers to the unknowns. */
export function onUnknowns({ size, followers }: Unknowns, load: Float64Array): Float64Array {
  const reduced = load.slice(0, size);
  followers.forEach((terms, k) => terms.forEach((weight, dof) => (reduced[dof] += weight * load[size + k])));
  return reduced;
}

/** The matrix that gives these unknowns or followers, one a row, from the unknowns. */
export function prolongation({ size, followers }: Unknowns, dofs: Int32Array): Triplets {
  const entries = new Triplets();
  dofs.forEach((dof, row) => {
    if (dof < size) entries.add(row, dof, 1);
    else followers[dof - size].forEach((weight, column) => entries.add(row, column, weight));
  });
  return entries;
}
