import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { lazy, range } from '../algebra/collections';
import { EDGES } from '../mesh/mesh';

export interface QuadraturePoint {
  /** Barycentric coordinates. */
  at: number[];
  /** On the reference simplex, whose measure is 1/d!. */
  weight: number;
}

/** Gauss-Legendre on [0, 1], from the eigenvectors of Jacobi's matrix (Golub and Welsch 1969). */
export function gaussRule(count: number): QuadraturePoint[] {
  const coupling = (i: number, j: number): number =>
    Math.abs(i - j) === 1 ? 1 / Math.sqrt(4 - Math.max(i, j) ** -2) : 0;
  const jacobi = new Matrix(range(count).map((i) => range(count).map((j) => coupling(i, j))));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(jacobi, {
    assumeSymmetric: true,
  });
  return realEigenvalues.map((x, k) => ({
    at: [(1 - x) / 2, (1 + x) / 2],
    weight: eigenvectorMatrix.get(0, k) ** 2,
  }));
}

function collapsedSquare(count: number): QuadraturePoint[] {
  const line = gaussRule(count);
  return line.flatMap(({ at: [rest, s], weight }) =>
    line.map((inner) => ({
      at: [rest, s * inner.at[0], s * inner.at[1]],
      weight: s * weight * inner.weight,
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

const rules = lazy(() => [[], [], gaussRule(5), collapsedSquare(4), tetrahedronRule()]);

/** Of degree 5 or more on a simplex with this many corners. */
export function simplexRule(corners: number): QuadraturePoint[] {
  return rules()[corners];
}
