/**
 * Makes the nodes of one chain of segments, the slave, follow another that covers the same curve, so that their jump
 * is orthogonal to multipliers on the slave (Bernardi, Maday and Patera 1994). Open chains share their end nodes; the
 * multipliers there are dropped, and their neighbours extended so that polynomials are still reproduced.
 */
import { inverse, Matrix } from 'ml-matrix';
import { range, remembered, sum } from '../algebra/collections';
import { withResources } from '../algebra/resources';
import { Triplets } from '../algebra/triplets';
import { norm } from '../geometry/vec3';
import type { Chain } from '../mesh/chains';
import type { Mesh } from '../mesh/mesh';
import { positionsOn } from '../mesh/seams';
import { SimplexMap } from '../mesh/simplex-map';
import { native } from '../native/addon';
import { lagrangeAt, nodePositions, shapeValues } from './lagrange';
import { gaussRule, lobattoPoints } from './quadrature';
import { addTerm, addTerms, combinationOf, type Combination } from './unknowns';

/** A quadrature point of the merged partition, with its parameter on a link of either chain. */
export interface Overlap {
  slave: number;
  s: number;
  master: number;
  t: number;
  /** For integrals over s. */
  weight: number;
}

export interface Mortar {
  degree: number;
  closed: boolean;
  /** The Lagrange nodes of each link. */
  slave: ArrayLike<number>[];
  master: ArrayLike<number>[];
  overlaps: Overlap[];
  /** The length of a slave link's tangent. */
  speed(link: number, s: number): number;
}

/** `positions` are those of the master's vertices on the slave, which has `links` links. */
export function overlapsAt(positions: readonly number[], links: number, degree: number): Overlap[] {
  return positions.slice(1).flatMap((end, master) => {
    const start = positions[master];
    return range(Math.ceil(end) - Math.floor(start)).flatMap((k) => {
      const link = Math.floor(start) + k;
      const [from, to] = [Math.max(start, link), Math.min(end, link + 1)];
      return gaussRule(degree + 2).map(({ at, weight }) => {
        const position = from + at[1] * (to - from);
        return {
          slave: link % links,
          s: position - link,
          master,
          t: (position - start) / (end - start),
          weight: weight * (to - from),
        };
      });
    });
  });
}

/** Points correspond where they are closest, which is as accurate as the curves themselves. */
export function mortarBetween(
  mesh: Mesh,
  chains: Chain[],
  degree: number,
  nodesOf: (corners: number[]) => ArrayLike<number>,
): Mortar {
  const [own, others] = chains.map(({ links }) => links.map(({ corners }) => new SimplexMap(mesh, corners)));
  const [slave, master] = chains.map(({ links }) => links.map(({ corners }) => nodesOf(corners)));
  const overlaps = overlapsAt(positionsOn(mesh, chains[0], chains[1]), own.length, degree).map((point) => ({
    ...point,
    t: others[point.master].closest(own[point.slave].at([1 - point.s, point.s])).weights[1],
  }));
  return {
    degree,
    closed: chains[0].closed,
    slave,
    master,
    overlaps,
    speed: (link, s) => norm(own[link].normal([1 - s, s])),
  };
}

/** The slave is written in its values at Gauss-Lobatto points, which are numbered along the chain. */
class LobattoChain {
  readonly points: number[];
  readonly count: number;

  constructor(private readonly mortar: Mortar) {
    this.points = lobattoPoints(mortar.degree);
    this.count = mortar.degree * mortar.slave.length + Number(!mortar.closed);
  }

  indexOf(link: number, k: number): number {
    return (this.mortar.degree * link + k) % this.count;
  }

  /** The shared node, at an end. */
  endAt(index: number): number | undefined {
    const { closed, slave } = this.mortar;
    return closed
      ? undefined
      : index === 0
        ? slave[0][0]
        : index === this.count - 1
          ? slave.at(-1)![1]
          : undefined;
  }

  /** From the values of a link's own multipliers to those of the chain's, by index. */
  multipliers(link: number, values: readonly number[]): [index: number, value: number][] {
    const [kept, dropped] = [true, false].map((wanted) =>
      [...values.keys()].filter((k) => (this.endAt(this.indexOf(link, k)) === undefined) === wanted),
    );
    const shares = dropped.map((end) =>
      lagrangeAt(
        kept.map((k) => this.points[k]),
        this.points[end],
      ),
    );
    return kept.map((k, place) => [
      this.indexOf(link, k),
      values[k] + sum(dropped.map((end, n) => shares[n][place] * values[end])),
    ]);
  }

  /** ∫ μ u of the master, for each multiplier μ. */
  masterMoments(valuesAt: (point: Overlap) => number[]): Combination[] {
    const { overlaps, master, degree } = this.mortar;
    const rows = range(this.count).map((): Combination => new Map());
    for (const point of overlaps) {
      const shapes = combinationOf(master[point.master], shapeValues(degree, [1 - point.t, point.t]));
      for (const [index, value] of this.multipliers(point.slave, valuesAt(point)))
        addTerms(rows[index], point.weight * value, shapes);
    }
    return rows;
  }

  /** From the values at the points to those at the slave's own nodes, but for the shared ends. */
  ties(values: Combination[]): Map<number, Combination> {
    const { slave, degree } = this.mortar;
    const [ties, ends] = [
      new Map<number, Combination>(),
      [0, this.count - 1].map((index) => this.endAt(index)),
    ];
    const shares = nodePositions(2, degree).map(([, s]) => lagrangeAt(this.points, s));
    slave.forEach((nodes, link) =>
      shares.forEach((own, local) => {
        if (ends.includes(nodes[local])) return;
        remembered(ties, nodes[local], () =>
          own.reduce((total, share, k) => {
            const index = this.indexOf(link, k);
            const end = this.endAt(index);
            return share
              ? addTerms(total, share, end === undefined ? values[index] : new Map([[end, 1]]))
              : total;
          }, new Map() as Combination),
        );
      }),
    );
    return ties;
  }
}

/** The functions ψᵢ on [0, 1] with ∫ψᵢφⱼ = δᵢⱼ∫φⱼ; for degree 1, 2 − 3s and 3s − 1. */
export function dualBasis(degree: number): { integrals: number[]; at(s: number): number[] } {
  const points = lobattoPoints(degree);
  const rule = gaussRule(degree + 1).map(({ at, weight }) => ({ weight, shapes: lagrangeAt(points, at[1]) }));
  const mass = points.map((_, i) =>
    points.map((__, j) => sum(rule.map(({ weight, shapes }) => weight * shapes[i] * shapes[j]))),
  );
  const [integrals, rows] = [mass.map((row) => sum(row)), inverse(new Matrix(mass)).to2DArray()];
  return {
    integrals,
    at(s) {
      const shapes = lagrangeAt(points, s);
      return rows.map((row, i) => integrals[i] * sum(row.map((entry, j) => entry * shapes[j])));
    },
  };
}

/**
 * With dual multipliers (Wohlmuth 2000) each slave value is a quotient, and nothing is solved. On Gauss-Lobatto
 * points they keep the full order at any degree (Lamichhane and Wohlmuth 2007).
 */
export function dualProjection(mortar: Mortar): Map<number, Combination> {
  const [chain, dual] = [new LobattoChain(mortar), dualBasis(mortar.degree)];
  const speeds = mortar.slave.map((_, link) => chain.points.map((s) => mortar.speed(link, s)));
  const rows = chain.masterMoments(({ slave, s }) => dual.at(s).map((value, k) => speeds[slave][k] * value));
  const diagonal = new Float64Array(chain.count);
  speeds.forEach((own, link) =>
    own.forEach((speed, k) => {
      const end = chain.endAt(chain.indexOf(link, k));
      for (const [index, value] of chain.multipliers(
        link,
        own.map((_, j) => Number(j === k) * speed * dual.integrals[k]),
      )) {
        if (end === undefined) diagonal[index] += value;
        else addTerm(rows[index], end, -value);
      }
    }),
  );
  return chain.ties(rows.map((row, index) => addTerms(new Map(), 1 / diagonal[index], row)));
}

/** Weights fall off exponentially along the chain. */
const NEGLIGIBLE = 1e-15;

/** With multipliers from the slave's own space, it is the L² projection. */
export function standardProjection(mortar: Mortar): Map<number, Combination> {
  const [chain, mass] = [new LobattoChain(mortar), new Triplets()];
  const valuesAt = ({ slave, s }: Overlap): number[] =>
    lagrangeAt(chain.points, s).map((value) => mortar.speed(slave, s) * value);
  const rows = chain.masterMoments(valuesAt);
  for (const point of mortar.overlaps) {
    const shapes = lagrangeAt(chain.points, point.s);
    for (const [index, value] of chain.multipliers(point.slave, valuesAt(point)))
      shapes.forEach((shape, k) =>
        mass.add(index, chain.indexOf(point.slave, k), point.weight * value * shape),
      );
  }
  rows.forEach((row, index) => {
    if (chain.endAt(index) === undefined) return;
    mass.add(index, index, 1);
    row.set(chain.endAt(index)!, 1);
  });
  const columns = new Map<number, Combination>();
  rows.forEach((row, index) =>
    row.forEach((value, node) => remembered(columns, node, () => new Map()).set(index, value)),
  );
  return withResources(({ own }) => {
    const factor = own(
      new (native().SparseLu)(own(native().sparseFromEntries(chain.count, chain.count, ...mass.arrays))),
    );
    const values = rows.map((): Combination => new Map());
    for (const [node, column] of columns) {
      const rhs = new Float64Array(chain.count);
      column.forEach((value, index) => (rhs[index] = value));
      factor
        .solve(rhs)
        .forEach((weight, index) => Math.abs(weight) > NEGLIGIBLE && values[index].set(node, weight));
    }
    return chain.ties(values);
  });
}
