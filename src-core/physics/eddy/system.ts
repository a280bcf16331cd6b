/** The equations on one mesh: d/dt (M + S) x + R x + √(d/dt) Z x = 0, in the rows of all unknowns but the drives. */
import { lazy, remembered } from '../../algebra/collections';
import { inverseOn, systemProduct, type DenseBlock, type Inverse } from '../../algebra/block-system';
import { withResources, type Resources } from '../../algebra/resources';
import type { Triplets } from '../../algebra/triplets';
import { indicesFrom, inner, restricted } from '../../algebra/vectors';
import { addCochain, type Cochain } from '../../mesh/cohomology';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { native, type SparseMatrix } from '../../native/addon';
import { nodeCount } from '../../spaces/lagrange';
import { edgeMatrix } from '../../volume/edge-forms';
import type { SolveOptions } from '../physics';
import type { Air } from './air';
import { Exterior } from './exterior';
import { signalsOf } from './model';
import { modesOf } from './modes';
import { conducts, type EddyProblem } from './problem';
import { EddySpace, isInsulated, type EdgeNumbers } from './space';
import type { State } from './stored';

/** A mesh as it is solved, with its layers, and without the cells of surface impedances. */
export interface Layout {
  problem: EddyProblem;
  mesh: Mesh;
  numbers: EdgeNumbers;
  airs: Air[];
}

const spaces = new WeakMap<Layout, EddySpace>();

export const spaceOf = (layout: Layout): EddySpace =>
  remembered(spaces, layout, () => new EddySpace(layout.problem, layout.mesh, layout.numbers));

/** ∫ D curl v · curl u in these conductors' cells, on the edge functions. */
export function resistanceMatrix(
  { problem, mesh, numbers }: Layout,
  counts: (region: number) => boolean,
): SparseMatrix {
  const members = [...mesh.cells.keys()].filter(
    (cell) => conducts(problem, mesh.cells[cell].tag) && counts(mesh.cells[cell].tag),
  );
  return edgeMatrix(
    mesh,
    numbers.cells,
    members,
    { of: 'curls', size: numbers.size },
    ({ element, point }) => ({
      isotropic: problem.media.get(mesh.cells[element].tag)!.diffusivity!(point),
    }),
  );
}

/** ∫ √(μD) v · u along those of these conductors that have a surface impedance (Leontovich 1948). */
export function impedanceMatrix(
  { problem, mesh, numbers }: Layout,
  counts: (region: number) => boolean,
): SparseMatrix {
  const media = mesh.faces.map((face) => {
    const side = SIDES.find((own) => problem.media.get(face[own])?.isSurface && counts(face[own]));
    return side && isInsulated(problem, face) ? problem.media.get(face[side]) : undefined;
  });
  const members = [...mesh.facets.keys()].filter((facet) => media[mesh.facets[facet].tag]);
  return edgeMatrix(
    mesh,
    numbers.facets,
    members,
    { of: 'values', size: numbers.size },
    ({ element, point }) => {
      const { permeability, diffusivity } = media[mesh.facets[element].tag]!;
      return { isotropic: Math.sqrt(permeability * diffusivity!(point)) };
    },
  );
}

/** By drive and drive: what the windings link with no bodies, but for the walls that part them. Only voltages need it. */
export function bareLinkages({ problem, airs }: Layout): number[][] {
  const signals = signalsOf(problem.model.physics);
  const linkages = signals.map(() => signals.map(() => 0));
  const isWanted = problem.model.outputs.some(({ type }) => type === 'voltage' || type === 'impedance');
  for (const { sources } of isWanted ? airs : [])
    sources.forEach((first, i) =>
      sources.forEach((second, j) => {
        const linkage = j < i ? problem.linkage(second, first) : problem.linkage(first, second);
        linkages[first.drive][second.drive] += first.strength * second.strength * linkage;
      }),
    );
  return linkages;
}

export class EddySystem {
  readonly size: number;
  /** The drives are the last unknowns, and are given. */
  readonly firstDrive: number;
  /** M, but for the bodies with a B-H curve. */
  readonly mass: SparseMatrix;
  readonly resistance: SparseMatrix;
  readonly impedance: SparseMatrix;
  /** From the unknowns to the edge functions. */
  readonly whole: Triplets;
  /** The unknowns that are solved for. */
  readonly free: Int32Array;
  private readonly circulating: Triplets;
  private readonly blocks: (DenseBlock & ReturnType<Exterior['energy']>)[];
  private readonly linkages: number[][];
  private readonly skeleton: number;
  private readonly prolongation: () => SparseMatrix;

  constructor(
    readonly layout: Layout,
    private readonly options: SolveOptions,
    resources: Resources,
  ) {
    const [{ problem, mesh, numbers, airs }, { own }] = [layout, resources];
    const [space, drives] = [spaceOf(layout), signalsOf(problem.model.physics).length];
    options.onProgress('assembling', 0.05);
    const exteriors = airs.map((air) => new Exterior(mesh, air, space, drives, resources));
    const modes = modesOf(problem, mesh, exteriors, space.generators);
    [this.size, this.skeleton] = [space.size + modes.length, space.size - space.firstOpen + modes.length];
    this.linkages = bareLinkages(layout);
    this.firstDrive = this.size - drives;
    this.free = indicesFrom(0, this.firstDrive).filter((unknown) => !space.pinned.has(unknown));
    options.onProgress('assembling', 0.15);
    this.blocks = exteriors.map((exterior) => ({
      ...exterior.energy(modes, options.tolerance),
      dofs: Int32Array.from([...exterior.nodes, ...indicesFrom(space.size, this.size)]),
      scale: 1,
      symmetric: true,
    }));

    options.onProgress('assembling', 0.3);
    const cochains = modes.map((mode) =>
      space.generators.reduce(
        (total, generator, k) => addCochain(total, mode[k], generator),
        new Map() as Cochain,
      ),
    );
    [this.whole, this.circulating] = [space.whole(cochains), space.circulating(cochains)];
    const matrixOf = (entries: Triplets) =>
      own(native().sparseFromEntries(numbers.size, this.size, ...entries.arrays));
    this.prolongation = lazy(() => matrixOf(this.whole));
    const mediumOf = (cell: number) => problem.media.get(mesh.cells[cell].tag)!;
    const linear = [...mesh.cells.keys()].filter((cell) => !mediumOf(cell).curve);
    this.mass = own(
      this.onUnknowns(
        edgeMatrix(mesh, numbers.cells, linear, { of: 'values', size: numbers.size }, ({ element }) => ({
          isotropic: mediumOf(element).permeability,
        })),
      ),
    );
    this.resistance = own(
      this.onUnknowns(
        resistanceMatrix(layout, () => true),
        matrixOf(this.circulating),
      ),
    );
    this.impedance = own(this.onUnknowns(impedanceMatrix(layout, () => true)));
  }

  /** Takes a matrix on the edge functions, and disposes of it. */
  onUnknowns(matrix: SparseMatrix, prolongation = this.prolongation()): SparseMatrix {
    return withResources(({ own }) => own(matrix).galerkin(prolongation));
  }

  /** (M + S) x. */
  stored(x: Float64Array): Float64Array {
    const { size, skeleton, mass, blocks } = this;
    const stored = systemProduct({ size, skeleton, sparse: mass, blocks }, x);
    this.linkages.forEach(
      (row, k) => (stored[this.firstDrive + k] += inner(row, x.subarray(this.firstDrive))),
    );
    return stored;
  }

  /** Of M + S + Σ factor × matrix, with positive factors. */
  inverse(terms: [number, SparseMatrix][], resources: Resources): Inverse {
    const { size, skeleton, blocks } = this;
    const all = indicesFrom(0, size);
    return withResources(({ own }) => {
      const sparse = terms.reduce((total, [factor, matrix]) => {
        const roots = own(
          native().sparseFromEntries(size, size, all, all, new Float64Array(size).fill(Math.sqrt(factor))),
        );
        return own(total.restrictedSum(own(matrix.galerkin(roots)), all));
      }, this.mass);
      return inverseOn({ size, skeleton, sparse, blocks }, this.free, resources, this.options.admit);
    });
  }

  stateOf(x: Float64Array): State {
    const { mesh, numbers } = this.layout;
    const flux = new Float64Array(mesh.facets.length * nodeCount(mesh.dimension, numbers.order - 1));
    for (const { dofs, fluxOf } of this.blocks) fluxOf(restricted(x, dofs), flux);
    const [field, circulating] = [this.whole, this.circulating].map((entries) =>
      entries.addProduct(new Float64Array(numbers.size), x),
    );
    return { field, circulating, flux, drives: [...x.subarray(this.firstDrive)] };
  }
}
