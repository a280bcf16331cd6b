/** Polynomials on a simplex by their values at nodes well inside it, where data that are singular at a corner are finite. */
import { remembered, sum } from '../algebra/collections';
import { inner } from '../algebra/vectors';
import { combination, type Vec3 } from '../geometry/vec3';
import type { Barycentric } from '../mesh/simplex-map';
import { nodePositions, shapeDerivatives, shapeValues } from './lagrange';
import { simplexRule } from './quadrature';

const stretched = (at: Barycentric, factor: number): number[] =>
  at.map((weight) => 1 / at.length + factor * (weight - 1 / at.length));

export class InnerNodes {
  readonly places: number[][];
  private readonly shrink: number;
  /** By node and axis, the derivative of each function. */
  private readonly slopes: number[][][];
  private readonly mass: number[][];

  constructor(
    corners: number,
    private readonly degree: number,
  ) {
    const nodes = nodePositions(corners, degree);
    this.shrink = degree / (degree + 1);
    this.places = nodes.map((at) => stretched(at, this.shrink));
    this.slopes = nodes.map((at) =>
      at.slice(1).map((_, axis) => shapeDerivatives(degree, at).map((own) => own[axis] / this.shrink)),
    );
    const rule = simplexRule(corners, degree).map(({ at, weight }) => ({
      weight,
      shapes: this.shapesAt(at),
    }));
    this.mass = nodes.map((_, i) =>
      nodes.map((__, j) => sum(rule.map(({ weight, shapes }) => weight * shapes[i] * shapes[j]))),
    );
  }

  shapesAt(at: Barycentric): number[] {
    return shapeValues(this.degree, stretched(at, 1 / this.shrink));
  }

  /** At a node, where `duals` are the gradients of λ₁, λ₂ … */
  gradientAt(node: number, values: ArrayLike<number>, duals: readonly Vec3[]): Vec3 {
    return combination(
      duals,
      this.slopes[node].map((own) => inner(own, values)),
    );
  }

  /** ∫ f² over the reference simplex. */
  square(values: ArrayLike<number>): number {
    return this.mass.reduce((total, row, i) => total + values[i] * inner(row, values), 0);
  }
}

const known = new Map<number, InnerNodes>();

export function innerNodes(corners: number, degree: number): InnerNodes {
  return remembered(known, 5 * degree + corners, () => new InnerNodes(corners, degree));
}

/** Gives the nodes of the side between some corners of a cell, and the cell's functions there. */
export function placesOnSides(inside: InnerNodes, onSides: InnerNodes) {
  const known = new Map<number, { at: number[]; shapes: number[] }[]>();
  return (side: readonly number[]) => {
    const key = side.reduce((total, corner) => 4 * total + corner, 0);
    return remembered(known, key, () =>
      onSides.places.map((own) => {
        const at = inside.places[0].map((_, corner) => own[side.indexOf(corner)] ?? 0);
        return { at, shapes: inside.shapesAt(at) };
      }),
    );
  };
}
