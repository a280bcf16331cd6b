/**
 * The local multilevel additive Schwarz preconditioner for R (Wu and Chen 2006): a solve with the hat functions of the
 * first mesh, a division for each hat that a refinement made or changed, and one for each function of a higher degree.
 */
import { oneByOne, type Operator } from '../../algebra/operator';
import { withResources, type Resources } from '../../algebra/resources';
import { addAt, restricted } from '../../algebra/vectors';
import type { Mesh } from '../../mesh/mesh';
import { native } from '../../native/addon';
import { linearInterpolation } from '../../spaces/nodal-space';
import { volumeInverse } from '../../volume/inverse';
import type { UzawaSystem } from './system';

interface Refinement {
  /** Each new vertex, and the ends of its edge. */
  births: number[][];
  hats: Int32Array;
  /** One over the energy of each. */
  scales: Float64Array;
}

/** The cells have their origins in the mesh before, whose vertices keep their numbers. */
function birthsIn({ cells }: Mesh, before: Mesh): number[][] {
  const births = new Map<number, number[]>();
  for (const { corners, origin } of cells)
    corners.forEach((vertex, k) => {
      if (vertex < before.points.length) return;
      const ends = before.cells[origin!.root].corners.filter((_, end) => origin!.corners[k][end]);
      births.set(vertex, [vertex, ...ends]);
    });
  return [...births.values()];
}

/** From the values at free vertices to the unknowns. */
function hatsOf({ problem: { mesh, space, unknowns } }: UzawaSystem) {
  const { cellDofs, degree } = space!;
  const count = cellDofs.length / mesh.cells.length;
  const isFree = (dof: number): boolean => dof >= unknowns.fixed.length;
  const vertices = mesh.cells.flatMap(({ corners }, cell) =>
    corners.map((vertex, k) => (isFree(cellDofs[cell * count + k]) ? vertex : -1)),
  );
  const nodes = cellDofs.map((dof) => (isFree(dof) ? dof : -1));
  return linearInterpolation(mesh.dimension + 1, degree, nodes, Int32Array.from(vertices));
}

export class CellHierarchy {
  private readonly refinements: Refinement[] = [];
  private coarse?: { inverse: Operator; size: number };
  private mesh?: Mesh;

  constructor(private readonly lasting: Resources) {}

  /** Takes each mesh in turn, and gives the preconditioner on it. */
  extend(system: UzawaSystem): Operator {
    const [{ mesh, space, unknowns }, hats] = [system.problem, hatsOf(system)];
    const size = mesh.points.length;
    withResources(({ own }) => {
      const linear = own(
        system.gram().galerkin(own(native().sparseFromEntries(unknowns.size, size, ...hats.arrays))),
      );
      const diagonal = linear.diagonal();
      const freeOf = (vertices: Iterable<number>) =>
        Int32Array.from(vertices).filter((hat) => diagonal[hat] > 0);
      if (this.mesh) {
        const births = birthsIn(mesh, this.mesh);
        const changed = freeOf(new Set(births.flat()));
        const scales = restricted(diagonal, changed).map((energy) => 1 / energy);
        this.refinements.push({ births, hats: changed, scales });
      } else {
        const on = { shift: new Float64Array(size), kept: freeOf(diagonal.keys()) };
        this.coarse = { inverse: volumeInverse({ mesh }, linear, on, this.lasting), size };
      }
    });
    this.mesh = mesh;
    const diagonal = system.gram().diagonal();
    const others = system.free.filter((dof) => space!.degree > 1 || dof < unknowns.terminals);
    return oneByOne((residual) => {
      const onHats = this.cycle(hats.addProduct(new Float64Array(size), residual, true));
      const result = hats.addProduct(new Float64Array(residual.length), onHats);
      for (const dof of others) result[dof] += residual[dof] / diagonal[dof];
      return result;
    });
  }

  private cycle(residual: Float64Array): Float64Array {
    const corrections = this.refinements.toReversed().map(({ births, hats, scales }) => {
      const own = scales.map((scale, k) => scale * residual[hats[k]]);
      for (const [vertex, ...ends] of births) for (const end of ends) residual[end] += residual[vertex] / 2;
      return own;
    });
    const [result, { inverse, size }] = [new Float64Array(residual.length), this.coarse!];
    result.set(inverse([residual.slice(0, size)])[0]);
    for (const { births, hats } of this.refinements) {
      for (const [vertex, a, b] of births) result[vertex] = (result[a] + result[b]) / 2;
      addAt(result, hats, 1, corrections.pop()!);
    }
    return result;
  }
}
