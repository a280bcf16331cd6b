/**
 * The Dirichlet-to-Neumann map of the sphere, as a product of low rank. With ψ_lm = R⁻² ∫ ψ Y_lm, twice the energy
 * beyond it is R Σ (l + 1) ψ_lm². The degree 0 is left out: it only sets the potential's constant, by the net flux.
 */
import type { Resources } from '../../../algebra/resources';
import { addAt, addScaled, restricted } from '../../../algebra/vectors';
import type { Sphere } from '../../../boundary/sphere';
import { degreeAt, harmonicCount, sphericalHarmonics } from '../../../boundary/spherical-harmonics';
import { norm, sub, unit } from '../../../geometry/vec3';
import { longestEdge, type Mesh } from '../../../mesh/mesh';
import { SimplexMap } from '../../../mesh/simplex-map';
import { native, type DenseMatrix } from '../../../native/addon';
import { shapeValues } from '../../../spaces/lagrange';
import { renumbered } from '../../../spaces/nodal-space';
import { conicalRule } from '../../../spaces/quadrature';
import { nodesOn, type EddySpace } from '../space';
import { isOutermost } from './geometry';

export class SphereMap {
  /** The unknowns on the sphere, and each one's share of its area. */
  readonly dofs: Int32Array;
  readonly shares: Float64Array;
  /** By those unknowns and harmonic. Its product with its transpose is the map's matrix. */
  readonly factor: DenseMatrix;
  private readonly roots: Float64Array;

  constructor(mesh: Mesh, space: EddySpace, { center, radius }: Sphere, degree: number, { own }: Resources) {
    const [{ order }, count] = [space.numbers, harmonicCount(degree)];
    const facets = mesh.facets.filter(({ tag }) => isOutermost(mesh.faces[tag]));
    const { local, originals } = renumbered(
      Int32Array.from(
        facets.flatMap(({ corners }) => nodesOn(corners, order).map((node) => space.nodes.get(node)!)),
      ),
    );
    const moments = originals.map(() => new Float64Array(count));
    facets.forEach(({ corners }, facet) => {
      const [map, turn] = [new SimplexMap(mesh, corners), (degree * longestEdge(mesh, corners)) / radius];
      for (const { at, weight } of conicalRule(3, order + 2 + Math.floor(turn / 3))) {
        const values = sphericalHarmonics(degree, unit(sub(map.at(at), center)));
        const measure = (weight * norm(map.normal(at))) / radius ** 2;
        shapeValues(order, at).forEach((shape, k, { length }) =>
          addScaled(moments[local[facet * length + k]], measure * shape, values),
        );
      }
    });
    const ofOne = moments.reduce(
      (total, row) => addScaled(total, 1, row),
      new Float64Array(count) as Float64Array,
    );
    this.dofs = Int32Array.from(originals);
    this.shares = Float64Array.from(moments, ([mean]) => mean / ofOne[0]);
    this.roots = new Float64Array(count).map((_, place) => Math.sqrt(radius * (degreeAt(place) + 1)));
    this.factor = own(new (native().DenseMatrix)(originals.length, count));
    // On the elements' own surface, a constant would not be quite free of the other degrees.
    moments.forEach((row, k) =>
      this.factor.addToRow(
        k,
        1,
        addScaled(row, -this.shares[k], ofOne).map((value, place) => value * this.roots[place]),
      ),
    );
  }

  /** ψ_lm. */
  coefficientsOf(x: Float64Array): Float64Array {
    return this.factor
      .applyTransposed(restricted(x, this.dofs))
      .map((value, place) => value / this.roots[place]);
  }

  /** y ← y + Gx. */
  addProduct(y: Float64Array, x: Float64Array): Float64Array {
    return addAt(y, this.dofs, 1, this.factor.apply(this.factor.applyTransposed(restricted(x, this.dofs))));
  }
}
