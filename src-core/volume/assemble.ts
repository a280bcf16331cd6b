/** The sum of what the interiors contribute, as one sparse matrix and one load on the unknowns. */
import type { Resources } from '../algebra/resources';
import { Triplets } from '../algebra/triplets';
import { addScaled, indicesFrom } from '../algebra/vectors';
import { native, type SparseMatrix } from '../native/addon';
import { onUnknowns, prolongation, withFollowers, type Unknowns } from '../spaces/unknowns';
import type { Assembly, Interior, Shifts } from './interior';

export interface Volume {
  /** Absent without cells. */
  stiffness?: SparseMatrix;
  load: Float64Array;
  needsPivoting: boolean;
}

export type Contributor = Pick<Interior, 'assemble' | 'needsPivoting'>;

/** Local matrices are summed whenever this many of their entries wait. */
const MOST_WAITING = 4e6;

/** With a `state` of the unknowns, the equations are those of Newton's step from it. */
export function assembleVolume(
  contributors: readonly Contributor[],
  unknowns: Unknowns,
  mediumOf: Assembly['mediumOf'],
  resources: Resources,
  state?: Float64Array,
  shifts: Shifts = {},
): Volume {
  const [{ own }, { dofOf, size, followers }] = [resources, unknowns];
  const [all, values] = [indicesFrom(0, size + followers.length), state && withFollowers(unknowns, state)];
  const [load, entries] = [new Float64Array(all.length), new Triplets()];
  let total: SparseMatrix | undefined;
  const replaced = (next: SparseMatrix): SparseMatrix => {
    total?.dispose();
    return own(next);
  };
  const addMatrix = (matrix: SparseMatrix): void => {
    const isFirst = !total;
    total = total ? replaced(total.restrictedSum(matrix, all)) : matrix;
    if (!isFirst) matrix.dispose();
  };
  const flush = (): void => {
    if (entries.count) addMatrix(own(native().sparseFromEntries(all.length, all.length, ...entries.arrays)));
    entries.count = 0;
  };
  const assembly: Assembly = {
    mediumOf,
    unknowns,
    resources,
    shifts,
    add(matrix, part) {
      addMatrix(matrix);
      addScaled(load, 1, part);
    },
    collect(nodes, matrix, part) {
      const count = nodes.length;
      for (let i = 0; i < count; i++) {
        if (part) load[dofOf[nodes[i]]] += part[i];
        for (let j = 0; matrix && j < count; j++) {
          // The pattern must be symmetric, even where the values are not.
          if (matrix[i * count + j] || matrix[j * count + i])
            entries.add(dofOf[nodes[i]], dofOf[nodes[j]], matrix[i * count + j]);
        }
      }
      if (entries.count > MOST_WAITING) flush();
    },
    stateAt: (nodes) => values && Float64Array.from(nodes, (node) => values[dofOf[node]]),
  };
  for (const contributor of contributors) contributor.assemble(assembly);
  flush();
  if (total && followers.length)
    total = replaced(
      total.galerkin(
        own(native().sparseFromEntries(all.length, size, ...prolongation(unknowns, all).arrays)),
      ),
    );
  return {
    stiffness: total,
    load: onUnknowns(unknowns, load),
    needsPivoting: contributors.some(({ needsPivoting }) => needsPivoting),
  };
}
