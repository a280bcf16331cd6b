/** Lagrange functions of degree 0, 1 and 2 on simplices, in the order of the nodes: corners, then edges. */
import { EDGES } from '../mesh/mesh';
import { centroid, type Barycentric } from '../mesh/simplex-map';

export function nodeCount(corners: number, degree: number): number {
  return degree === 0 ? 1 : corners + (degree - 1) * EDGES[corners].length;
}

export function nodePositions(corners: number, degree: number): number[][] {
  if (degree === 0) return [centroid(corners)];
  const between = (i: number, j: number): number[] =>
    centroid(corners).map((_, k) => (Number(k === i) + Number(k === j)) / 2);
  return [
    ...centroid(corners).map((_, k) => between(k, k)),
    ...(degree === 2 ? EDGES[corners].map(([i, j]) => between(i, j)) : []),
  ];
}

export function shapeValues(degree: number, at: Barycentric): number[] {
  if (degree < 2) return degree === 0 ? [1] : [...at];
  return [
    ...at.map((weight) => weight * (2 * weight - 1)),
    ...EDGES[at.length].map(([i, j]) => 4 * at[i] * at[j]),
  ];
}

/** For each function, its derivatives along the edges from corner 0. */
export function shapeDerivatives(degree: number, at: Barycentric): number[][] {
  const along = (partial: (k: number) => number): number[] =>
    at.slice(1).map((_, k) => partial(k + 1) - partial(0));
  if (degree === 0) return [along(() => 0)];
  const atCorners = at.map((weight, i) => along((k) => (k !== i ? 0 : degree === 1 ? 1 : 4 * weight - 1)));
  if (degree === 1) return atCorners;
  return [
    ...atCorners,
    ...EDGES[at.length].map(([i, j]) => along((k) => (k === i ? 4 * at[j] : k === j ? 4 * at[i] : 0))),
  ];
}
