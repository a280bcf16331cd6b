/**
 * Conductors, shell and exterior in one piece. With the map G = UUᵀ, the few numbers y = Uᵀx join the unknowns:
 * Ax + Uy = f and Uᵀx − y = 0. So the sphere's nodes never make a dense block.
 */
import { inverseOn, type Inverse } from '../../../algebra/block-system';
import { withResources, type Resources } from '../../../algebra/resources';
import { Triplets } from '../../../algebra/triplets';
import { addScaled, indicesFrom } from '../../../algebra/vectors';
import { native, type SparseMatrix } from '../../../native/addon';
import type { ShellSystem } from './system';

/**
 * Is added to the sparse diagonal at y, which makes that matrix definite, and taken away again in the dense block. It
 * exceeds UᵀA⁻¹U, which is at most about the radius over the thickness of the shell.
 */
const LIFT = 1e5;

export function onePieceInverse(
  system: ShellSystem,
  terms: [number, SparseMatrix][],
  resources: Resources,
): Inverse {
  const { dofs, factor } = system.map;
  const [skeleton, size] = [factor.columns, system.size + factor.columns];
  const [added, border] = [indicesFrom(system.size, size), new Triplets()];
  dofs.forEach((dof, k) =>
    factor.row(k).forEach((value, place) => {
      border.add(dof, added[place], value);
      border.add(added[place], dof, value);
    }),
  );
  for (const unknown of added) border.add(unknown, unknown, LIFT);
  const [matrix, places] = [
    resources.own(new (native().DenseMatrix)(skeleton, skeleton)),
    indicesFrom(0, skeleton),
  ];
  matrix.addEntries(places, places, new Float64Array(skeleton).fill(-1 - LIFT));
  // Its Schur complement is negative, and so needs the factorisation of an unsymmetric one.
  const blocks = [{ matrix, dofs: added, scale: 1, symmetric: false }];
  const kept = Int32Array.from([...system.within, ...system.inShell, ...added]).sort();
  const inverse = withResources(({ own }) => {
    const sparse = own(system.massWith(terms, size)).restrictedSum(
      own(native().sparseFromEntries(size, size, ...border.arrays)),
      indicesFrom(0, size),
    );
    return inverseOn({ size, skeleton, sparse: own(sparse), blocks }, kept, resources, system.admit);
  });
  return (rhs) => inverse(addScaled(new Float64Array(size), 1, system.balanced(rhs))).slice(0, system.size);
}
