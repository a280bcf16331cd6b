/** The weak form ∫ ∇v · A∇u − f v of −div(A∇u) = f, on curved cells. */
import type { Triplets } from '../algebra/triplets';
import { combination, type Vec3 } from '../geometry/vec3';
import type { Mesh } from '../mesh/mesh';
import { SimplexMap } from '../mesh/simplex-map';
import { nodeCount, shapeDerivatives, shapeValues } from '../spaces/lagrange';
import type { NodalSpace } from '../spaces/nodal-space';
import { simplexRule } from '../spaces/quadrature';

/** A number, or the rows of a symmetric tensor. */
export type Coefficient = number | readonly Vec3[];

export interface Medium {
  coefficient(point: Vec3): Coefficient;
  source?(point: Vec3): number;
}

export function applyCoefficient(coefficient: Coefficient, vector: Vec3): Vec3 {
  return typeof coefficient === 'number'
    ? combination([vector], [coefficient])
    : combination(coefficient, vector);
}

/** Computes one cell's matrix and load at a time, into arrays that it reuses. */
export class CellIntegrator {
  readonly count: number;
  readonly matrix: Float64Array;
  readonly load: Float64Array;
  private readonly rule;
  private readonly fluxes: Float64Array;

  constructor(
    private readonly mesh: Mesh,
    degree: number,
  ) {
    const corners = mesh.dimension + 1;
    this.count = nodeCount(corners, degree);
    this.rule = simplexRule(corners).map(({ at, weight }) => ({
      at,
      weight,
      shapes: shapeValues(degree, at),
      derivatives: Float64Array.from(shapeDerivatives(degree, at).flatMap(([u, v, w = 0]) => [u, v, w])),
    }));
    [this.matrix, this.load, this.fluxes] = [
      new Float64Array(this.count ** 2),
      new Float64Array(this.count),
      new Float64Array(3 * this.count),
    ];
  }

  integrate(corners: readonly number[], medium: Medium): this {
    const { count, matrix, load, fluxes } = this;
    const map = new SimplexMap(this.mesh, corners);
    const constant = map.curved ? undefined : map.differential(this.rule[0].at);
    matrix.fill(0);
    load.fill(0);
    for (const { at, weight, shapes, derivatives } of this.rule) {
      const { gradients, jacobian } = constant ?? map.differential(at);
      const [point, measure] = [map.at(at), weight * Math.abs(jacobian)];
      const coefficient = medium.coefficient(point);
      fluxes.fill(0);
      // In reference coordinates the coefficient is ∇λₐ · A∇λ_b.
      gradients.forEach((gradient, a) => {
        const [x, y, z] = applyCoefficient(coefficient, gradient);
        gradients.forEach((other, b) => {
          const entry = measure * (x * other[0] + y * other[1] + z * other[2]);
          for (let i = 0; i < count; i++) fluxes[3 * i + a] += entry * derivatives[3 * i + b];
        });
      });
      for (let i = 0; i < count; i++) {
        for (let j = 0; j < count; j++) {
          matrix[i * count + j] +=
            fluxes[3 * i] * derivatives[3 * j] +
            fluxes[3 * i + 1] * derivatives[3 * j + 1] +
            fluxes[3 * i + 2] * derivatives[3 * j + 2];
        }
      }
      const source = medium.source?.(point);
      if (source) for (let i = 0; i < count; i++) load[i] += measure * source * shapes[i];
    }
    return this;
  }
}

/** Adds the lower triangle to `matrix`, and the sources to `load`. */
export function assembleDiffusion(
  mesh: Mesh,
  space: NodalSpace,
  mediumOf: (region: number) => Medium,
  matrix: Triplets,
  load: Float64Array,
): void {
  const local = new CellIntegrator(mesh, space.degree);
  const { count } = local;
  mesh.cells.forEach(({ corners, tag }, cell) => {
    local.integrate(corners, mediumOf(tag));
    const dofs = space.cellDofs.subarray(cell * count, (cell + 1) * count);
    for (let i = 0; i < count; i++) {
      load[dofs[i]] += local.load[i];
      for (let j = 0; j < count; j++)
        if (dofs[i] >= dofs[j]) matrix.add(dofs[i], dofs[j], local.matrix[i * count + j]);
    }
  });
}
