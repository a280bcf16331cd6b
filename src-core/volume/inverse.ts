/** A finite element matrix's inverse, or something close to it that costs no more than its size. */
import { oneByOne, type Operator } from '../algebra/operator';
import { definite, type Resources } from '../algebra/resources';
import { restrictedSum } from '../algebra/sparse';
import { addAt, restricted } from '../algebra/vectors';
import type { Mesh } from '../mesh/mesh';
import { native, type Factorisation, type SparseMatrix } from '../native/addon';
import { nodeCount } from '../spaces/lagrange';
import { linearInterpolation, type NodalSpace } from '../spaces/nodal-space';

/** By dimension: beyond this many unknowns, multigrid is quicker than a factorisation. */
const MOST_FACTORISED = [0, 0, 1e6, 2.5e4];

export const isFactorised = (unknowns: number, dimension: number): boolean =>
  unknowns <= MOST_FACTORISED[dimension];

/** From the kept vertices to all kept unknowns. Aggregation suits linear elements, so multigrid goes there first. */
function fromLinear(mesh: Mesh, { degree, size, cellDofs }: NodalSpace, kept: Int32Array): SparseMatrix {
  const [corners, count] = [mesh.dimension + 1, nodeCount(mesh.dimension + 1, degree)];
  const [places, coarse] = [new Int32Array(size).fill(-1), new Int32Array(size).fill(-1)];
  kept.forEach((dof, place) => (places[dof] = place));
  let width = 0;
  const vertices = new Int32Array((corners * cellDofs.length) / count).map((_, k) => {
    const dof = cellDofs[Math.floor(k / corners) * count + (k % corners)];
    if (places[dof] >= 0 && coarse[dof] < 0) coarse[dof] = width++;
    return coarse[dof];
  });
  const entries = linearInterpolation(
    corners,
    degree,
    cellDofs.map((dof) => places[dof]),
    vertices,
  );
  return native().sparseFromEntries(kept.length, width, ...entries.arrays);
}

/**
 * Of `matrix` + diag `shift` on the kept unknowns; zero on the others. Only a `space` allows multigrid. One of vectors
 * lists its cells once for each axis, and its linear elements are factorised: aggregates of constants miss rotations.
 */
export function volumeInverse(
  { mesh, space, isVector }: { mesh: Mesh; space?: NodalSpace; isVector?: boolean },
  matrix: SparseMatrix,
  { shift, kept }: { shift: Float64Array; kept: Int32Array },
  { own }: Resources,
): Operator {
  if (!kept.length) return oneByOne((x) => new Float64Array(x.length));
  const block = own(restrictedSum(matrix, shift, kept));
  let inverse: Factorisation;
  if (!space || isFactorised(kept.length, mesh.dimension)) {
    const factor = own(new (native().SparseCholesky)(block, 0));
    block.dispose();
    inverse = definite(factor.factor() ? factor : null);
  } else {
    inverse = definite(
      own(native().multigrid(block, space.degree > 1 ? own(fromLinear(mesh, space, kept)) : null, isVector)),
    );
  }
  return oneByOne((x) => addAt(new Float64Array(x.length), kept, 1, inverse.solve(restricted(x, kept))));
}
