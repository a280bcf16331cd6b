/**
 * A region of boundary elements as its Steklov-Poincaré operator S, from the potential on its boundary to the flux.
 * With B = ½ + K, the flux solves Vφ = Bu − u∞ − u_inc, and is eliminated through V = LLᵀ.
 */
import { IndefiniteError, type Resources } from '../algebra/resources';
import { addScaled } from '../algebra/vectors';
import type { Calderon } from '../boundary/calderon';
import type { Vec3 } from '../geometry/vec3';
import { native, type DenseCholesky, type DenseMatrix } from '../native/addon';

/** What an unbounded region has beyond its boundary. */
export interface FarField {
  /** The trace unknown that stands for u∞, if there is one. Its row says how much flux reaches infinity. */
  infinity?: number;
  incident?: { value(point: Vec3): number; gradient(point: Vec3): Vec3 };
}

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
    const factor = resources.own(native().denseCholesky(resources.own(operators.singleLayer())));
    if (!factor) throw new IndefiniteError('The single layer is not positive definite.');
    this.factor = factor;
    this.trace = this.reduced(resources.own(operators.traceTerm()));
    this.incident = far.incident
      ? factor.solveLower(operators.fluxMoments(far.incident.value))
      : new Float64Array(operators.flux.size);
  }

  /** Adds the column −⟨1, ψ⟩ of u∞ to a map from traces to fluxes, and divides by L, in place. */
  reduced(matrix: DenseMatrix): DenseMatrix {
    if (this.far.infinity !== undefined) {
      const column = this.operators.fluxMoments(() => -1);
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
