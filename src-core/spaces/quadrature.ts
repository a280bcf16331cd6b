import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { range, remembered } from '../algebra/collections';
import { EDGES } from '../mesh/mesh';

export interface QuadraturePoint {
  /** Barycentric coordinates. */
  at: number[];
  /** On the reference simplex, whose measure is 1/d!. */
  weight: number;
}

const [gaussRules, lobattoRules] = [new Map<number, QuadraturePoint[]>(), new Map<number, number[]>()];

/** Gauss's rule on [0, 1] for the weight sᵅ. */
export function gaussRule(count: number, α = 0): QuadraturePoint[] {
  return remembered(gaussRules, 1000 * α + count, () => jacobiRule(count, α));
}

/** The ends of [0, 1], and between them the zeros of the derivative of Legendre's polynomial of this degree. */
export function lobattoPoints(degree: number): number[] {
  return remembered(lobattoRules, degree, () => (degree === 1 ? [0, 1] : lobattoRule(degree)));
}

function lobattoRule(degree: number): number[] {
  const entry = (i: number, j: number, k = Math.max(i, j)): number =>
    Math.abs(i - j) === 1 ? Math.sqrt((k * (k + 2)) / ((2 * k + 1) * (2 * k + 3))) : 0;
  const jacobi = new Matrix(range(degree - 1).map((i) => range(degree - 1).map((j) => entry(i, j))));
  return [
    0,
    ...new EigenvalueDecomposition(jacobi, { assumeSymmetric: true }).realEigenvalues.map((x) => (1 + x) / 2),
    1,
  ];
}

/** From the eigenvectors of Jacobi's matrix (Golub and Welsch 1969). */
function jacobiRule(count: number, α: number): QuadraturePoint[] {
  const entry = (i: number, j: number): number => {
    const k = Math.max(i, j);
    const n = 2 * k + α;
    if (i === j) return α && α ** 2 / (n * (n + 2));
    return Math.abs(i - j) === 1 ? (2 * k * (k + α)) / (n * Math.sqrt(n * n - 1)) : 0;
  };
  const jacobi = new Matrix(range(count).map((i) => range(count).map((j) => entry(i, j))));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(jacobi, {
    assumeSymmetric: true,
  });
  return realEigenvalues.map((x, k) => ({
    at: [(1 - x) / 2, (1 + x) / 2],
    weight: eigenvectorMatrix.get(0, k) ** 2 / (α + 1),
  }));
}

/** A simplex is a cone over one with a corner less (Stroud 1971). Of degree 2·count − 1. */
export function conicalRule(corners: number, count: number): QuadraturePoint[] {
  if (corners === 2) return gaussRule(count);
  const base = conicalRule(corners - 1, count);
  return gaussRule(count, corners - 2).flatMap(({ at: [rest, s], weight }) =>
    base.map((inner) => ({
      at: [rest, ...inner.at.map((share) => s * share)],
      weight: weight * inner.weight,
    })),
  );
}

/** Fourteen points, of degree 5 (Walkington 2000). */
function tetrahedronRule(): QuadraturePoint[] {
  const towardsCorners = (a: number, weight: number): QuadraturePoint[] =>
    range(4).map((i) => ({ at: range(4).map((k) => (k === i ? 1 - 3 * a : a)), weight }));
  const offEdge = 0.04550370412564965;
  return [
    ...towardsCorners(0.3108859192633006, 0.018781320953002643),
    ...towardsCorners(0.09273525031089122, 0.012248840519393659),
    ...EDGES[4].map((edge) => ({
      at: range(4).map((k) => (edge.includes(k) ? 0.5 - offEdge : offEdge)),
      weight: 0.007091003462846911,
    })),
  ];
}

const rules = new Map<number, QuadraturePoint[]>();

/** For products of two functions of this degree, and at least of 2, on a curved simplex with this many corners. */
export function simplexRule(corners: number, degree = 2): QuadraturePoint[] {
  const count = Math.max(2, degree) + 5 - corners;
  return remembered(rules, 100 * corners + count, () =>
    corners === 4 && count === 3 ? tetrahedronRule() : conicalRule(corners, count),
  );
}

/** For a function that is singular on the simplex's boundary: each coordinate is squared, and all are scaled to sum to 1. */
export function crowdedRule(corners: number, degree: number): QuadraturePoint[] {
  return simplexRule(corners, degree).map(({ at, weight }) => {
    const squares = at.reduce((total, share) => total + share * share, 0);
    return {
      at: at.map((share) => (share * share) / squares),
      weight: at.reduce((product, share) => (product * 2 * share) / squares, weight / 2),
    };
  });
}
