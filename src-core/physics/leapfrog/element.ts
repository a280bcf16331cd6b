/**
 * All vector polynomials of one degree on a tetrahedron, mapped as gradients are, with corners in ascending order. Then
 * ∫ curl u · w and ∫ n · (u × w) are the same on every cell and face, curved or not, and only the masses know the shape.
 */
import { range, remembered, sum } from '../../algebra/collections';
import { cross, dot, type Vec3 } from '../../geometry/vec3';
import { sidesOf } from '../../mesh/mesh';
import type { Barycentric } from '../../mesh/simplex-map';
import { COMPLETE_QUADRATIC, edgeFunctions, edgeShapes } from '../../spaces/nedelec';
import { simplexRule } from '../../spaces/quadrature';

function tabulate(order: number) {
  // The hierarchical edge functions begin with the complete polynomials of each degree.
  const [count, onFace] = order === 1 ? [12, 6] : [30, 12];
  const tableOf = (
    corners: number,
    size: number,
    entry: (shapes: Shapes, i: number, j: number) => number,
  ) => {
    const rule = simplexRule(corners).map(({ at, weight }) => ({
      weight,
      ...edgeShapes(COMPLETE_QUADRATIC, at),
    }));
    return Float64Array.from(range(size * size), (k) =>
      sum(rule.map((point) => point.weight * entry(point, Math.floor(k / size), k % size))),
    );
  };
  const functions = edgeFunctions(4, COMPLETE_QUADRATIC);
  return {
    order,
    count,
    onFace,
    /** At a place in a cell or on a face, in terms of the gradients of its coordinates. */
    valuesAt: (at: Barycentric): Vec3[] =>
      edgeShapes(order === 1 ? 2 : COMPLETE_QUADRATIC, at).values.slice(0, at.length === 4 ? count : onFace),
    /** ½ ∫ (curl uᵢ · uⱼ + uᵢ · curl uⱼ), where the Jacobian is positive. */
    curls: tableOf(
      4,
      count,
      ({ values, curls }, i, j) => (dot(curls[i], values[j]) + dot(values[i], curls[j])) / 2,
    ),
    /** ∫ (n × uⱼ) · uᵢ on a face, at row i. */
    twists: tableOf(3, onFace, ({ values }, i, j) => cross(values[j], values[i])[2]),
    /** ∫ of the products of the functions' parts on a face: both along, one along and one across, and both across. */
    grams: [
      [0, 0],
      [0, 1],
      [1, 1],
    ].map(([a, b]) =>
      tableOf(
        3,
        onFace,
        ({ values }, i, j) => values[i][a] * values[j][b] + (a === b ? 0 : values[i][b] * values[j][a]),
      ),
    ),
    /** By the corner opposite a face, and then by the face's function: the cell's function with that trace. */
    traces: Int32Array.from(
      sidesOf(range(4)).flatMap((corners) =>
        edgeFunctions(3, COMPLETE_QUADRATIC)
          .slice(0, onFace)
          .map(({ support, rank }) =>
            functions.findIndex(
              (own) => own.rank === rank && own.support.join() === support.map((k) => corners[k]).join(),
            ),
          ),
      ),
    ),
  };
}

type Shapes = ReturnType<typeof edgeShapes>;
export type VectorElement = ReturnType<typeof tabulate>;

const elements = new Map<number, VectorElement>();

export const vectorElement = (order: number): VectorElement =>
  remembered(elements, order, () => tabulate(order));
