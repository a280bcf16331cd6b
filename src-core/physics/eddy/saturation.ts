/** The bodies with a B-H curve: ∫ b(h) · v, and its derivative. */
import { norm, scale, type Vec3 } from '../../geometry/vec3';
import type { SparseMatrix } from '../../native/addon';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { addTested, edgeMatrix, edgePoints, fieldAt, type EdgePoint } from '../../volume/edge-forms';
import type { State } from './stored';
import type { EddySystem, Layout } from './system';

/** Of teslas. Below it a curve is taken for straight. */
const FAINT = 1e-12;

export class Saturation {
  readonly cells: number[];
  private readonly points: EdgePoint[];

  constructor(private readonly system: EddySystem) {
    const { problem, mesh, numbers } = system.layout;
    this.cells = [...mesh.cells.keys()].filter((cell) => problem.media.get(mesh.cells[cell].tag)!.curve);
    this.points = [...edgePoints(mesh, numbers.cells, this.cells)];
  }

  /** Adds its part to `stored`. */
  addStored(x: Float64Array, stored: Float64Array): Float64Array {
    const [{ whole, layout }, field] = [this.system, this.fieldOf(x)];
    const moments = new Float64Array(field.length);
    for (const at of this.points) {
      const { h, secant } = this.lawAt(at, field);
      addTested(layout.numbers.cells, at, scale(h, secant), moments);
    }
    return whole.addProduct(stored, moments, true);
  }

  tangent(x: Float64Array): SparseMatrix {
    const [{ mesh, numbers }, field] = [this.system.layout, this.fieldOf(x)];
    return this.system.onUnknowns(
      edgeMatrix(mesh, numbers.cells, this.cells, { of: 'values', size: numbers.size }, (at) => {
        const { h, size, secant, slope } = this.lawAt(at, field);
        return { isotropic: secant, along: scale(h, 1 / size), extra: slope - secant };
      }),
    );
  }

  private fieldOf(x: Float64Array): Float64Array {
    return this.system.whole.addProduct(new Float64Array(this.system.layout.numbers.size), x);
  }

  private lawAt(
    at: EdgePoint,
    field: Float64Array,
  ): { h: Vec3; size: number; secant: number; slope: number } {
    const { problem, mesh, numbers } = this.system.layout;
    const h = fieldAt(numbers.cells, at, 'values', field);
    const size = Math.max(FAINT, norm(h));
    const [B, slope] = problem.media.get(mesh.cells[at.element].tag)!.curve!.at(size / VACUUM_PERMEABILITY);
    return { h, size, secant: B / size, slope: slope / VACUUM_PERMEABILITY };
  }
}

/** By body, the share of its volume in which the field has passed the end of a table that stops short of saturation. */
export function sharesBeyondTables({ problem, mesh, numbers }: Layout, { field }: State): number[] {
  return problem.model.bodies.map((_, body) => {
    const end = problem.media.get(body)?.curve?.unsaturatedEnd;
    if (!end) return 0;
    let [beyond, whole] = [0, 0];
    for (const at of edgePoints(
      mesh,
      numbers.cells,
      [...mesh.cells.keys()].filter((cell) => mesh.cells[cell].tag === body),
    )) {
      if (norm(fieldAt(numbers.cells, at, 'values', field)) > VACUUM_PERMEABILITY * end[0])
        beyond += at.weight;
      whole += at.weight;
    }
    return beyond / whole;
  });
}
