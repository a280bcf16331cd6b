/**
 * A region of boundary elements as its Steklov-Poincaré operator S, from the potential on its boundary to the flux.
 * With B = ½ + K, the flux solves Vφ = Bu − u∞ − u_inc, and is eliminated through V = LLᵀ.
 */
import { IndefiniteError, type Resources } from '../algebra/resources';
import { addScaled, scaled } from '../algebra/vectors';
import { dense } from '../boundary/integral';
import { native, type DenseCholesky, type DenseMatrix } from '../native/addon';
import { knownTermsOf, type KnownTerms, type Subdomain } from './problem';

/** ⟨φ, v⟩ = Su − load. */
export interface Steklov {
  matrix: DenseMatrix;
  symmetric: boolean;
  load: Float64Array;
  /** φ, with or without what the known terms add. */
  flux(trace: Float64Array, withKnown: boolean): Float64Array;
  /** Likewise ξ, where the region has a trace of its own. It lacks a constant on each solid. */
  ownTrace?(trace: Float64Array, withKnown: boolean): Float64Array;
}

/** A constant has no flux in a bounded region. Quadrature errors on one would be multiplied by a high coefficient. */
function withoutConstant(matrix: DenseMatrix): void {
  const ones = new Float64Array(matrix.columns).fill(1);
  matrix.apply(ones).forEach((excess, row) => matrix.addToRow(row, -excess / ones.length, ones));
}

/** The first equation, which the couplings share. */
export class FluxEquation {
  readonly factor: DenseCholesky;
  readonly terms: KnownTerms;
  /** L⁻¹B, and L⁻¹ of the known terms. */
  readonly trace: DenseMatrix;
  readonly known: Float64Array;

  constructor(
    private readonly subdomain: Subdomain,
    private readonly resources: Resources,
  ) {
    const { operators } = subdomain;
    const factor = resources.own(native().denseCholesky(resources.own(dense(operators.singleLayer()))));
    if (!factor) throw new IndefiniteError('The single layer is not positive definite.');
    this.factor = factor;
    const { integral, entries } = operators.traceTerm();
    const trace = resources.own(dense(integral));
    trace.addEntries(...entries.arrays);
    if (!subdomain.far) withoutConstant(trace);
    this.trace = this.reduced(trace);
    this.terms = knownTermsOf(subdomain);
    this.known = factor.solveLower(this.terms.onFluxes);
  }

  /** L⁻¹M. */
  mass(): DenseMatrix {
    const mass = this.resources.own(new (native().DenseMatrix)(this.trace.rows, this.trace.columns));
    mass.addEntries(...this.subdomain.operators.mass().arrays);
    return this.reduced(mass);
  }

  readonly flux: Steklov['flux'] = (trace, withKnown) =>
    this.factor.solveUpper(addScaled(this.trace.apply(trace), -Number(withKnown), this.known));

  /** Adds the column −⟨1, ψ⟩ of u∞ to a map from traces to fluxes, and divides by L, in place. */
  private reduced(matrix: DenseMatrix): DenseMatrix {
    const { operators, far } = this.subdomain;
    if (far?.infinity !== undefined) {
      const column = scaled(operators.fluxAreas(), -1);
      matrix.addEntries(
        Int32Array.from(column.keys()),
        new Int32Array(column.length).fill(far.infinity),
        column,
      );
    }
    this.factor.divideByLower(matrix);
    return matrix;
  }
}
