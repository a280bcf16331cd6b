/**
 * Nédélec's edge functions of the first kind (1980) on triangles and tetrahedra, in a hierarchical basis (Webb 1999).
 * With w_ab = λa∇λb − λb∇λa, order 1 has w_ab on each edge; order 2 adds ∇(λaλb) there, and λc w_ab and λb w_ac on each
 * face. Corners are always taken in ascending order, so that neighbours agree on the functions that they share.
 */
import { range, remembered } from '../algebra/collections';
import { AXES, combination, cross, scale, step, ZERO, type Vec3 } from '../geometry/vec3';
import type { Barycentric } from '../mesh/simplex-map';

export const ascending = (corners: readonly number[]): number[] => corners.toSorted((a, b) => a - b);

/**
 * The order between 2 and 3 that holds all quadratic fields (Nédélec 1986): it adds ∇(λaλb(λa − λb)) on each edge, and
 * ∇(λaλbλc) on each face.
 */
export const COMPLETE_QUADRATIC = 2.5;

export interface EdgeFunction {
  /** The places of the corners of its edge or face. */
  support: number[];
  /** Which of those there. */
  rank: 0 | 1 | 2;
}

const known = new Map<number, EdgeFunction[]>();

export function edgeFunctions(corners: number, order: number): readonly EdgeFunction[] {
  return remembered(known, 5 * order + corners, () => {
    const extended = (support: number[]): number[][] =>
      range(corners).flatMap((next) => (next > support.at(-1)! ? [[...support, next]] : []));
    const edges = range(corners).flatMap((first) => extended([first]));
    const on = (supports: number[][], rank: EdgeFunction['rank']) =>
      supports.map((support) => ({ support, rank }));
    const faces = edges.flatMap(extended);
    if (order === 1) return on(edges, 0);
    const second = [...on(edges, 0), ...on(edges, 1), ...on(faces, 0), ...on(faces, 1)];
    return order === 2 ? second : [...second, ...on(edges, 2), ...on(faces, 2)];
  });
}

export interface EdgeShapes {
  /** In terms of ∇λ₁, ∇λ₂ and ∇λ₃. */
  values: Vec3[];
  /** In terms of the tangents along the edges from corner 0, over the Jacobian. On a triangle only the last counts. */
  curls: Vec3[];
}

export function edgeShapes(order: number, at: Barycentric): EdgeShapes {
  const slopes: Vec3[] = [[-1, -1, at.length === 4 ? -1 : 0], ...AXES];
  const shapes: EdgeShapes = { values: [], curls: [] };
  for (const { support, rank } of edgeFunctions(at.length, order)) {
    if (rank === 2) {
      const [a, b, c] = support.map((corner) => at[corner]);
      const partials = c === undefined ? [b * (2 * a - b), a * (a - 2 * b)] : [b * c, a * c, a * b];
      shapes.values.push(
        combination(
          support.map((corner) => slopes[corner]),
          partials,
        ),
      );
      shapes.curls.push(ZERO);
      continue;
    }
    const isOnEdge = support.length === 2;
    const [a, b, c] = isOnEdge || !rank ? support : [support[0], support[2], support[1]];
    const value = step(scale(slopes[b], at[a]), isOnEdge && rank ? at[b] : -at[b], slopes[a]);
    const curl = isOnEdge && rank ? ZERO : scale(cross(slopes[a], slopes[b]), 2);
    shapes.values.push(isOnEdge ? value : scale(value, at[c]));
    shapes.curls.push(isOnEdge ? curl : step(cross(slopes[c], value), at[c], curl));
  }
  return shapes;
}
