/**
 * At an edge or a planar corner the displacement goes as r^λ f(θ) (Williams 1952). With finite elements in θ, λ solves
 * λ²A_rr + λ(A_rθ − A_θr) − A_θθ = 0, where A_ab pairs derivatives along e_a and e_b (Leguillon and Sanchez-Palencia 1987).
 */
import { EigenvalueDecomposition, Matrix, solve } from 'ml-matrix';
import { range, smallest } from '../../algebra/collections';
import { combination, dot, type Vec3 } from '../../geometry/vec3';
import { shapeDerivatives, shapeValues } from '../../spaces/lagrange';
import { gaussRule } from '../../spaces/quadrature';
import { lameOf, type Solid } from './hooke';

/** Wedges that are bonded one to the next, counterclockwise from the direction `u` towards `v`. */
export interface Fan {
  dimension: number;
  u: Vec3;
  v: Vec3;
  wedges: { angle: number; solid: Solid }[];
  /** For the side before each wedge, and after the last unless they close a ring: by axis, whether it is held. */
  held: boolean[][];
}

const DEGREE = 4;
const WIDEST_ELEMENT = 1.6;
/** Rigid motions have 0 and 1, which come out this far from those. */
const [NOT_ZERO, NOT_ONE] = [0.02, 0.99];

/** The least real part of an exponent, or 1 if the stress is bounded. */
export function leastExponent({ dimension, u, v, wedges, held }: Fan): number {
  const counts = wedges.map(({ angle }) => Math.ceil(angle / WIDEST_ELEMENT));
  const firstNodes = range(wedges.length + 1).map(
    (k) => DEGREE * counts.slice(0, k).reduce((a, b) => a + b, 0),
  );
  const nodes = firstNodes.at(-1)! + Number(held.length > wedges.length);
  const [square, linear, constant] = range(3).map(() => Matrix.zeros(dimension * nodes, dimension * nodes));
  const unit = smallest(wedges.map(({ solid }) => solid.shear));
  let start = 0;
  wedges.forEach(({ angle, solid }, wedge) => {
    const [width, lame, shear] = [angle / counts[wedge], lameOf(solid) / unit, solid.shear / unit];
    const pair = (a: Vec3, b: Vec3, i: number, j: number): number =>
      lame * a[i] * b[j] + shear * (a[j] * b[i] + (i === j ? dot(a, b) : 0));
    for (let element = 0; element < counts[wedge]; element++, start += width) {
      const first = firstNodes[wedge] + DEGREE * element;
      const own = [0, DEGREE, ...range(DEGREE).slice(1)].map((node) => (first + node) % nodes);
      for (const { at, weight } of gaussRule(DEGREE + 2)) {
        const [cos, sin] = [Math.cos(start + at[1] * width), Math.sin(start + at[1] * width)];
        const [out, round] = [combination([u, v], [cos, sin]), combination([u, v], [-sin, cos])];
        const [values, slopes] = [
          shapeValues(DEGREE, at),
          shapeDerivatives(DEGREE, at).map(([s]) => s / width),
        ];
        for (let row = 0; row < dimension * own.length; row++)
          for (let column = 0; column < dimension * own.length; column++) {
            const [m, n] = [Math.floor(row / dimension), Math.floor(column / dimension)];
            const [i, j] = [row % dimension, column % dimension];
            const [r, c] = [dimension * own[m] + i, dimension * own[n] + j];
            const add = (matrix: Matrix, value: number) =>
              matrix.set(r, c, matrix.get(r, c) + weight * width * value);
            add(square, values[m] * values[n] * pair(out, out, i, j));
            add(
              linear,
              values[m] * slopes[n] * pair(out, round, i, j) - slopes[m] * values[n] * pair(round, out, i, j),
            );
            add(constant, slopes[m] * slopes[n] * pair(round, round, i, j));
          }
      }
    }
  });
  const kept = range(dimension * nodes).filter(
    (dof) => !held[firstNodes.indexOf(Math.floor(dof / dimension))]?.[dof % dimension],
  );
  const reduced = (matrix: Matrix): Matrix =>
    solve(square.selection(kept, kept), matrix.selection(kept, kept));
  const companion = Matrix.zeros(2 * kept.length, 2 * kept.length)
    .setSubMatrix(Matrix.eye(kept.length), 0, kept.length)
    .setSubMatrix(reduced(constant), kept.length, 0)
    .setSubMatrix(reduced(linear).neg(), kept.length, kept.length);
  const exponents = new EigenvalueDecomposition(companion).realEigenvalues;
  return smallest([1, ...exponents.filter((own) => own > NOT_ZERO && own < NOT_ONE)]);
}
