/** A sparse symmetric matrix plus dense blocks, solved directly with its leading unknowns held fixed. */
import { native, type DenseMatrix, type Factorisation, type SparseMatrix } from '../native/addon';
import { definite, type Resources } from './resources';
import { restrictedSum } from './sparse';
import { addAt, addScaled, indicesFrom, restricted } from './vectors';

export interface DenseBlock {
  matrix: DenseMatrix;
  /** The unknown of each row and column. */
  dofs: Int32Array;
  scale: number;
  symmetric: boolean;
}

export interface BlockSystem {
  size: number;
  /** The leading unknowns, whose values are given. */
  fixed: number;
  /** The trailing unknowns: with the fixed ones, the only ones that blocks touch. */
  skeleton: number;
  sparse?: SparseMatrix;
  blocks: DenseBlock[];
}

function blockProduct({ size, blocks }: BlockSystem, x: Float64Array): Float64Array {
  const y = new Float64Array(size);
  for (const { matrix, dofs, scale } of blocks) addAt(y, dofs, scale, matrix.apply(restricted(x, dofs)));
  return y;
}

function systemProduct(system: BlockSystem, x: Float64Array): Float64Array {
  const y = blockProduct(system, x);
  return system.sparse ? addScaled(y, 1, system.sparse.apply(x)) : y;
}

/** Factorises the blocks plus `rest` on the skeleton, and empties `rest`. */
function factorSkeleton(
  { size, skeleton, blocks }: BlockSystem,
  rest: DenseMatrix,
  { own }: Resources,
): Factorisation {
  for (const { matrix, dofs, scale } of blocks)
    rest.addBlock(
      matrix,
      dofs.map((dof) => dof - (size - skeleton)),
      scale,
    );
  return blocks.every(({ symmetric }) => symmetric)
    ? definite(own(native().denseCholesky(rest)))
    : own(native().denseLu(rest));
}

/**
 * With A the sparse part and S the blocks, P = A + D is factorised, where D = |diag S| makes it definite. Its Schur
 * complement Σ on the skeleton gives the dense T = Σ + N, N = S − D. For y = P⁻¹f, the solution on the skeleton is
 * x = y − T⁻¹Ny, and everywhere P⁻¹(f − Nx).
 */
function factorFree(
  system: BlockSystem,
  resources: Resources,
  admit: (bytes: number) => void,
): (rhs: Float64Array) => Float64Array {
  const { size, fixed, skeleton } = system;
  const first = size - skeleton;
  if (size === fixed) return (rhs) => rhs;
  if (!system.sparse) {
    const dense = factorSkeleton(
      system,
      resources.own(new (native().DenseMatrix)(skeleton, skeleton)),
      resources,
    );
    return (rhs) => dense.solve(rhs);
  }
  const shift = new Float64Array(size);
  for (const { matrix, dofs, scale } of system.blocks)
    addAt(shift, dofs, scale, matrix.diagonal().map(Math.abs));
  const free = resources.own(restrictedSum(system.sparse, shift, indicesFrom(fixed, size)));
  const sparse = resources.own(new (native().SparseCholesky)(free, skeleton));
  free.dispose();
  admit(sparse.bytes() + 24 * skeleton ** 2);
  definite(sparse.factor() || null);
  if (!skeleton) return (rhs) => sparse.solve(rhs);

  const complement = resources.own(sparse.schurComplement());
  const diagonal = indicesFrom(0, skeleton);
  complement.addEntries(
    diagonal,
    diagonal,
    shift.subarray(first).map((value) => -value),
  );
  const dense = factorSkeleton(system, complement, resources);
  const coupling = (onSkeleton: Float64Array): Float64Array => {
    const whole = new Float64Array(size);
    whole.set(onSkeleton, first);
    return blockProduct(system, whole)
      .subarray(first)
      .map((value, k) => value - shift[first + k] * onSkeleton[k]);
  };
  return (rhs) => {
    const y = sparse.solve(rhs).subarray(first - fixed);
    const x = addScaled(y, -1, dense.solve(coupling(y)));
    const corrected = rhs.slice();
    addScaled(corrected.subarray(first - fixed), -1, coupling(x));
    return sparse.solve(corrected);
  };
}

/**
 * A solver that takes the fixed values and the load, and returns all unknowns with the reactions at the fixed ones.
 * `admit` is told how much more memory the factors will take, and may throw.
 */
export function factorSystem(system: BlockSystem, resources: Resources, admit: (bytes: number) => void) {
  const solveFree = factorFree(system, resources, admit);
  return (
    values: readonly number[],
    load: Float64Array,
  ): { unknowns: Float64Array; reactions: Float64Array } => {
    const unknowns = new Float64Array(system.size);
    unknowns.set(values);
    const residual = (): Float64Array => addScaled(load.slice(), -1, systemProduct(system, unknowns));
    unknowns.set(solveFree(residual().subarray(system.fixed)), system.fixed);
    return {
      unknowns,
      reactions: residual()
        .slice(0, system.fixed)
        .map((value) => -value),
    };
  };
}
