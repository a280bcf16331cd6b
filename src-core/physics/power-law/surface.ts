/** Raviart-Thomas currents on closed surfaces, with their values at the points where a law is applied. */
import { currentElement, chargeFunctions, currentFunctions, currentOf } from '../../boundary/currents';
import { definite, type Resources } from '../../algebra/resources';
import { Triplets } from '../../algebra/triplets';
import { indicesFrom } from '../../algebra/vectors';
import { cross, norm, scale, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, type Mesh } from '../../mesh/mesh';
import { native } from '../../native/addon';
import { edgeShapes } from '../../spaces/nedelec';
import { simplexRule } from '../../spaces/quadrature';
import type { CalderonRequest } from '../../time/convolution/calderon';
import { numberedCurrents } from '../maxwell/boundary';
import { divergenceMatrix } from '../maxwell/operators';
import { trianglesOf, type Triangle } from '../maxwell/surface-space';

export class CurrentSurface {
  readonly panels: Triangle[];
  /** By panel: 1 if its normal is ν, which points into the background, and else −1. */
  readonly sides: number[];
  readonly size: number;
  /** Of local functions. */
  readonly count: number;
  readonly dofs: Int32Array;
  readonly signs: Int8Array;
  /** By panel, and then by the points of its rule. */
  readonly points: Vec3[] = [];
  readonly normals: Vec3[] = [];
  readonly weights: number[] = [];
  readonly perPanel: number;
  /** By point, local function and axis. */
  readonly values: Float64Array;

  constructor(
    private readonly mesh: Mesh,
    readonly order: number,
  ) {
    this.panels = trianglesOf(mesh, order);
    this.sides = this.panels.map(({ tag, turn }) => (mesh.faces[tag].front === BACKGROUND ? turn : -turn));
    const { dofs, signs, members } = numberedCurrents(mesh, this.panels, order);
    [this.dofs, this.signs, this.size, this.count] = [
      dofs,
      signs,
      members.length,
      currentElement(order).count,
    ];
    const rule = simplexRule(3, order + 1).map((point) => ({ ...point, ...edgeShapes(order, point.at) }));
    this.perPanel = rule.length;
    this.values = new Float64Array(3 * dofs.length * rule.length);
    this.panels.forEach(({ map }, panel) => {
      for (const { at, weight, values } of rule) {
        const tangents = map.tangents(at);
        const normal = cross(tangents[0], tangents[1]);
        const [jacobian, first] = [norm(normal), this.points.length * this.count];
        values.forEach((value, local) =>
          this.values.set(
            scale(currentOf(value, tangents), signs[panel * this.count + local] / jacobian),
            3 * (first + local),
          ),
        );
        this.points.push(map.at(at));
        this.normals.push(scale(normal, this.sides[panel] / jacobian));
        this.weights.push(weight * jacobian);
      }
    });
  }

  spaces(): Pick<CalderonRequest, 'currents' | 'charges' | 'divergence'> {
    const { panels, order, dofs, signs, size } = this;
    const [geometry, charges] = [
      { ...this.mesh, mirrors: [] },
      panels.length * currentElement(order).divergences.length,
    ];
    return {
      currents: { functions: currentFunctions(geometry, panels, order, signs), dofs, size },
      charges: {
        functions: chargeFunctions(geometry, panels, order),
        dofs: indicesFrom(0, charges),
        size: charges,
      },
      divergence: divergenceMatrix(this),
    };
  }

  /** P = ∫ (v × ν) · u. */
  twist(): Triplets {
    const [{ count, dofs, signs }, { twists }, matrix] = [this, currentElement(this.order), new Triplets()];
    this.sides.forEach((side, panel) =>
      twists.forEach((row, i) =>
        row.forEach((entry, j) => {
          const [first, second] = [panel * count + i, panel * count + j];
          matrix.add(dofs[first], dofs[second], -side * signs[first] * signs[second] * entry);
        }),
      ),
    );
    return matrix;
  }

  /** By panel and local function. */
  onPanels(density: Float64Array): Float64Array {
    return Float64Array.from(this.dofs, (dof, k) => this.signs[k] * density[dof]);
  }

  /** Adds a density's values at the points. */
  addValues(field: Float64Array, density: Float64Array): Float64Array {
    const { count, perPanel, dofs, values } = this;
    for (let point = 0; point < this.points.length; point++)
      for (let local = 0, first = Math.floor(point / perPanel) * count; local < count; local++) {
        const [at, factor] = [3 * (point * count + local), density[dofs[first + local]]];
        for (let axis = 0; axis < 3; axis++) field[3 * point + axis] += factor * values[at + axis];
      }
    return field;
  }

  /** Adds ∫ v · field. */
  addMoments(moments: Float64Array, field: Float64Array): Float64Array {
    const { count, perPanel, dofs, values, weights } = this;
    for (let point = 0; point < weights.length; point++)
      for (let local = 0, first = Math.floor(point / perPanel) * count; local < count; local++) {
        const at = 3 * (point * count + local);
        moments[dofs[first + local]] +=
          weights[point] *
          (values[at] * field[3 * point] +
            values[at + 1] * field[3 * point + 1] +
            values[at + 2] * field[3 * point + 2]);
      }
    return moments;
  }

  /** From a field at the points to the density that is nearest to it in L². */
  projector({ own }: Resources): (field: Float64Array) => Float64Array {
    const [{ count, dofs, signs, size }, mass] = [this, new Triplets()];
    this.panels.forEach(({ grams }, panel) =>
      grams().currents.forEach((entry, k) => {
        const [i, j] = [panel * count + Math.floor(k / count), panel * count + (k % count)];
        mass.add(dofs[i], dofs[j], signs[i] * signs[j] * entry);
      }),
    );
    const matrix = own(native().sparseFromEntries(size, size, ...mass.arrays));
    const factor = own(new (native().SparseCholesky)(matrix, 0));
    definite(factor.factor() ? factor : null);
    return (field) => factor.solve(this.addMoments(new Float64Array(size), field));
  }

  /** field × ν. */
  turned(field: Float64Array): Float64Array {
    const result = new Float64Array(field.length);
    this.normals.forEach((normal, k) =>
      result.set(cross([field[3 * k], field[3 * k + 1], field[3 * k + 2]], normal), 3 * k),
    );
    return result;
  }

  /** The square of the L² norm. */
  squareOf(field: Float64Array): number {
    return this.weights.reduce(
      (total, weight, k) =>
        total + weight * (field[3 * k] ** 2 + field[3 * k + 1] ** 2 + field[3 * k + 2] ** 2),
      0,
    );
  }
}
