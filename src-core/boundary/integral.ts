/** A Galerkin matrix as a description, which can be made dense or compressed. */
import type { Operator } from '../algebra/operator';
import { withResources, type Resources } from '../algebra/resources';
import { indicesFrom } from '../algebra/vectors';
import {
  native,
  type CompressedMatrix,
  type DenseMatrix,
  type Kernel,
  type LeafInverses,
  type PanelFunctions,
  type PanelSpace,
} from '../native/addon';
import { nodeCount } from '../spaces/lagrange';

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

/** Test and trial functions must both have coefficients, or neither. */
export function withCoefficients({ functions, dofs, size }: PanelSpace): PanelSpace {
  const count = nodeCount(functions.dimension, functions.degree);
  const identities = () =>
    new Float64Array(dofs.length * count).map((_, k) => Number(k % count === Math.floor(k / count) % count));
  return { functions: { ...functions, coefficients: functions.coefficients ?? identities() }, dofs, size };
}

/** Beyond this many panels, even a single product is quicker when compressed. */
const MOST_UNCOMPRESSED = 3000;

/** The integral's rows for one density, which is one function on each of its panels. */
export function appliedTo(given: Integral, functions: PanelFunctions, panels: number): Float64Array {
  if (!panels || !given.test.dofs.length) return new Float64Array(given.test.size);
  const integral = { ...given, test: withCoefficients(given.test) };
  const isLarge = panels > MOST_UNCOMPRESSED && !functions.revolved;
  const trial = {
    functions,
    dofs: isLarge ? indicesFrom(0, panels) : new Int32Array(panels),
    size: isLarge ? panels : 1,
  };
  const ones = new Float64Array(trial.size).fill(1);
  return withResources(({ own }) =>
    isLarge
      ? own(compressed({ ...integral, trial })).apply([ones])[0]
      : own(dense({ ...integral, trial })).apply(ones),
  );
}

export function operatorOf(matrix: CompressedMatrix): Operator {
  return (vectors) => matrix.apply(vectors);
}

/** For a preconditioner, which needs few digits. */
export function roughSingleLayer(test: PanelSpace, { own }: Resources): Operator {
  return operatorOf(own(compressed({ kernel: { name: 'laplaceSingle' }, test, tolerance: 3e-4 })));
}
