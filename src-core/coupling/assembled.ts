/** Dense boundary operators: each subdomain's flux is eliminated, and the rest is one system in u. */
import { inverseOn, systemProduct, type BlockSystem, type DenseBlock } from '../algebra/block-system';
import { largest, range } from '../algebra/collections';
import type { Iterate } from '../algebra/krylov';
import type { Resources } from '../algebra/resources';
import { addAt, addScaled, indicesFrom, restricted, scaled } from '../algebra/vectors';
import { native, type DenseMatrix } from '../native/addon';
import { renumbered } from '../spaces/nodal-space';
import { onUnknowns, prolongation, withFollowers, type Unknowns } from '../spaces/unknowns';
import type { Volume } from '../volume/assemble';
import { dtnCoupling } from './dtn';
import { hybridCoupling } from './hybrid';
import { indirectCoupling } from './indirect';
import { johnsonNedelecCoupling } from './johnson-nedelec';
import { ownTraceCoupling } from './own-trace';
import {
  startOf,
  type CoupledProblem,
  type Iteration,
  type LinearSolver,
  type Reporter,
  type State,
  type Subdomain,
} from './problem';
import type { Steklov } from './steklov';
import { symmetricCoupling } from './symmetric';

const COUPLINGS = {
  symmetric: symmetricCoupling,
  'johnson-nedelec': johnsonNedelecCoupling,
  'own-trace': ownTraceCoupling,
  hybrid: hybridCoupling,
  indirect: indirectCoupling,
  dtn: dtnCoupling,
};

export interface Assembled {
  problem: CoupledProblem;
  volume: Volume;
  /** Its blocks are those of the subdomains, in order. */
  system: BlockSystem;
  /** The unknowns that are not fixed. */
  free: Int32Array;
  resources: Resources;
  /** Is told how much more memory some factors will take, and may throw. */
  admit(bytes: number): void;
}

/** Finds what `start` lacks, given its residual. Both vanish at the fixed unknowns. */
export type Corrector = (
  residual: Float64Array,
  start: Float64Array,
) => Iterate & Pick<Iteration, 'diverged' | 'relaxation'>;

export function directly({ system, free, resources, admit }: Assembled): Corrector {
  const inverse = inverseOn(system, free, resources, admit);
  return (residual) => ({ solution: inverse(residual), iterations: 0, converged: true });
}

export function steklovOf(subdomain: Subdomain, resources: Resources): Steklov {
  const [steklov, { shift }] = [COUPLINGS[subdomain.coupling](subdomain, resources), subdomain];
  if (!shift) return steklov;
  const shifted =
    (read: Steklov['flux']): Steklov['flux'] =>
    (trace, withKnown) =>
      read(addScaled(trace.slice(), Number(withKnown), shift), withKnown);
  return {
    ...steklov,
    load: addScaled(steklov.load.slice(), -1, steklov.matrix.apply(shift)),
    flux: shifted(steklov.flux),
    ownTrace: steklov.ownTrace && shifted(steklov.ownTrace),
  };
}

/** A subdomain's matrix on the unknowns: PᵀSP, if some of its trace follows them. */
export function blockOf(
  { dofs, coefficient }: Subdomain,
  { matrix, symmetric }: Pick<Steklov, 'matrix' | 'symmetric'>,
  unknowns: Unknowns,
  { own }: Resources,
): DenseBlock {
  if (dofs.every((dof) => dof < unknowns.size)) return { matrix, symmetric, dofs, scale: coefficient };
  const [rows, columns, weights] = prolongation(unknowns, dofs).arrays;
  const { local, originals } = renumbered(columns);
  const zeros = (height: number): DenseMatrix => own(new (native().DenseMatrix)(height, originals.length));
  const [map, half, whole] = [zeros(dofs.length), zeros(dofs.length), zeros(originals.length)];
  map.addEntries(rows, local, weights);
  half.addProduct(matrix, map);
  whole.addProduct(half, map);
  for (const spent of [map, half]) spent.dispose();
  return { matrix: whole, symmetric, dofs: Int32Array.from(originals), scale: coefficient };
}

export function assembledSolver(
  problem: CoupledProblem,
  correctorFor: (assembled: Assembled) => Corrector,
  lasting: Resources,
  { admit, onProgress }: Pick<Assembled, 'admit'> & { onProgress: Reporter },
): LinearSolver {
  const { unknowns, subdomains } = problem;
  const { size, terminals, fixed, followers } = unknowns;
  const known = new Float64Array(size + followers.length);
  const parts = subdomains.map((subdomain, index) => {
    onProgress('assembling', 0.1 + (0.6 * index) / subdomains.length);
    const steklov = steklovOf(subdomain, lasting);
    addAt(known, subdomain.dofs, subdomain.coefficient, steklov.load);
    return { flux: steklov.flux, block: blockOf(subdomain, steklov, unknowns, lasting) };
  });
  return (volume, resources) => {
    onProgress('solving', 0.7);
    const { stiffness: sparse, needsPivoting } = volume;
    const system = {
      size,
      skeleton: unknowns.skeletonSize,
      sparse,
      needsPivoting,
      blocks: parts.map(({ block }) => block),
    };
    const correct = correctorFor({
      problem,
      volume,
      system,
      free: indicesFrom(fixed.length, size),
      resources,
      admit,
    });
    const sources = addScaled(onUnknowns(unknowns, known), 1, volume.load);
    const runs = range(terminals + 1).map((loadCase) => {
      const x = startOf(unknowns, loadCase, size);
      const excess = (): Float64Array => addScaled(systemProduct(system, x), -Number(!loadCase), sources);
      const iterate = correct(scaled(excess(), -1).fill(0, 0, fixed.length), x);
      const all = withFollowers(unknowns, addScaled(x, 1, iterate.solution));
      const fluxes = subdomains.map(({ dofs }, k) => parts[k].flux(restricted(all, dofs), loadCase === 0));
      return {
        ...iterate,
        state: { unknowns: x, reactions: excess().slice(0, fixed.length), fluxes } satisfies State,
      };
    });
    return {
      states: runs.map(({ state }) => state),
      iterations: largest(runs.map(({ iterations }) => iterations)),
      converged: runs.every(({ converged }) => converged),
      diverged: runs.some(({ diverged }) => diverged),
      relaxation: runs.at(-1)!.relaxation,
    };
  };
}
