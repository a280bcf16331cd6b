/**
 * The equations of Liu, Hu and Yu (2007) for the field h of the eddy currents alone: d/dt ((M + G) x + L s) + R x = 0. M
 * and R are of the cells, in which h is a gradient wherever nothing conducts; G is the sphere's map; and L is what each
 * of the drives s links. Vectors end with the drives, whose rows are their flux linkages.
 */
import { Partition, sum } from '../../../algebra/collections';
import type { Inverse } from '../../../algebra/block-system';
import { withResources, type Resources } from '../../../algebra/resources';
import type { Triplets } from '../../../algebra/triplets';
import { addAt, addScaled, indicesFrom, inner, restricted } from '../../../algebra/vectors';
import { native, type SparseMatrix } from '../../../native/addon';
import { InputError } from '../../../project/errors';
import { nodeCount } from '../../../spaces/lagrange';
import { edgeMatrix } from '../../../volume/edge-forms';
import type { SolveOptions } from '../../physics';
import { conducts } from '../problem';
import { nodesOn, type EddySpace } from '../space';
import type { Shell, State } from '../stored';
import { resistanceMatrix, spaceOf, type Layout } from '../system';
import { onePieceInverse } from './direct';
import { isOutermost } from './geometry';
import { SphereMap } from './sphere-map';

export interface Drives {
  /** By drive and drive, with no conductors. */
  linkages: number[][];
  /** By drive, its column of L. */
  loadsOn(system: Pick<ShellSystem, 'size' | 'space' | 'whole' | 'circulating'>): Float64Array[];
}

/** The cells of the air that reaches the sphere, and the others. A cavity goes with the conductor round it. */
function cellsBySide({ problem, mesh }: Layout): number[][] {
  const [parts, isAir] = [new Partition(mesh.points.length), (tag: number) => !conducts(problem, tag)];
  for (const { corners, tag } of mesh.cells) if (isAir(tag)) parts.join(corners);
  const outer = parts.find(mesh.facets.find(({ tag }) => isOutermost(mesh.faces[tag]))!.corners[0]);
  const sides: number[][] = [[], []];
  mesh.cells.forEach(({ corners, tag }, cell) =>
    sides[isAir(tag) && parts.find(corners[0]) === outer ? 0 : 1].push(cell),
  );
  return sides;
}

export class ShellSystem {
  readonly space: EddySpace;
  readonly size: number;
  readonly firstDrive: number;
  /** From the unknowns to the edge functions: of h, and of its part that is no gradient. */
  readonly whole: Triplets;
  readonly circulating: Triplets;
  readonly map: SphereMap;
  /** M, its part from the shell, and R. */
  readonly mass: SparseMatrix;
  readonly stiffness: SparseMatrix;
  readonly resistance: SparseMatrix;
  /** Zero: all conductors have cells. */
  readonly impedance: SparseMatrix;
  /** The unknowns of the shell, with both its surfaces, but for one node at which the potential is zero; and those within. */
  readonly inShell: Int32Array;
  readonly within: Int32Array;
  readonly admit: SolveOptions['admit'];
  private readonly potentials: Int32Array;
  private readonly loads: Float64Array[];

  constructor(
    readonly layout: Layout,
    shell: Shell & { degree: number },
    private readonly drives: Drives,
    { admit, onProgress }: Pick<SolveOptions, 'admit' | 'onProgress'>,
    resources: Resources,
  ) {
    const [{ mesh, numbers }, { own }] = [layout, resources];
    const space = (this.space = spaceOf(layout));
    if (space.generators.length)
      throw new InputError(
        'method.exterior',
        '"dtn" cannot have a conductor with a hole through it, or with a ring-shaped cavity, since the air then has no single potential; "symmetric" can',
      );
    onProgress('assembling', 0.05);
    [this.firstDrive, this.size, this.admit] = [space.size, space.size + drives.linkages.length, admit];
    [this.whole, this.circulating] = [space.whole([]), space.circulating([])];
    this.map = new SphereMap(mesh, space, shell, shell.degree, resources);
    const [outer, others] = cellsBySide(layout);
    const nodes = new Set(
      outer.flatMap((cell) =>
        nodesOn(mesh.cells[cell].corners, numbers.order).map((node) => space.nodes.get(node)!),
      ),
    );
    const unknowns = indicesFrom(0, space.size);
    this.inShell = unknowns.filter((unknown) => nodes.has(unknown) && unknown !== this.map.dofs[0]);
    this.within = unknowns.filter((unknown) => !nodes.has(unknown));
    this.potentials = Int32Array.from(space.nodes.values());

    onProgress('assembling', 0.15);
    const onUnknowns = (entries: Triplets, matrix: SparseMatrix): SparseMatrix =>
      withResources((passing) =>
        own(
          passing
            .own(matrix)
            .galerkin(passing.own(native().sparseFromEntries(numbers.size, this.size, ...entries.arrays))),
        ),
      );
    const massOf = (cells: number[]): SparseMatrix =>
      onUnknowns(
        this.whole,
        edgeMatrix(mesh, numbers.cells, cells, { of: 'values', size: numbers.size }, () => ({
          isotropic: 1,
        })),
      );
    this.stiffness = massOf(outer);
    const inside = massOf(others);
    this.mass = own(inside.restrictedSum(this.stiffness, indicesFrom(0, this.size)));
    inside.dispose();
    this.resistance = onUnknowns(
      this.circulating,
      resistanceMatrix(layout, () => true),
    );
    this.impedance = own(native().sparseForElements(this.size, new Int32Array(), 1));
    onProgress('assembling', 0.3);
    this.loads = drives.loadsOn(this);
  }

  /** (M + G) x + L s. */
  stored(x: Float64Array): Float64Array {
    const { firstDrive } = this;
    const stored = this.map.addProduct(this.mass.apply(x), x);
    this.loads.forEach((load, k) => {
      addScaled(stored, x[firstDrive + k], load);
      stored[firstDrive + k] = inner(load, x) + inner(this.drives.linkages[k], x.subarray(firstDrive));
    });
    return stored;
  }

  /** A right-hand side whose net flux leaves evenly through the sphere. That stands for the degree 0 of the map. */
  balanced(rhs: Float64Array): Float64Array {
    return addAt(rhs.slice(), this.map.dofs, -sum(restricted(rhs, this.potentials)), this.map.shares);
  }

  /** M + Σ factor × matrix, with positive factors, and with zeros added up to this size. The caller disposes of it. */
  massWith(terms: [number, SparseMatrix][], size = this.size): SparseMatrix {
    const rows = indicesFrom(0, this.size);
    return withResources(({ own }) => {
      const times = (factor: number, matrix: SparseMatrix): SparseMatrix => {
        const roots = new Float64Array(this.size).fill(Math.sqrt(factor));
        return matrix.galerkin(own(native().sparseFromEntries(this.size, size, rows, rows, roots)));
      };
      return terms.reduce(
        (total, term) => own(total).restrictedSum(own(times(...term)), indicesFrom(0, size)),
        times(1, this.mass),
      );
    });
  }

  /** Of that plus G. */
  inverse(terms: [number, SparseMatrix][], resources: Resources): Inverse {
    return onePieceInverse(this, terms, resources);
  }

  stateOf(x: Float64Array): State {
    const { mesh, numbers } = this.layout;
    const [field, circulating] = [this.whole, this.circulating].map((entries) =>
      entries.addProduct(new Float64Array(numbers.size), x),
    );
    return {
      field,
      circulating,
      flux: new Float64Array(mesh.facets.length * nodeCount(mesh.dimension, numbers.order - 1)),
      drives: [...x.subarray(this.firstDrive)],
      harmonics: this.map.coefficientsOf(x),
    };
  }
}
