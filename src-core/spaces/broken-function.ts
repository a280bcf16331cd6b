import { restricted } from '../algebra/vectors';
import { combination, type Vec3 } from '../geometry/vec3';
import type { Barycentric, SimplexMap } from '../mesh/simplex-map';
import { nodeCount, nodePositions, shapeDerivatives, shapeValues } from './lagrange';

/** A polynomial on each simplex of a list, by its values at that simplex's nodes. It needs no numbering to be read. */
export interface BrokenFunction {
  degree: number;
  values: Float64Array;
}

export function valueAt({ degree, values }: BrokenFunction, simplex: number, at: Barycentric): number {
  const shapes = shapeValues(degree, at);
  return shapes.reduce((total, shape, k) => total + shape * values[simplex * shapes.length + k], 0);
}

/** On a facet, the surface gradient. */
export function gradientAt(
  { degree, values }: BrokenFunction,
  simplex: number,
  map: SimplexMap,
  at: Barycentric,
): Vec3 {
  const derivatives = shapeDerivatives(degree, at);
  const start = simplex * derivatives.length;
  const slopes = at
    .slice(1)
    .map((_, axis) =>
      derivatives.reduce((total, own, k) => total + own[axis] * (values[start + k] - values[start]), 0),
    );
  return combination(map.differential(at).gradients, slopes);
}

/** From coefficients, and the index of each simplex's nodes among them. */
export function gathered(degree: number, dofs: Int32Array, coefficients: Float64Array): BrokenFunction {
  return { degree, values: restricted(coefficients, dofs) };
}

/** The same function in the nodes of a higher degree, on simplices with this many corners. */
export function raisedTo(degree: number, corners: number, own: BrokenFunction): BrokenFunction {
  if (degree === own.degree) return own;
  const [positions, simplices] = [
    nodePositions(corners, degree),
    own.values.length / nodeCount(corners, own.degree),
  ];
  const values = new Float64Array(simplices * positions.length);
  return {
    degree,
    values: values.map((_, k) =>
      valueAt(own, Math.floor(k / positions.length), positions[k % positions.length]),
    ),
  };
}
