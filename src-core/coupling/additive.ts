/**
 * The preconditioner of Hu and Yu (2001) for composite grids: P A_H⁻¹ Pᵀ + J A_h⁻¹ Jᵀ, one solve on the coarse mesh and
 * one within the patches. Both are with the cells' matrix alone, whose energy bounds that of the exterior.
 */
import { blockDiagonal, inverseOn, type Inverse } from '../algebra/block-system';
import { restrictedSum } from '../algebra/sparse';
import { Triplets } from '../algebra/triplets';
import { addScaled, indicesFrom } from '../algebra/vectors';
import { BACKGROUND, type Mesh } from '../mesh/mesh';
import { inRoot } from '../mesh/subdivision';
import { native } from '../native/addon';
import { nodePositions, shapeValues } from '../spaces/lagrange';
import { NodeNumbers, renumbered } from '../spaces/nodal-space';
import type { Assembled } from './assembled';

/** The coarse functions that vanish at the fixed unknowns, by the free ones; and the unknowns within the patches. */
function spacesOf({ problem: { mesh, space, unknowns }, free }: Assembled, coarse: Mesh) {
  const { degree, cellDofs } = space!;
  const [positions, coarseNodes] = [
    nodePositions(3, degree),
    new NodeNumbers(degree, coarse.points.length).of(coarse.cells),
  ];
  const [rows, isOutside] = [new Map<number, [number, number][]>(), new Uint8Array(unknowns.size)];
  mesh.cells.forEach(({ origin }, cell) => {
    const isRefined = origin!.corners.flat().some((weight) => weight % 1);
    positions.forEach((at, local) => {
      const dof = cellDofs[cell * positions.length + local];
      if (dof >= unknowns.size) return;
      isOutside[dof] |= Number(!isRefined);
      const terms = shapeValues(degree, inRoot(origin!.corners, at)).map((value, k): [number, number] => [
        coarseNodes[origin!.root * positions.length + k],
        value,
      ]);
      rows.set(dof, [
        ...(dof < unknowns.terminals ? (rows.get(dof) ?? []) : []),
        ...terms.filter(([, value]) => Math.abs(value) > 1e-12),
      ]);
    });
  });
  const held = new Set(
    [...rows].flatMap(([dof, terms]) => (dof < unknowns.fixed.length ? terms.map(([node]) => node) : [])),
  );
  const entries = new Triplets();
  for (const dof of free)
    for (const [node, value] of rows.get(dof) ?? []) if (!held.has(node)) entries.add(dof, node, value);
  const [, columns] = entries.arrays;
  const { local, originals } = renumbered(columns);
  columns.set(local);
  return {
    entries,
    width: originals.length,
    patch: free.filter((dof) => rows.has(dof) && !isOutside[dof]),
    bare: free.filter((dof) => !rows.has(dof)),
  };
}

/** `coarse` is the mesh that the cells have their origins in. */
export function additiveInverse(assembled: Assembled, coarse: Mesh): Inverse {
  const { problem, system, resources, admit } = assembled;
  const [{ size }, { own }] = [system, resources];
  const { entries, width, patch, bare } = spacesOf(assembled, coarse);
  const cells = own(
    restrictedSum(
      system.sparse!,
      problem.anchors((region) => region !== BACKGROUND),
      indicesFrom(0, size),
    ),
  );
  const onCoarse = own(cells.galerkin(own(native().sparseFromEntries(size, width, ...entries.arrays))));
  const coarseInverse = inverseOn(
    { size: width, skeleton: 0, sparse: onCoarse, blocks: [] },
    indicesFrom(0, width),
    resources,
    admit,
  );
  const patchInverse = inverseOn({ size, skeleton: 0, sparse: cells, blocks: [] }, patch, resources, admit);
  const diagonal = blockDiagonal(system);
  return (residual) => {
    const correction = coarseInverse(entries.addProduct(new Float64Array(width), residual, true));
    const total = addScaled(
      entries.addProduct(new Float64Array(size), correction),
      1,
      patchInverse(residual),
    );
    // An obstacle beyond the artificial boundary has unknowns, and no cells.
    for (const dof of bare) total[dof] = residual[dof] / diagonal[dof];
    return total;
  };
}
