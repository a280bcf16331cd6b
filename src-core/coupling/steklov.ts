/**
 * A region of boundary elements as its Steklov-Poincaré operator S, from the potential on its boundary to the flux.
 * With B = ½ + K, the flux solves Vφ = Bu − u∞ − u_inc, and is eliminated through V = LLᵀ.
 */
import { IndefiniteError, type Resources } from '../algebra/resources';
import { addScaled, scaled } from '../algebra/vectors';
import type { Calderon } from '../boundary/calderon';
import { dense } from '../boundary/integral';
import { native, type DenseCholesky, type DenseMatrix } from '../native/addon';
import type { FarField } from './problem';

/** The first equation, which all couplings share. */
export class FluxEquation {
  private readonly factor: DenseCholesky;
  /** L⁻¹B, and L⁻¹⟨u_inc, ψ⟩. */
  readonly trace: DenseMatrix;
  readonly incident: Float64Array;

  constructor(
    readonly operators: Calderon,
    readonly far: FarField,
    readonly resources: Resources,
  ) {
    const factor = resources.own(native().denseCholesky(resources.own(dense(operators.singleLayer()))));
    if (!factor) throw new IndefiniteError('The single layer is not positive definite.');
    this.factor = factor;
    const { integral, entries } = operators.traceTerm();
    const trace = resources.own(dense(integral));
    trace.addEntries(...entries.arrays);
    this.trace = this.reduced(trace);
    this.incident = far.incident
      ? factor.solveLower(operators.integrals.moments(operators.flux, far.incident.value))
      : new Float64Array(operators.flux.size);
  }

  /** Adds the column −⟨1, ψ⟩ of u∞ to a map from traces to fluxes, and divides by L, in place. */
  reduced(matrix: DenseMatrix): DenseMatrix {
    if (this.far.infinity !== undefined) {
      const column = scaled(this.operators.fluxAreas(), -1);
      matrix.addEntries(
        Int32Array.from(column.keys()),
        new Int32Array(column.length).fill(this.far.infinity),
        column,
      );
    }
    this.factor.divideByLower(matrix);
    return matrix;
  }

  flux(trace: Float64Array, withIncident: boolean): Float64Array {
    return this.factor.solveUpper(addScaled(this.trace.apply(trace), -Number(withIncident), this.incident));
  }
}

/** ⟨φ, v⟩ = Su − load. */
export interface Steklov {
  matrix: DenseMatrix;
  symmetric: boolean;
  load: Float64Array;
}
