/** Equal cells along each branch. Node 0 is the inlet, and cell k ends at node k + 1; children start at their parent's last node. */
import { range, smallest, sum } from '../../algebra/collections';
import type { Branch } from '../../geometry/tree';
import { lagrangeAt } from '../../spaces/lagrange';

/** In the unit of the pressure: its values at the nodes, and in the cells ρc times the velocity away from the root. */
export interface TreeState {
  pressure: Float64Array;
  flow: Float64Array;
}

/** The fewest that are no longer than `size`. */
export const cellsFor = (branches: readonly Branch[], size: number): number[] =>
  branches.map(({ length }) => Math.ceil((length / size) * (1 - 1e-9)));

export const shortestCell = (branches: readonly Branch[], counts: readonly number[]): number =>
  smallest(branches.map(({ length }, k) => length / counts[k]));

export class TreeGrid {
  /** By cell: the node that it starts at, its length and its section. */
  readonly starts: Int32Array;
  readonly lengths: Float64Array;
  readonly areas: Float64Array;
  /** By node: the volume of the half cells round it. */
  readonly masses: Float64Array;
  /** The branches of the last generation. */
  readonly ends: number[];
  /** By branch, its first cell. */
  private readonly firsts: number[] = [];

  constructor(
    readonly branches: readonly Branch[],
    readonly counts: readonly number[],
  ) {
    const total = sum(counts);
    [this.lengths, this.areas, this.masses] = [total, total, total + 1].map((size) => new Float64Array(size));
    this.starts = new Int32Array(total);
    this.ends = range(branches.length).filter((k) => branches[k].generation === branches.at(-1)!.generation);
    let cell = 0;
    branches.forEach(({ length, area }, branch) => {
      this.firsts.push(cell);
      for (let k = 0; k < counts[branch]; k++, cell++) {
        this.starts[cell] = this.node(branch, k);
        this.lengths[cell] = length / counts[branch];
        this.areas[cell] = area;
        for (const node of [this.starts[cell], cell + 1])
          this.masses[node] += (area * this.lengths[cell]) / 2;
      }
    });
  }

  /** The one that lies so many cells along a branch. */
  node(branch: number, cells: number): number {
    const { parent } = this.branches[branch];
    if (cells) return this.firsts[branch] + cells;
    return parent < 0 ? 0 : this.firsts[parent] + this.counts[parent];
  }

  /** At a share of a branch's length. Cubics keep the error of reading below that of the cells. */
  read(state: TreeState, key: keyof TreeState, branch: number, share: number): number {
    const [count, isInCells] = [this.counts[branch], key === 'flow'];
    const [position, known] = isInCells ? [share * count - 0.5, count] : [share * count, count + 1];
    const first = Math.max(0, Math.min(known - 4, Math.floor(position) - 1));
    const places = range(Math.min(4, known)).map((k) => first + k);
    const indexOf = (place: number) => (isInCells ? this.firsts[branch] + place : this.node(branch, place));
    return sum(lagrangeAt(places, position).map((weight, k) => weight * state[key][indexOf(places[k])]));
  }

  /** The largest size: at the nodes or cells, and then between those beside the largest. */
  peak(state: TreeState, key: keyof TreeState): number {
    let [best, found, middle] = [0, 0, 0];
    this.counts.forEach((count, branch) => {
      for (let k = 0; k < count + Number(key === 'pressure'); k++) {
        const size = Math.abs(state[key][key === 'flow' ? this.firsts[branch] + k : this.node(branch, k)]);
        if (size > best) [best, found, middle] = [size, branch, key === 'flow' ? k + 0.5 : k];
      }
    });
    const shares = range(33).map((k) => Math.max(0, Math.min(1, (middle + k / 16 - 1) / this.counts[found])));
    return Math.max(best, ...shares.map((share) => Math.abs(this.read(state, key, found, share))));
  }

  /** The integrals of their squares, with the sections as weights. */
  squares({ pressure, flow }: TreeState): Record<keyof TreeState, number> {
    return {
      pressure: pressure.reduce((total, value, k) => total + this.masses[k] * value * value, 0),
      flow: flow.reduce((total, value, k) => total + this.areas[k] * this.lengths[k] * value * value, 0),
    };
  }

  /** Adds to each node the integral of a function times its hat, by the trapezoidal rule. `x` counts from the inlet. */
  addLoad(loads: Float64Array, factor: number, along: (branch: Branch) => (x: number) => number): void {
    this.branches.forEach((own, branch) => {
      const [count, valueAt] = [this.counts[branch], along(own)];
      const [spacing, first] = [own.length / count, this.firsts[branch]];
      const weight = factor * own.area * spacing;
      // The ends are read from within, where a formula may jump at a junction.
      const inset = 1e-9 * spacing;
      loads[this.node(branch, 0)] += (weight / 2) * valueAt(own.start + inset);
      for (let k = 1; k < count; k++) loads[first + k] += weight * valueAt(own.start + k * spacing);
      loads[first + count] += (weight / 2) * valueAt(own.start + own.length - inset);
    });
  }
}
