/** The unbounded exterior on one mesh, for a diffusion of 1. All species share it. */
import type { DenseBlock } from '../../algebra/block-system';
import type { Resources } from '../../algebra/resources';
import { addAt, inner, restricted } from '../../algebra/vectors';
import { steklovOf } from '../../coupling/assembled';
import type { Steklov } from '../../coupling/steklov';
import { BACKGROUND } from '../../mesh/mesh';
import { subdomainOf } from '../scalar/domains';
import { metres, type ScalarProblem } from '../scalar/problem';
import type { Space } from './space';

/** What lies outside, given the values on the slots. */
export interface Outside {
  /** In the exterior's flux space. */
  flux: Float64Array;
  /** u∞, or the constant beside a multiple of ln r in the solver's coordinates. */
  farValue: number;
  /** ξ of the three-field coupling, in the exterior's trace space. Its mean is zero on each solid. */
  ownTrace?: Float64Array;
}

export class Exterior {
  readonly block: Omit<DenseBlock, 'scale'>;
  private readonly slots: Int32Array;
  private readonly steklov: Steklov;
  /** The place of u∞ in the trace. */
  private readonly infinity?: number;
  /** Where the far field is logarithmic, that constant is this row times the trace. */
  private readonly farRow?: Float64Array;

  constructor(
    space: Space,
    problem: ScalarProblem,
    isLogarithmic: boolean,
    tolerance: number,
    resources: Resources,
  ) {
    const [domain] = space.discretisation.domains;
    const steklov = (this.steklov = steklovOf(
      subdomainOf(problem, space.mesh, domain, tolerance),
      resources,
    ));
    this.block = { matrix: steklov.matrix, symmetric: steklov.symmetric, dofs: domain.dofs };
    [this.slots, this.infinity] = [domain.dofs.map((dof) => space.slotOf(dof, BACKGROUND)), domain.infinity];
    if (isLogarithmic) this.farRow = this.withoutFarValue(-Math.log(metres(problem)));
  }

  /** Adds factor · S u: what goes into the exterior, by slot. */
  addTaken(taken: Float64Array, factor: number, values: Float64Array): Float64Array {
    return addAt(taken, this.slots, factor, this.steklov.matrix.apply(restricted(values, this.slots)));
  }

  outside(values: Float64Array): Outside {
    const [trace, infinity, farRow] = [restricted(values, this.slots), this.infinity, this.farRow];
    if (farRow) trace[infinity!] = inner(farRow, trace);
    return {
      flux: this.steklov.flux(trace, false),
      farValue: infinity === undefined ? 0 : trace[infinity],
      ownTrace: this.steklov.ownTrace?.(trace, false),
    };
  }

  /**
   * u∞ + C ln r vanishes at the radius ρ if ln ρ · (Su)∞ + 2π u∞ = 0, since (Su)∞ = 2πC. That eliminates u∞, whose
   * row and column become zero.
   */
  private withoutFarValue(logRadius: number): Float64Array {
    const [{ matrix }, last] = [this.steklov, this.infinity!];
    const ofFar = matrix.row(last);
    const column = matrix.apply(ofFar.map((_, k) => Number(k === last)));
    const factor = -logRadius / (logRadius * ofFar[last] + 2 * Math.PI);
    const farRow = ofFar.map((entry, k) => (k === last ? 0 : factor * entry));
    const change = farRow.with(last, -1);
    column.forEach((entry, row) => row !== last && matrix.addToRow(row, entry, change));
    matrix.addToRow(last, -1, ofFar);
    return farRow;
  }
}
