/** What Uzawa's iteration has on one mesh. It solves with V and with the Gram matrix R, and never with their coupling. */
import { lazy, sum } from '../../algebra/collections';
import type { Resources } from '../../algebra/resources';
import { restrictedSum } from '../../algebra/sparse';
import { ritzValues, scatteredVector } from '../../algebra/spectrum';
import { addAt, addScaled, indicesFrom, inner, restricted } from '../../algebra/vectors';
import type { SparseMatrix } from '../../native/addon';
import { InputError } from '../../project/errors';
import type { Volume } from '../../volume/assemble';
import { assembleDiffusion } from '../../volume/diffusion';
import { volumeInverse } from '../../volume/inverse';
import type { Media } from '../../volume/medium';
import { robinOf, type CoupledProblem } from '../problem';
import { FluxStep } from './flux-step';

const RITZ_STEPS = 25;

/** A terminal need not touch a cell, so it weighs about as much as the boundary elements give it; u∞ as they all do. */
function terminalWeights({ subdomains, unknowns }: CoupledProblem): Float64Array {
  const weights = new Float64Array(unknowns.size);
  for (const subdomain of subdomains) {
    const robin = robinOf(subdomain);
    if (subdomain.far?.infinity !== undefined) robin[subdomain.far.infinity] = sum(robin);
    addAt(weights, subdomain.dofs, subdomain.coefficient, robin);
  }
  return weights.fill(0, unknowns.terminals);
}

export class UzawaSystem {
  readonly fluxSteps: FluxStep[];
  /** The floating terminals, and the unknowns that are not fixed. */
  readonly free: Int32Array;

  /** R, on all unknowns. */
  readonly gram = lazy((): SparseMatrix => {
    const { mesh, space, unknowns } = this.problem;
    const { matrix } = assembleDiffusion(mesh, space!, this.innerProduct, this.resources);
    const gram = this.resources.own(
      restrictedSum(matrix, terminalWeights(this.problem), indicesFrom(0, unknowns.size)),
    );
    matrix.dispose();
    if (restricted(gram.diagonal(), this.free).includes(0))
      throw new InputError(
        'method.solver',
        '"uzawa" needs cells beside each surface without a given value; put the model within an artificial boundary',
      );
    return gram;
  });

  private readonly inverse = lazy(() => {
    const { mesh, unknowns } = this.problem;
    const on = { shift: new Float64Array(unknowns.size), kept: this.free };
    return volumeInverse({ mesh }, this.gram(), on, this.resources);
  });

  /** `innerProduct` gives the media whose weak form is R. */
  constructor(
    readonly problem: CoupledProblem,
    private readonly innerProduct: Media,
    floating: readonly number[],
    private readonly resources: Resources,
  ) {
    const { fixed, size } = problem.unknowns;
    this.fluxSteps = problem.subdomains.map((subdomain) => new FluxStep(subdomain, resources));
    this.free = Int32Array.from([...floating, ...indicesFrom(fixed.length, size)]);
  }

  onFree(vector: Float64Array): Float64Array {
    return addAt(new Float64Array(vector.length), this.free, 1, restricted(vector, this.free));
  }

  /** R⁻¹. */
  representative(residual: Float64Array): Float64Array {
    return this.inverse()([residual])[0];
  }

  norm(x: Float64Array): number {
    return Math.sqrt(Math.max(0, inner(x, this.gram().apply(x))));
  }

  fluxesFor(x: Float64Array, isLoaded: boolean): Float64Array[] {
    return this.fluxSteps.map((step) => step.factor().solve(step.rightSide(x, isLoaded)));
  }

  /** a(u; v) + ⟨φ, v⟩ − (f, v), also at the fixed unknowns. */
  excess(
    { stiffness, load }: Volume,
    x: Float64Array,
    fluxes: Float64Array[],
    isLoaded: boolean,
  ): Float64Array {
    const excess = addScaled(stiffness!.apply(x), -Number(isLoaded), load);
    this.fluxSteps.forEach((step, k) => step.addOutflow(excess, x, fluxes[k], isLoaded));
    return excess;
  }

  /** The outer eigenvalues of R⁻¹L, with L the cells' matrix plus the Steklov-Poincaré operators. */
  spectrum(volume: Volume): ReturnType<typeof ritzValues> {
    return ritzValues(
      (x) => this.onFree(this.excess(volume, x, this.fluxesFor(x, false), false)),
      this.onFree(scatteredVector(this.problem.unknowns.size)),
      RITZ_STEPS,
      (residual) => this.representative(residual),
    ).filter(({ re }) => re > 0);
  }
}
