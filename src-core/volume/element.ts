/**
 * The weak form ∫ a(u, Gu)·Gv + cuv − fv, for any kind of element. G stands for the gradient: it is the true one for
 * finite elements, a lifted one for discontinuous elements, and a projection for virtual ones.
 */
import { inner } from '../algebra/vectors';
import { dot, norm, scale, type Vec3 } from '../geometry/vec3';
import type { Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { shapeDerivatives, shapeValues } from '../spaces/lagrange';
import { simplexRule } from '../spaces/quadrature';
import { applyCoefficient, type Medium } from './medium';

export interface Sample {
  point: Vec3;
  weight: number;
  /** Of each of the element's functions. */
  values: ArrayLike<number>;
  /** By axis, then function. */
  gradients: Float64Array[];
}

export interface Element {
  /** One may stand several times. */
  nodes: ArrayLike<number>;
  samples: Sample[];
}

/** Takes a matrix, by rows, and a load on some nodes. */
export type Collector = (nodes: ArrayLike<number>, matrix: Float64Array | undefined, load?: Float64Array) => void;

/** matrix ← matrix + factor · rows ⊗ columns. */
export function addOuter(matrix: Float64Array, factor: number, rows: ArrayLike<number>, columns: ArrayLike<number>): void {
  const count = Math.sqrt(matrix.length);
  for (let i = 0; i < rows.length; i++) {
    const own = factor * rows[i];
    if (own) for (let j = 0; j < columns.length; j++) matrix[i * count + j] += own * columns[j];
  }
}

/** The derivative of each function along a vector. */
export function slopesAlong(gradients: Float64Array[], direction: Vec3): Float64Array {
  const slopes = new Float64Array(gradients[0].length);
  gradients.forEach((own, axis) => {
    for (let k = 0; k < own.length; k++) slopes[k] += direction[axis] * own[k];
  });
  return slopes;
}

/** With a `state`, the values at its nodes, the medium's law is linearised there. */
export function collectElement({ nodes, samples }: Element, medium: Medium, collect: Collector, state?: ArrayLike<number>): void {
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
          : addOuter(matrix, weight, own, slopesAlong(gradients, coefficient[axis])),
      );
      continue;
    }
    // a = kθ has the derivatives k + k′θθᵀ/|θ| by θ, and k_u θ by u.
    const [x, y, z = 0] = gradients.map((own) => inner(own, state));
    const [value, slope] = [inner(values, state), norm([x, y, z])];
    const { coefficient, byValue, bySlope } = medium.law.at(point, value, slope);
    for (const own of gradients) addOuter(matrix, weight * coefficient, own, own);
    if (!slope) continue;
    const along = slopesAlong(gradients, scale([x, y, z], 1 / slope));
    addOuter(matrix, weight * bySlope * slope, along, along);
    addOuter(matrix, weight * byValue * slope, along, values);
    addLoad(weight * slope * (bySlope * slope + byValue * value), along);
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
    this.rule = simplexRule(mesh.dimension + 1, degree).map(({ at, weight }) => ({ ...this.tabulated(at), weight }));
  }

  samplesOn(cell: number): Sample[] {
    const map = this.mapOf(cell);
    return this.rule.map((tabulated) => this.sample(map, tabulated));
  }

  /** On the side of a triangle between two of its corners. Its `weight` is the length of the side's tangent. */
  onEdge(cell: number, ends: readonly number[], t: number): Sample & { normal: Vec3; at: number[] } {
    const [map, at] = [this.mapOf(cell), [0, 0, 0]];
    [at[ends[0]], at[ends[1]]] = [1 - t, t];
    const [first, second] = map.differential(at).gradients;
    const inward = [scale([first[0] + second[0], first[1] + second[1], 0], -1), first, second][3 - ends[0] - ends[1]];
    return { ...this.sample(map, { ...this.tabulated(at), weight: norm(inward) }), normal: scale(inward, -1 / norm(inward)), at };
  }

  mapOf(cell: number): SimplexMap {
    return new SimplexMap(this.mesh, this.mesh.cells[cell].corners);
  }

  private tabulated(at: number[]) {
    return { at, values: shapeValues(this.degree, at), slopes: shapeDerivatives(this.degree, at) };
  }

  private sample(map: SimplexMap, { at, weight, values, slopes }: CellShapes['rule'][number]): Sample {
    const { gradients: duals, jacobian } = map.differential(at);
    const gradients = duals.map((_, axis) => {
      const own = new Float64Array(slopes.length);
      for (let k = 0; k < own.length; k++) for (let a = 0; a < duals.length; a++) own[k] += slopes[k][a] * duals[a][axis];
      return own;
    });
    return { point: map.at(at), weight: weight * Math.abs(jacobian), values, gradients };
  }
}

/** n·A∇φ of each function, and n·An. */
export function conormalsOf({ point, gradients }: Sample, medium: Medium, normal: Vec3) {
  const direction = applyCoefficient(medium.coefficient(point), normal);
  return { fluxes: slopesAlong(gradients, direction), across: dot(direction, normal) };
}
