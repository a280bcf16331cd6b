/** The first half of a step of Uzawa's iteration: Vφ = Bu − known terms with B = ½ + K, and what φ does to the cells. */
import { lazy } from '../../algebra/collections';
import { definite, type Resources } from '../../algebra/resources';
import type { Triplets } from '../../algebra/triplets';
import { addAt, addScaled, restricted } from '../../algebra/vectors';
import { dense } from '../../boundary/integral';
import { native } from '../../native/addon';
import { knownTermsOf, type Subdomain } from '../problem';

/** Each operator is assembled when it is first needed, since an adaptive iteration leaves many meshes before that. */
export class FluxStep {
  /** V. */
  readonly singleLayer = lazy(() => this.resources.own(dense(this.subdomain.operators.singleLayer())));

  readonly factor = lazy(() => {
    const { own } = this.resources;
    return definite(own(native().denseCholesky(own(dense(this.subdomain.operators.singleLayer())))));
  });

  private readonly traceTerm = lazy(() => {
    const { integral, entries } = this.subdomain.operators.traceTerm();
    const matrix = this.resources.own(dense(integral));
    matrix.addEntries(...this.withInfinity(entries).arrays);
    return matrix;
  });

  private readonly hypersingular = lazy(() =>
    this.resources.own(dense(this.subdomain.operators.hypersingular())),
  );
  private readonly mass = lazy(() => this.withInfinity(this.subdomain.operators.mass()));
  private readonly known = lazy(() => knownTermsOf(this.subdomain));

  constructor(
    readonly subdomain: Subdomain,
    private readonly resources: Resources,
  ) {}

  /** Vφ, for these unknowns. */
  rightSide(x: Float64Array, isLoaded: boolean): Float64Array {
    const side = this.traceTerm().apply(restricted(x, this.subdomain.dofs));
    return isLoaded ? addScaled(side, -1, this.known().onFluxes) : side;
  }

  /** Adds Mᵀφ to `excess` in Johnson and Nédélec's coupling, and Wu + Bᵀφ in the symmetric one. */
  addOutflow(excess: Float64Array, x: Float64Array, flux: Float64Array, isLoaded: boolean): void {
    const { dofs, coefficient, coupling } = this.subdomain;
    const outflow = new Float64Array(dofs.length);
    if (coupling === 'johnson-nedelec') this.mass().addProduct(outflow, flux, true);
    else {
      addScaled(outflow, 1, this.hypersingular().apply(restricted(x, dofs)));
      addScaled(outflow, 1, this.traceTerm().applyTransposed(flux));
      if (isLoaded) addScaled(outflow, -1, this.known().onTraces);
    }
    addAt(excess, dofs, coefficient, outflow);
  }

  /** With the column −⟨1, ψ⟩ of u∞. */
  private withInfinity(entries: Triplets): Triplets {
    const { operators, far } = this.subdomain;
    if (far?.infinity !== undefined)
      operators.fluxAreas().forEach((area, row) => entries.add(row, far.infinity!, -area));
    return entries;
  }
}
