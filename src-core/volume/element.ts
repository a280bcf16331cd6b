/**
 * The weak form ∫ a(u, Gu)·Gv + cuv − fv, for any kind of element. G stands for the gradient: it is the true one for
 * finite elements, a lifted one for discontinuous elements, and a projection for virtual ones.
 */
import { inner } from '../algebra/vectors';
import { add, dot, norm, scale, unit, type Vec3 } from '../geometry/vec3';
import { ringLength, type Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { shapeDerivatives, shapeValues } from '../spaces/lagrange';
import { simplexRule } from '../spaces/quadrature';
import type { Medium } from './medium';

export interface Sample {
  point: Vec3;
  weight: number;
  /** Of each of the element's functions. */
  values: ArrayLike<number>;
  /** By axis, then function. Plain arrays, since so many small typed ones would keep the collector busy. */
  gradients: number[][];
}

/** A place on a triangle's side. Its `weight` is the length of the side's tangent. */
export interface EdgePlace {
  at: number[];
  point: Vec3;
  weight: number;
  /** Of unit length, out of the triangle. */
  normal: Vec3;
}

export interface Element {
  /** One may stand several times. */
  nodes: ArrayLike<number>;
  samples: Sample[];
}

/** Takes a matrix, by rows, and a load on some nodes. */
export type Collector = (
  nodes: ArrayLike<number>,
  matrix: Float64Array | undefined,
  load?: Float64Array,
) => void;

/** matrix ← matrix + factor · rows ⊗ columns. */
export function addOuter(
  matrix: Float64Array,
  factor: number,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
): void {
  const count = Math.sqrt(matrix.length);
  for (let i = 0; i < rows.length; i++) {
    const own = factor * rows[i];
    if (own) for (let j = 0; j < columns.length; j++) matrix[i * count + j] += own * columns[j];
  }
}

/** Σ wₖ rowₖ. */
export function mixed(weights: ArrayLike<number>, rows: readonly ArrayLike<number>[]): number[] {
  const total: number[] = [];
  for (let i = 0; i < rows[0].length; i++) {
    let entry = 0;
    for (let k = 0; k < rows.length; k++) entry += weights[k] * rows[k][i];
    total.push(entry);
  }
  return total;
}

/** With a `state`, the values at its nodes, the medium's law is linearised there. */
export function collectElement(
  { nodes, samples }: Element,
  medium: Medium,
  collect: Collector,
  state?: ArrayLike<number>,
): void {
  const [matrix, load] = [new Float64Array(nodes.length ** 2), new Float64Array(nodes.length)];
  const addLoad = (factor: number, shapes: ArrayLike<number>): void => {
    for (let k = 0; k < shapes.length; k++) load[k] += factor * shapes[k];
  };
  for (const { point, weight, values, gradients } of samples) {
    if (medium.source) addLoad(weight * medium.source(point), values);
    if (medium.reaction) addOuter(matrix, weight * medium.reaction(point), values, values);
    if (!state || !medium.law) {
      const coefficient = medium.coefficient(point);
      gradients.forEach((own, axis) =>
        typeof coefficient === 'number'
          ? addOuter(matrix, weight * coefficient, own, own)
          : addOuter(matrix, weight, own, mixed(coefficient[axis], gradients)),
      );
      continue;
    }
    // a = kθ has the derivatives k + k′θθᵀ/|θ| by θ, and k_u θ by u.
    const [x, y, z = 0] = gradients.map((own) => inner(own, state));
    const [value, slope] = [inner(values, state), norm([x, y, z])];
    const { coefficient, byValue, bySlope } = medium.law.at(point, value, slope);
    for (const own of gradients) addOuter(matrix, weight * coefficient, own, own);
    if (!slope) continue;
    const along = mixed(scale([x, y, z], 1 / slope), gradients);
    addOuter(matrix, weight * bySlope * slope, along, along);
    addOuter(matrix, weight * byValue * slope, along, values);
    if (!medium.law.isFrozen) addLoad(weight * slope * (bySlope * slope + byValue * value), along);
  }
  collect(nodes, matrix, load);
}

/** The Lagrange functions of one degree on a mesh's cells. */
export class CellShapes {
  readonly rule;

  constructor(
    private readonly mesh: Mesh,
    private readonly degree: number,
  ) {
    this.rule = simplexRule(mesh.dimension + 1, degree).map(({ at, weight }) => {
      const slopes = shapeDerivatives(degree, at);
      return {
        at,
        weight,
        values: shapeValues(degree, at),
        byAxis: at.slice(1).map((_, axis) => slopes.map((own) => own[axis])),
      };
    });
  }

  samplesOn(cell: number): Sample[] {
    const map = this.mapOf(cell);
    const straight = map.curved ? undefined : map.differential(this.rule[0].at);
    return this.rule.map(({ at, weight, values, byAxis }) => {
      const { gradients: duals, jacobian } = straight ?? map.differential(at);
      const gradients = duals.map((_, axis) =>
        mixed(
          duals.map((dual) => dual[axis]),
          byAxis,
        ),
      );
      const point = map.at(at);
      return { point, weight: weight * Math.abs(jacobian) * ringLength(this.mesh, point), values, gradients };
    });
  }

  /** Between two of a triangle's corners. */
  onEdge(map: SimplexMap, ends: readonly number[], t: number): EdgePlace {
    const at = [0, 1, 2].map((corner) => (corner === ends[0] ? 1 - t : corner === ends[1] ? t : 0));
    const { gradients, jacobian } = map.differential(at);
    const opposite = 3 - ends[0] - ends[1];
    const outward = opposite ? scale(gradients[opposite - 1], -1) : add(gradients[0], gradients[1]);
    return { at, point: map.at(at), weight: norm(outward) * Math.abs(jacobian), normal: unit(outward) };
  }

  /** The derivative of each function along a vector. */
  slopesAlong(map: SimplexMap, at: number[], direction: Vec3): number[] {
    const shares = map.differential(at).gradients.map((dual) => dot(dual, direction));
    return shapeDerivatives(this.degree, at).map((own) => inner(own, shares));
  }

  mapOf(cell: number): SimplexMap {
    return new SimplexMap(this.mesh, this.mesh.cells[cell].corners);
  }
}
