/** Leapfrog steps of ∂²p/∂t² = c²Δp + S on a grid, with central differences of order 2, 4 or 6. */
import { largest, range } from '../../algebra/collections';
import type { Scheme } from './continuation';
import { GHOSTS, type Grid, type GridAxis, type Side, type Wall } from './grid';
import { OpenEnd } from './open-end';

/** Of h² ∂²/∂x², from the centre outwards, by reach. */
export const DIFFERENCES = [
  [],
  [-2, 1, 0, 0],
  [-5 / 2, 4 / 3, -1 / 12, 0],
  [-49 / 18, 3 / 2, -3 / 20, 1 / 90],
];

/** The longest stable step. The differences are largest on a wave whose sign turns at every node. */
export function stabilityLimit(axes: readonly GridAxis[], reach: number, fastest: number): number {
  const [centre, first, second, third] = DIFFERENCES[reach];
  const steepest = 2 * (first - second + third) - centre;
  return 2 / (fastest * Math.sqrt(steepest) * Math.hypot(...axes.map(({ spacing }) => 1 / spacing)));
}

/** Adds `factor` times S, at the time of a level, to an array over the grid. Levels come in their order. */
export type Forcing = (level: number, factor: number, sums: Float64Array) => void;

/**
 * Of a wall that is driven: adds to the nodes that lie `depth` layers beyond `grid.nodes(side, GHOSTS)` what they have
 * beyond their mirror images. At depth 0, it is the pressure that a soft wall is held at.
 */
export type Drive = Side & { add(time: number, depth: number, values: Float64Array): void };

export interface DuctProblem extends Scheme {
  grid: Grid;
  /** At the nodes. It must be uniform over an open end. */
  speeds: Float64Array;
  pressure?: Float64Array;
  rate?: Float64Array;
  forcings?: readonly Forcing[];
  drives?: readonly Drive[];
}

interface Closed {
  wall: Wall;
  nodes: Int32Array;
  outward: number;
  /** From the opposite side's nodes to these. */
  across: number;
  drives: Drive[];
}

export class DuctStepper {
  level = 0;
  /** With its ghosts. */
  readonly pressure: Float64Array;
  /** The pressures of the earlier levels, the first one halved and this one left out. */
  readonly sums: Float64Array;
  /** From the last level to this one. As a variable of its own, it keeps its digits when steps are short. */
  private readonly changes: Float64Array;
  private readonly courants: Float64Array;
  private readonly rows: Int32Array;
  private readonly closed: Closed[];
  private readonly ends: OpenEnd[];

  constructor(private readonly problem: DuctProblem) {
    const { grid, speeds, step, pressure, rate, drives = [] } = problem;
    this.pressure = pressure?.slice() ?? new Float64Array(grid.size);
    this.changes = rate?.map((value) => value * step) ?? new Float64Array(grid.size);
    this.courants = speeds.map((speed) => (speed * step) ** 2);
    this.rows = grid.nodes({ axis: 0, end: 0 });
    this.closed = grid.sides
      .filter(({ wall }) => wall !== 'open')
      .map((side) => ({
        wall: side.wall,
        nodes: grid.nodes(side, GHOSTS),
        outward: grid.outward(side),
        across: grid.outward(side) * grid.axes[side.axis].cells,
        drives: drives.filter(({ axis, end }) => axis === side.axis && end === side.end),
      }));
    this.ends = grid.sides
      .filter(({ wall }) => wall === 'open')
      .map((side) => {
        const speed = largest(Array.from(grid.nodes(side), (index) => speeds[index]));
        return new OpenEnd(grid, side, problem, speed);
      });
    this.fillGhosts();
    this.sums = this.pressure.map((value) => -value / 2);
  }

  advance(): void {
    const { pressure, changes, sums, problem } = this;
    // The first step is Taylor's: p + τ ∂p/∂t + τ²/2 (c²Δp + S).
    const share = this.level ? 1 : 0.5;
    this.addLaplacian(share);
    for (const forcing of problem.forcings ?? []) forcing(this.level, share * problem.step ** 2, changes);
    for (let index = 0; index < pressure.length; index++) {
      sums[index] += pressure[index];
      pressure[index] += changes[index];
    }
    this.level++;
    this.fillGhosts();
  }

  private addLaplacian(share: number): void {
    const { pressure: p, changes, courants, rows } = this;
    const { grid, reach } = this.problem;
    const [[, x1, x2, x3], [, y1, y2, y3], [, z1, z2, z3]] = range(3).map((axis) =>
      DIFFERENCES[reach].map((weight) => (share * weight) / (grid.axes[axis]?.spacing ?? Infinity) ** 2),
    );
    const [, y = 0, z = 0] = grid.strides;
    const length = grid.axes[0].cells + 1;
    for (let row = 0; row < rows.length; row++)
      for (let i = rows[row], end = i + length; i < end; i++) {
        // Differences from the centre vanish exactly on a constant, which rounded weights would make drift.
        const twice = 2 * p[i];
        let total = x1 * (p[i - 1] + p[i + 1] - twice) + y1 * (p[i - y] + p[i + y] - twice);
        if (z) total += z1 * (p[i - z] + p[i + z] - twice);
        if (reach > 1) {
          total += x2 * (p[i - 2] + p[i + 2] - twice) + y2 * (p[i - 2 * y] + p[i + 2 * y] - twice);
          if (z) total += z2 * (p[i - 2 * z] + p[i + 2 * z] - twice);
        }
        if (reach > 2) {
          total += x3 * (p[i - 3] + p[i + 3] - twice) + y3 * (p[i - 3 * y] + p[i + 3 * y] - twice);
          if (z) total += z3 * (p[i - 3 * z] + p[i + 3 * z] - twice);
        }
        changes[i] += courants[i] * total;
      }
  }

  /** A later axis mirrors the ghosts of an earlier one, which fills the corners. */
  private fillGhosts(): void {
    const [{ pressure }, time] = [this, this.level * this.problem.step];
    for (const { wall, nodes, across, drives } of this.closed) {
      if (wall === 'periodic' && across > 0)
        for (let k = 0; k < nodes.length; k++) pressure[nodes[k]] = pressure[nodes[k] - across];
      if (wall !== 'soft') continue;
      for (let k = 0; k < nodes.length; k++) pressure[nodes[k]] = 0;
      for (const drive of drives) drive.add(time, 0, pressure);
    }
    for (const end of this.ends) end.fill(pressure);
    for (const { wall, nodes, outward, across, drives } of this.closed)
      for (let depth = 1; depth <= GHOSTS; depth++) {
        const to = depth * outward;
        const from = wall === 'periodic' ? to - across : -to;
        const sign = wall === 'soft' ? -1 : 1;
        for (let k = 0; k < nodes.length; k++) pressure[nodes[k] + to] = sign * pressure[nodes[k] + from];
        for (const drive of drives) drive.add(time, depth, pressure);
      }
  }
}
