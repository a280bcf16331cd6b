/**
 * A subdomain's equations with compressed operators, where the flux stays an unknown. With B = ½ + K they are
 * [W, Bᵀ; B, −V] (u, φ) in the symmetric coupling, and [0, Mᵀ; B, −V] in Johnson and Nédélec's.
 */
import { lazy, sum } from '../algebra/collections';
import { diagonalOperator, type Operator } from '../algebra/operator';
import { definite, type Resources } from '../algebra/resources';
import type { Triplets } from '../algebra/triplets';
import { addScaled } from '../algebra/vectors';
import { compressed, operatorOf } from '../boundary/integral';
import { lumpedFluxInverse, lumpedTraceInverse, neutralBlocks } from '../boundary/preconditioners/lumped';
import { pairedFluxInverse, pairedTraceInverse } from '../boundary/preconditioners/paired';
import type { CompressedMatrix } from '../native/addon';
import type { BoundaryPreconditioner } from '../project/method';
import { knownTermsOf, robinOf, type Subdomain } from './problem';

export interface Preconditioning {
  preconditioner: BoundaryPreconditioner;
  sweeps?: number;
}

export class CompressedSubdomain {
  /** Close to V⁻¹. */
  readonly fluxInverse: Operator;
  /** Close to the inverse of the Steklov-Poincaré operator, on the unknowns that it was asked for. */
  readonly traceInverse?: Operator;
  readonly robin: Float64Array;
  private readonly single: CompressedMatrix;
  private readonly double: CompressedMatrix;
  private readonly hypersingular?: CompressedMatrix;
  /** What B adds to K, and M where it is needed. */
  private readonly entries: Triplets;
  private readonly mass?: Triplets;

  /** `isWanted` tells the trace unknowns that `traceInverse` is for. */
  constructor(
    readonly subdomain: Subdomain,
    isWanted: readonly boolean[],
    { preconditioner, sweeps }: Preconditioning,
    resources: Resources,
  ) {
    const { operators, coupling, far } = subdomain;
    const [{ own }, isLumped, needsTraces] = [
      resources,
      preconditioner === 'lumped',
      isWanted.includes(true),
    ];
    const blocksOf = (matrix: CompressedMatrix): Operator =>
      operatorOf(definite(own(matrix.takeLeafInverses())));
    this.robin = robinOf(subdomain);
    this.single = own(compressed(operators.singleLayer(), isLumped ? neutralBlocks(operators) : undefined));
    const { integral, entries } = operators.traceTerm();
    [this.double, this.entries] = [own(compressed(integral)), entries];
    if (coupling === 'johnson-nedelec') this.mass = operators.mass();
    if (far?.infinity !== undefined) {
      for (const matrix of [this.entries, this.mass])
        operators.fluxAreas().forEach((area, row) => matrix?.add(row, far.infinity!, -area));
    }
    if (coupling === 'symmetric' || needsTraces) {
      const shift = this.robin.map((value, dof) => (isWanted[dof] ? value : -1));
      this.hypersingular = own(
        compressed(operators.hypersingular(), isLumped && needsTraces ? { shift } : undefined),
      );
    }
    if (preconditioner === 'lumped') {
      this.fluxInverse = lumpedFluxInverse(operators, blocksOf(this.single), resources);
      if (needsTraces)
        this.traceInverse = lumpedTraceInverse(operators, blocksOf(this.hypersingular!), resources);
    } else if (preconditioner === 'jacobi') {
      const inverseOf = (diagonal: Float64Array): Operator =>
        diagonalOperator(diagonal.map((entry) => entry && 1 / entry));
      this.fluxInverse = inverseOf(this.single.diagonal());
      if (needsTraces)
        this.traceInverse = inverseOf(addScaled(this.hypersingular!.diagonal(), 1, this.robin));
    } else {
      this.fluxInverse = pairedFluxInverse(operators, preconditioner, sweeps, resources);
      if (needsTraces) this.traceInverse = pairedTraceInverse(operators, sweeps, resources);
    }
  }

  /** V. */
  readonly singleLayer: Operator = (fluxes) => this.single.apply(fluxes);

  /** The rows of the traces, and those of the fluxes. */
  apply(given: Float64Array[], fluxes: Float64Array[]): [Float64Array[], Float64Array[]] {
    const traces = given.map((trace) => this.withoutMean(trace));
    const [onFluxes, adjoint] = this.double.applyBoth(traces, this.mass ? [] : fluxes);
    this.singleLayer(fluxes).forEach((potential, k) =>
      this.entries.addProduct(addScaled(onFluxes[k], -1, potential), traces[k]),
    );
    if (this.mass) return [this.mass.operator(this.robin.length, true)(fluxes), onFluxes];
    const onTraces = this.hypersingular!.apply(traces).map((own, k) =>
      this.withoutMean(this.entries.addProduct(addScaled(own, 1, adjoint[k]), fluxes[k], true)),
    );
    return [onTraces, onFluxes];
  }

  /** W plus `robin`: as large as the Steklov-Poincaré operator, to within a small factor, and needs no solve. */
  readonly energyBound: Operator = (given) => {
    const traces = given.map((trace) => this.withoutMean(trace));
    const products = this.hypersingular?.apply(traces);
    return diagonalOperator(this.robin)(traces).map((own, k) =>
      this.withoutMean(products ? addScaled(own, 1, products[k]) : own),
    );
  };

  /** The right-hand sides of those rows. */
  readonly load = lazy((): Float64Array[] => {
    const { onTraces, onFluxes } = knownTermsOf(this.subdomain);
    const [rows, { shift }] = [[this.mass ? onTraces.fill(0) : onTraces, onFluxes], this.subdomain];
    if (shift)
      this.apply([shift], [new Float64Array(onFluxes.length)]).forEach(([product], k) =>
        addScaled(rows[k], -1, product),
      );
    return rows;
  });

  /** A constant has no flux in a bounded region. Compression errors on one would be multiplied by a high coefficient. */
  private withoutMean(trace: Float64Array): Float64Array {
    if (this.subdomain.far) return trace;
    const mean = sum(trace) / trace.length;
    return trace.map((value) => value - mean);
  }
}
