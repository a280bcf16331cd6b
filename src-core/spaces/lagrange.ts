/** Lagrange functions on simplices, in the order of the nodes: corners, then along each edge, then the rest. */
import { range, remembered, sum } from '../algebra/collections';
import { EDGES } from '../mesh/mesh';
import { centroid, type Barycentric } from '../mesh/simplex-map';

function partitions(total: number, parts: number): number[][] {
  if (parts === 1) return [[total]];
  return range(total + 1).flatMap((first) =>
    partitions(total - first, parts - 1).map((rest) => [first, ...rest]),
  );
}

function listNodes(corners: number, degree: number): number[][] {
  const between = (from: number, to: number, steps: number): number[] =>
    range(corners).map((k) => (k === from ? degree - steps : k === to ? steps : 0));
  if (degree === 0) return [between(0, 0, 0)];
  return [
    ...range(corners).map((corner) => between(corner, corner, 0)),
    ...EDGES[corners].flatMap(([from, to]) => range(degree - 1).map((k) => between(from, to, k + 1))),
    ...partitions(degree, corners).filter((index) => sum(index.map(Math.sign)) > 2),
  ];
}

const [known, edges] = [new Map<number, number[][]>(), new Map<number, number[]>()];

/** Each node's barycentric coordinates times the degree. */
export function nodeIndices(corners: number, degree: number): readonly (readonly number[])[] {
  return (
    known.get(5 * degree + corners) ??
    remembered(known, 5 * degree + corners, () => listNodes(corners, degree))
  );
}

export function nodeCount(corners: number, degree: number): number {
  return nodeIndices(corners, degree).length;
}

export function nodePositions(corners: number, degree: number): number[][] {
  if (degree === 0) return [centroid(corners)];
  return nodeIndices(corners, degree).map((index) => index.map((steps) => steps / degree));
}

/** Π (x − j)/(j + 1) over j < m. Each function is a product of these, with x = degree·λ (Silvester 1969). */
function factor(m: number, x: number): number {
  let product = 1;
  for (let j = 0; j < m; j++) product *= (x - j) / (j + 1);
  return product;
}

function factorSlope(m: number, x: number): number {
  return m === 0 ? 0 : (factorSlope(m - 1, x) * (x - m + 1) + factor(m - 1, x)) / m;
}

export function shapeValues(degree: number, at: Barycentric): number[] {
  return nodeIndices(at.length, degree).map((index) => {
    let product = 1;
    for (let k = 0; k < at.length; k++) product *= factor(index[k], degree * at[k]);
    return product;
  });
}

/** For each function, its derivatives along the edges from corner 0. */
export function shapeDerivatives(degree: number, at: Barycentric): number[][] {
  return nodeIndices(at.length, degree).map((index) => {
    const slopes: number[] = [];
    for (let by = 0, first = 0; by < at.length; by++) {
      let partial = degree;
      for (let k = 0; k < at.length; k++)
        partial *= (k === by ? factorSlope : factor)(index[k], degree * at[k]);
      if (by) slopes.push(partial - first);
      else first = partial;
    }
    return slopes;
  });
}

/** The Lagrange polynomials of any points on a line, at x. */
export function lagrangeAt(points: readonly number[], x: number): number[] {
  return points.map((own, i) =>
    points.reduce((product, other, j) => (i === j ? product : (product * (x - other)) / (own - other)), 1),
  );
}

/** The places of an edge's nodes among a triangle's, in the order of a segment from one corner to another. */
export function edgePlaces(degree: number, [from, to]: readonly number[]): number[] {
  return remembered(edges, 9 * degree + 3 * from + to, () =>
    nodeIndices(2, degree).map(([first, second]) =>
      nodeIndices(3, degree).findIndex((index) => index[from] === first && index[to] === second),
    ),
  );
}
