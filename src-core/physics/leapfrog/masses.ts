/** Mass matrices of discontinuous fields: one symmetric block for each cell, kept as its lower triangle by rows. */
import { combination, dot, scale, type Vec3 } from '../../geometry/vec3';
import { simplexRule } from '../../spaces/quadrature';
import type { CellSpace } from './cells';

/** At a point of a region: a number, or the rows of a symmetric tensor. */
export type Property = (region: number, point: Vec3) => number | readonly Vec3[];

export const times = (value: ReturnType<Property>, vector: Vec3): Vec3 =>
  typeof value === 'number'
    ? scale(vector, value)
    : [dot(value[0], vector), dot(value[1], vector), dot(value[2], vector)];

/** ∫ u · property w. */
export function massBlocks({ element, maps, mesh }: CellSpace, property: Property): Float64Array {
  const { count } = element;
  const rule = simplexRule(4).map((point) => ({
    ...point,
    values: Float64Array.from(element.valuesAt(point.at).flat()),
  }));
  const perCell = (count * (count + 1)) / 2;
  const blocks = new Float64Array(perCell * maps.length);
  maps.forEach((map, cell) => {
    const straight = map.curved ? undefined : map.differential(rule[0].at);
    for (const { at, weight, values } of rule) {
      const value = property(mesh.cells[cell].tag, map.at(at));
      if (!value) continue;
      const { gradients, jacobian } = straight ?? map.differential(at);
      const metric = gradients.map((gradient) =>
        scale(times(gradients, times(value, gradient)), weight * Math.abs(jacobian)),
      );
      for (let i = 0, entry = cell * perCell; i < count; i++) {
        const [x, y, z] = combination(metric, [values[3 * i], values[3 * i + 1], values[3 * i + 2]]);
        for (let j = 0; j <= 3 * i; j += 3)
          blocks[entry++] += x * values[j] + y * values[j + 1] + z * values[j + 2];
      }
    }
  });
  return blocks;
}

/** y ← y + factor · Mx. */
export function addBlockProduct(
  y: Float64Array,
  factor: number,
  blocks: Float64Array,
  x: Float64Array,
  count: number,
): void {
  for (let first = 0, entry = 0; first < x.length; first += count)
    for (let i = first; i < first + count; i++) {
      for (let j = first; j < i; j++) {
        y[i] += factor * blocks[entry] * x[j];
        y[j] += factor * blocks[entry++] * x[i];
      }
      y[i] += factor * blocks[entry++] * x[i];
    }
}

/** M = LLᵀ. Its vectors may be those of all cells, or of some from `cell` on. */
export class Mass {
  /** Overwrites the blocks with L. */
  constructor(
    private readonly lower: Float64Array,
    private readonly count: number,
  ) {
    for (let first = 0; first < lower.length; first += (count * (count + 1)) / 2)
      for (let i = 0, row = first; i < count; row += ++i)
        for (let j = 0, other = first; j <= i; other += ++j) {
          let rest = lower[row + j];
          for (let k = 0; k < j; k++) rest -= lower[row + k] * lower[other + k];
          lower[row + j] = j < i ? rest / lower[other + j] : Math.sqrt(rest);
        }
  }

  /** x ← M⁻¹x. */
  divide(x: Float64Array, cell = 0): Float64Array {
    const { lower, count } = this;
    const perCell = (count * (count + 1)) / 2;
    for (let first = 0, entry = cell * perCell; first < x.length; first += count, entry += perCell) {
      for (let i = first; i < first + count; i++) {
        let rest = x[i];
        for (let j = first; j < i; j++) rest -= lower[entry++] * x[j];
        x[i] = rest / lower[entry++];
      }
      for (let i = first + count - 1; i >= first; i--) {
        const value = (x[i] /= lower[--entry]);
        for (let j = i - 1; j >= first; j--) x[j] -= lower[--entry] * value;
      }
    }
    return x;
  }

  /** xᵀMx. */
  squareOf(x: Float64Array): number {
    const [{ lower, count }, image] = [this, new Float64Array(this.count)];
    let total = 0;
    for (let first = 0, entry = 0; first < x.length; first += count) {
      image.fill(0);
      for (let i = 0; i < count; i++) for (let j = 0; j <= i; j++) image[j] += lower[entry++] * x[first + i];
      for (let j = 0; j < count; j++) total += image[j] * image[j];
    }
    return total;
  }
}
