/** A uniform grid along the edges of a box, with ghost nodes round it. Places are in metres from the box's first corner. */
import { range, sum } from '../../algebra/collections';
import type { Vec3 } from '../../geometry/vec3';

export type Wall = 'hard' | 'soft' | 'periodic' | 'open';

export interface GridAxis {
  cells: number;
  spacing: number;
  /** The place of its first node. */
  start: number;
  walls: readonly [Wall, Wall];
}

/** The low (0) or high (1) end of an axis. */
export interface Side {
  axis: number;
  end: number;
}

/** Weights on the nodes of an axis from the `first` on. */
export interface Stencil {
  first: number;
  weights: number[];
}

/** The layers of ghost nodes. No axis may have fewer cells. */
export const GHOSTS = 3;

/** What Gregory's rule of order 6 adds to the trapezoidal weights at an end. */
const GREGORY = [95 / 288 - 0.5, 77 / 240, -7 / 30, 73 / 720, -3 / 160];

/** The weights of the nodes 0 to `count` − 1 in the polynomial through them, or in its slope, at x. */
function polynomialWeights(count: number, x: number, isSlope: boolean): number[] {
  const weights: number[] = [];
  for (let node = 0; node < count; node++) {
    let value = 1;
    let slope = 0;
    for (let other = 0; other < count; other++) {
      if (other === node) continue;
      slope = (slope * (x - other) + value) / (node - other);
      value *= (x - other) / (node - other);
    }
    weights.push(isSlope ? slope : value);
  }
  return weights;
}

export class Grid {
  readonly strides: number[] = [];
  /** Of an array over all nodes, the ghosts included. */
  readonly size: number = 1;

  constructor(readonly axes: readonly GridAxis[]) {
    for (const { cells } of axes) {
      this.strides.push(this.size);
      this.size *= cells + 1 + 2 * GHOSTS;
    }
  }

  /** Of the nodes in the box. */
  get count(): number {
    return this.axes.reduce((product, { cells }) => product * (cells + 1), 1);
  }

  get sides(): (Side & { wall: Wall })[] {
    return this.axes.flatMap(({ walls }, axis) => walls.map((wall, end) => ({ axis, end, wall })));
  }

  /** The indices of the nodes in the box or on one side, the first axis running fastest, and of a `margin` of ghosts. */
  nodes(side?: Side, margin = 0): Int32Array {
    let indices = Int32Array.of(0);
    this.axes.forEach(({ cells }, axis) => {
      const [first, count] = axis === side?.axis ? [side.end * cells, 1] : [-margin, cells + 1 + 2 * margin];
      const [inner, stride] = [indices, this.strides[axis]];
      indices = new Int32Array(inner.length * count);
      for (let node = 0, next = 0; node < count; node++)
        for (const index of inner) indices[next++] = index + (first + node + GHOSTS) * stride;
    });
    return indices;
  }

  /** From one index to the next, out of the box. */
  outward({ axis, end }: Side): number {
    return (2 * end - 1) * this.strides[axis];
  }

  nodeAlong(axis: number, index: number): number {
    return (Math.floor(index / this.strides[axis]) % (this.axes[axis].cells + 1 + 2 * GHOSTS)) - GHOSTS;
  }

  placeOf(index: number): Vec3 {
    const [x, y, z = 0] = this.axes.map(
      ({ start, spacing }, axis) => start + spacing * this.nodeAlong(axis, index),
    );
    return [x, y, z];
  }

  /** Zero at the ghosts. */
  sample(valueAt: (place: Vec3) => number): Float64Array {
    const values = new Float64Array(this.size);
    for (const index of this.nodes()) values[index] = valueAt(this.placeOf(index));
    return values;
  }

  /** Round a coordinate. It takes no ghosts beyond an open end, which lack the high modes. */
  stencil(axis: number, coordinate: number, isSlope = false): Stencil {
    const count = 2 * GHOSTS + Number(isSlope);
    const { cells, spacing, start, walls } = this.axes[axis];
    const [before, after] = walls.map((wall) => (wall === 'open' ? 0 : GHOSTS));
    const x = (coordinate - start) / spacing;
    const first = Math.max(-before, Math.min(cells + after + 1 - count, Math.round(x - (count - 1) / 2)));
    const weights = polynomialWeights(count, x - first, isSlope);
    return { first, weights: isSlope ? weights.map((weight) => weight / spacing) : weights };
  }

  slopeAtNode(axis: number, node: number): Stencil {
    const { start, spacing } = this.axes[axis];
    return this.stencil(axis, start + node * spacing, true);
  }

  /** The value at a place, or the slope `along` an axis. */
  read(values: Float64Array, place: Vec3, along?: number): number {
    const [x, y, z = { first: -GHOSTS, weights: [1] }] = this.axes.map((_, axis) =>
      this.stencil(axis, place[axis], axis === along),
    );
    const [, row, layer = 0] = this.strides;
    let total = 0;
    for (let k = 0; k < z.weights.length; k++)
      for (let j = 0; j < y.weights.length; j++) {
        const start = x.first + GHOSTS + (y.first + GHOSTS + j) * row + (z.first + GHOSTS + k) * layer;
        let line = 0;
        for (let i = 0; i < x.weights.length; i++) line += x.weights[i] * values[start + i];
        total += line * y.weights[j] * z.weights[k];
      }
    return total;
  }

  /** The node that a ghost mirrors or repeats, and the sign between them; no sign where the wall holds the value. */
  folded(axis: number, node: number): { node: number; sign: number } {
    const { cells, walls } = this.axes[axis];
    if (walls[0] === 'periodic') return { node: (node + cells) % cells, sign: 1 };
    const end = Number(2 * node > cells);
    const beyond = end ? node - cells : -node;
    const sign = walls[end] === 'soft' ? -Math.sign(beyond) : 1;
    return { node: beyond > 0 ? 2 * end * cells - node : node, sign };
  }

  /** Of an integral over `nodes(side)`. The trapezoidal rule is exact to all orders at a wall that only reflects. */
  weights(isRough: (side: Side) => boolean, side?: Side): Float64Array {
    const alongAxes = this.axes.map(({ cells, spacing }, axis) => {
      if (axis === side?.axis) return [1];
      return range(cells + 1).map((node) => {
        const corrections = [node, cells - node].map((depth, end) =>
          isRough({ axis, end }) ? (GREGORY[depth] ?? 0) : 0,
        );
        return spacing * ((node % cells ? 1 : 0.5) + sum(corrections));
      });
    });
    return Float64Array.from(
      alongAxes.reduce((inner, own) => own.flatMap((weight) => inner.map((other) => weight * other))),
    );
  }
}
