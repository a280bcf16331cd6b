/** A piece of boundary elements with compressed operators: [W, Bᵀ; B, −V] (u, t), with B = ½ + K. */
import { range } from '../../algebra/collections';
import { scaledOperator, type Operator } from '../../algebra/operator';
import { definite, type Resources } from '../../algebra/resources';
import { addScaled } from '../../algebra/vectors';
import { compressed, operatorOf } from '../../boundary/integral';
import { CompressedForm } from '../../boundary/kelvin/compressed';
import { onEachAxis } from '../../boundary/kelvin/forms';
import type { KelvinOperators } from '../../boundary/kelvin/operators';
import { lumpedFluxInverse, lumpedTraceInverse, neutralBlocks } from '../../boundary/preconditioners/lumped';
import { robinOf } from '../../coupling/problem';
import type { CompressedMatrix } from '../../native/addon';
import type { Domain } from './discretise';
import { rigidMotions, withoutMotions } from './motions';

/** On a half-space, the stiffness and V⁻¹ are between 1 and 2 times Laplace's, in units of the shear modulus. */
const STIFFER = 1.4;

export class CompressedDomain {
  /** Close to V⁻¹. Like the next, it is Laplace's on each axis (Steinbach and Wendland 1998). */
  readonly tractionInverse: Operator;
  /** Close to the inverse of W + BᵀV⁻¹B on the entries that it was asked for, but for rigid motions. */
  readonly traceInverse?: Operator;
  /** By entry of a trace: springs that are about as stiff as the solid is against a smooth displacement. */
  readonly springs: Float64Array;
  private readonly single: CompressedForm;
  private readonly double: CompressedForm;
  private readonly hypersingular: CompressedForm;
  /** Compression errors on these would be multiplied by a stiff inclusion's modulus. */
  private readonly motions: Float64Array[];

  /** `isWanted` tells the entries of a trace that `traceInverse` is for. */
  constructor(
    readonly domain: Domain,
    private readonly operators: KelvinOperators,
    isWanted: readonly boolean[],
    resources: Resources,
  ) {
    const [{ laplace, geometry }, { own }] = [operators, resources];
    const [{ dimension }, modulus, robin] = [
      geometry,
      STIFFER * domain.solid.shear,
      robinOf({ operators: laplace }),
    ];
    const blocksOf = (matrix: CompressedMatrix): Operator =>
      operatorOf(definite(own(matrix.takeLeafInverses())));
    const spent = (matrix: CompressedMatrix): Operator => {
      const blocks = blocksOf(own(matrix));
      matrix.dispose();
      return blocks;
    };
    this.springs = Float64Array.from(domain.dofs, (_, k) => modulus * robin[Math.floor(k / dimension)]);
    this.motions = domain.isUnbounded ? [] : rigidMotions(domain.nodes, dimension);
    const fluxBlocks = spent(compressed(laplace.singleLayer(), neutralBlocks(laplace)));
    this.tractionInverse = scaledOperator(
      modulus,
      onEachAxis(dimension, lumpedFluxInverse(laplace, fluxBlocks, resources)),
    );
    const shift = robin.map((value, k) =>
      range(dimension).some((axis) => isWanted[dimension * k + axis]) ? value : -1,
    );
    const inverses = isWanted.includes(true) ? { shift } : undefined;
    this.single = new CompressedForm(operators.singleForm(), resources);
    this.double = new CompressedForm(operators.traceForm(), resources);
    this.hypersingular = new CompressedForm(operators.hypersingularForm(), resources, inverses);
    if (!inverses) return;
    const { scalar } = this.hypersingular;
    const blocks = scalar ? blocksOf(scalar) : spent(compressed(laplace.hypersingular(), inverses));
    this.traceInverse = scaledOperator(
      1 / modulus,
      onEachAxis(dimension, lumpedTraceInverse(laplace, blocks, resources)),
    );
  }

  /** The rows of the traces, and those of the tractions. */
  apply(given: Float64Array, traction: Float64Array): [Float64Array, Float64Array] {
    const trace = withoutMotions(given.slice(), this.motions);
    const [[onFluxes], [onTraces]] = this.double.applyBoth([trace], [traction]);
    addScaled(onFluxes, -1, this.single.apply([traction])[0]);
    addScaled(onTraces, 1, this.hypersingular.apply([trace])[0]);
    // In an unbounded plane, B has the columns −⟨1, ψ⟩ of the constant far away.
    if (this.domain.trace.size > this.domain.nodes.length) {
      const areas = this.operators.laplace.fluxAreas();
      for (let row = 0; row < traction.length; row++) {
        const far = trace.length - 2 + (row % 2);
        onFluxes[row] -= areas[row >> 1] * trace[far];
        onTraces[far] -= areas[row >> 1] * traction[row];
      }
    }
    return [withoutMotions(onTraces, this.motions), onFluxes];
  }
}
