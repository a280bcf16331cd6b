/** The energy in a duct, ∫ p²/2ρc² + ρv²/2, and the power ∫ pv through its open faces. */
import { range } from '../../algebra/collections';
import type { Box } from './box';
import type { Instant } from './field';
import type { Grid, Side } from './grid';
import type { DuctStepper } from './stepper';

function roughnessOf({ faces }: Box): (side: Side) => boolean {
  return ({ axis, end }) => faces[2 * axis + end].wall === 'open' || faces[2 * axis + end].signals.length > 0;
}

export function energyOn(box: Box, grid: Grid, speeds: Float64Array): (instant: Instant) => number {
  const [nodes, volumes] = [grid.nodes(), grid.weights(roughnessOf(box))];
  const slopes = grid.axes.map(({ cells }, axis) =>
    range(cells + 1).map((node) => grid.slopeAtNode(axis, node)),
  );
  return ({ pressure, impulse }) => {
    let total = 0;
    for (let k = 0; k < nodes.length; k++) {
      const index = nodes[k];
      let square = (pressure[index] / speeds[index]) ** 2;
      for (let axis = 0; axis < slopes.length; axis++) {
        const node = grid.nodeAlong(axis, index);
        const { first, weights } = slopes[axis][node];
        let slope = 0;
        for (let j = 0; j < weights.length; j++)
          slope += weights[j] * impulse[index + (first + j - node) * grid.strides[axis]];
        square += slope ** 2;
      }
      total += volumes[k] * square;
    }
    return total / (2 * box.density);
  };
}

export function powerOn(box: Box, grid: Grid, step: number): (stepper: DuctStepper) => number {
  const ends = box.faces
    .filter(({ wall }) => wall === 'open')
    .map((face) => {
      const node = face.end * grid.axes[face.axis].cells;
      const { first, weights } = grid.slopeAtNode(face.axis, node);
      return {
        nodes: grid.nodes(face),
        areas: grid.weights(roughnessOf(box), face),
        shifts: weights.map((_, j) => (first + j - node) * grid.strides[face.axis]),
        inward: weights.map((weight) => weight * (1 - 2 * face.end)),
      };
    });
  return ({ pressure, sums }) => {
    let total = 0;
    for (const { nodes, areas, shifts, inward } of ends)
      for (let k = 0; k < nodes.length; k++) {
        let slope = 0;
        for (let j = 0; j < shifts.length; j++)
          slope += inward[j] * (sums[nodes[k] + shifts[j]] + pressure[nodes[k] + shifts[j]] / 2);
        total += areas[k] * pressure[nodes[k]] * slope;
      }
    return (total * step) / box.density;
  };
}
