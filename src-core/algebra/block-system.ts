/** A sparse matrix plus dense blocks, and its inverse on some of its unknowns. */
import { native, type DenseMatrix, type Factorisation, type SparseMatrix } from '../native/addon';
import { definite, type Resources } from './resources';
import { restrictedSum } from './sparse';
import { Triplets } from './triplets';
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
  /** The trailing unknowns: with the fixed ones, the only ones that blocks touch. */
  skeleton: number;
  sparse?: SparseMatrix;
  /** Set if the sparse part is not symmetric, or has negative eigenvalues. */
  needsPivoting?: boolean;
  blocks: DenseBlock[];
}

/** Takes and gives vectors over all unknowns; its results vanish at those that it leaves out. */
export type Inverse = (rhs: Float64Array) => Float64Array;

function blockProduct({ size, blocks }: BlockSystem, x: Float64Array): Float64Array {
  const y = new Float64Array(size);
  for (const { matrix, dofs, scale } of blocks) addAt(y, dofs, scale, matrix.apply(restricted(x, dofs)));
  return y;
}

export function systemProduct(system: BlockSystem, x: Float64Array): Float64Array {
  const y = blockProduct(system, x);
  return system.sparse ? addScaled(y, 1, system.sparse.apply(x)) : y;
}

/** The diagonal of the blocks, without its signs. */
export function blockDiagonal({ size, blocks }: Pick<BlockSystem, 'size' | 'blocks'>): Float64Array {
  const diagonal = new Float64Array(size);
  for (const { matrix, dofs, scale } of blocks) addAt(diagonal, dofs, scale, matrix.diagonal().map(Math.abs));
  return diagonal;
}

/** Factorises the blocks plus `rest` on these unknowns, and empties `rest`. */
function factorDense(
  { size, blocks }: BlockSystem,
  kept: Int32Array,
  rest: DenseMatrix,
  { own }: Resources,
): Factorisation {
  const places = new Int32Array(size).fill(-1);
  kept.forEach((dof, place) => (places[dof] = place));
  for (const { matrix, dofs, scale } of blocks)
    rest.addBlock(
      matrix,
      dofs.map((dof) => places[dof]),
      scale,
    );
  return blocks.every(({ symmetric }) => symmetric)
    ? definite(own(native().denseCholesky(rest)))
    : own(native().denseLu(rest));
}

function factorWithPivots(
  { size, sparse, blocks }: BlockSystem,
  kept: Int32Array,
  { own }: Resources,
): Factorisation {
  const entries = new Triplets();
  for (const { matrix, dofs, scale } of blocks)
    dofs.forEach((row, i) => matrix.row(i).forEach((value, j) => entries.add(row, dofs[j], scale * value)));
  const whole = own(
    sparse!.restrictedSum(own(native().sparseFromEntries(size, size, ...entries.arrays)), kept),
  );
  return own(new (native().SparseLu)(whole));
}

/**
 * On the `kept` unknowns, which are in rising order. `admit` is told how much more memory the factors will take.
 *
 * With A the sparse part and S the blocks, P = A + D is factorised, where D = |diag S| makes it definite. Its Schur
 * complement Σ on the skeleton gives the dense T = Σ + N, N = S − D. For y = P⁻¹f, the solution on the skeleton is
 * x = y − T⁻¹Ny, and everywhere P⁻¹(f − Nx).
 */
export function inverseOn(
  system: BlockSystem,
  kept: Int32Array,
  resources: Resources,
  admit: (bytes: number) => void,
): Inverse {
  const { size } = system;
  const on =
    (dofs: Int32Array, factor: Factorisation): Inverse =>
    (rhs) =>
      addAt(new Float64Array(size), dofs, 1, factor.solve(restricted(rhs, dofs)));
  if (!kept.length) return () => new Float64Array(size);
  if (!system.sparse) {
    const zeros = resources.own(new (native().DenseMatrix)(kept.length, kept.length));
    return on(kept, factorDense(system, kept, zeros, resources));
  }
  if (system.needsPivoting) return on(kept, factorWithPivots(system, kept, resources));
  const skeleton = kept.filter((dof) => system.blocks.length && dof >= size - system.skeleton);
  const shift = blockDiagonal(system);
  const free = resources.own(restrictedSum(system.sparse, shift, kept));
  const factor = resources.own(new (native().SparseCholesky)(free, skeleton.length));
  free.dispose();
  admit(factor.bytes() + 24 * skeleton.length ** 2);
  const sparse = on(kept, definite(factor.factor() ? factor : null));
  if (!skeleton.length) return sparse;

  const [complement, diagonal] = [resources.own(factor.schurComplement()), indicesFrom(0, skeleton.length)];
  complement.addEntries(
    diagonal,
    diagonal,
    restricted(shift, skeleton).map((value) => -value),
  );
  const dense = on(skeleton, factorDense(system, skeleton, complement, resources));
  const coupling = (x: Float64Array): Float64Array =>
    blockProduct(system, x).map((value, k) => value - shift[k] * x[k]);
  return (rhs) => {
    const y = sparse(rhs);
    return sparse(addScaled(rhs.slice(), -1, coupling(addScaled(y, -1, dense(coupling(y))))));
  };
}
