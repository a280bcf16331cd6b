/** A Galerkin matrix as a description, which can be made dense or compressed. */
import type { Operator } from '../algebra/operator';
import type { Resources } from '../algebra/resources';
import {
  native,
  type CompressedMatrix,
  type DenseMatrix,
  type Kernel,
  type LeafInverses,
  type PanelSpace,
} from '../native/addon';

export interface Integral {
  kernel: Kernel;
  test: PanelSpace;
  /** Absent if the matrix is symmetric. */
  trial?: PanelSpace;
  tolerance: number;
}

export function dense({ kernel, test, trial, tolerance }: Integral): DenseMatrix {
  return native().assemble(kernel, test, trial ?? null, tolerance);
}

export function compressed(
  { kernel, test, trial, tolerance }: Integral,
  inverses?: LeafInverses,
): CompressedMatrix {
  return native().compress(kernel, test, trial ?? null, tolerance, inverses ?? null);
}

export function operatorOf(matrix: CompressedMatrix): Operator {
  return (vectors) => matrix.apply(vectors);
}

/** For a preconditioner, which needs few digits. */
export function roughSingleLayer(test: PanelSpace, { own }: Resources): Operator {
  return operatorOf(own(compressed({ kernel: { name: 'laplaceSingle' }, test, tolerance: 3e-4 })));
}
