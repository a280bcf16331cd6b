/** The ghost planes of an open end: the face is split into the modes of the cross-section, and each is continued. */
import { range, sum } from '../../algebra/collections';
import { continuations, type Continuation, type Scheme } from './continuation';
import type { Grid, GridAxis, Side } from './grid';

/** Of λh. Beyond it the convolution grows, so those modes get ghosts of zero, which reflect and conserve energy. */
const HIGHEST_MODE = 1.5;

interface Mode {
  wavenumber: number;
  shape: Float64Array;
  /** Its product with the values at the nodes is the mode's amplitude. */
  dual: Float64Array;
}

const UNIFORM: Mode = { wavenumber: 0, shape: Float64Array.of(1), dual: Float64Array.of(1) };

/** Those that the nodes tell apart, up to a wavenumber. They are orthogonal under the trapezoidal rule. */
function modesOf({ cells, spacing, walls }: GridAxis, highest: number): Mode[] {
  const halfWaves = range(cells + 1).flatMap((m) => {
    if (walls[0] === 'periodic') return m % 2 ? [] : [Math.cos, Math.sin].map((of) => ({ of, count: m }));
    return { of: walls[0] === 'soft' ? Math.sin : Math.cos, count: walls[0] === walls[1] ? m : m + 0.5 };
  });
  return halfWaves.flatMap(({ of, count }) => {
    const wavenumber = (Math.PI * count) / (cells * spacing);
    if (count > cells || wavenumber > highest) return [];
    const shape = Float64Array.from(range(cells + 1), (node) => of((Math.PI * count * node) / cells));
    const weighted = shape.map((value, node) => (node % cells ? value : value / 2));
    const square = sum(weighted.map((value, node) => value * shape[node]));
    return square < 1e-6 ? [] : { wavenumber, shape, dual: weighted.map((value) => value / square) };
  });
}

export class OpenEnd {
  private readonly nodes: Int32Array;
  private readonly outward: number;
  /** By mode along the face's second axis, those along its first that are continued with it. */
  private readonly families: { outer: Mode; members: { inner: Mode; continuation: Continuation }[] }[];
  private readonly line: Float64Array;
  private readonly ghostLines: Float64Array[];
  private readonly ghosts: Float64Array;

  constructor(grid: Grid, side: Side, scheme: Scheme, speed: number) {
    const { spacing } = grid.axes[side.axis];
    const highest = HIGHEST_MODE / spacing;
    const across = grid.axes.filter((_, axis) => axis !== side.axis);
    const [inners = [UNIFORM], outers = [UNIFORM]] = across.map((axis) => modesOf(axis, highest));
    const continuationOf = continuations(scheme, spacing, speed);
    this.families = outers.map((outer) => ({
      outer,
      members: inners.flatMap((inner) => {
        const wavenumber = Math.hypot(inner.wavenumber, outer.wavenumber);
        return wavenumber > highest ? [] : { inner, continuation: continuationOf(wavenumber) };
      }),
    }));
    [this.nodes, this.outward] = [grid.nodes(side), grid.outward(side)];
    this.line = new Float64Array((across[0]?.cells ?? 0) + 1);
    this.ghostLines = range(scheme.reach).map(() => this.line.slice());
    this.ghosts = new Float64Array(scheme.reach);
  }

  /** Once for each level, in their order. */
  fill(values: Float64Array): void {
    const { nodes, outward, line, ghostLines, ghosts } = this;
    const width = line.length;
    for (let plane = 1; plane <= ghosts.length; plane++)
      for (let k = 0; k < nodes.length; k++) values[nodes[k] + plane * outward] = 0;
    for (const { outer, members } of this.families) {
      line.fill(0);
      for (let j = 0; j < outer.dual.length; j++)
        for (let i = 0; i < width; i++) line[i] += outer.dual[j] * values[nodes[j * width + i]];
      for (const own of ghostLines) own.fill(0);
      for (const { inner, continuation } of members) {
        let amplitude = 0;
        for (let i = 0; i < width; i++) amplitude += inner.dual[i] * line[i];
        continuation.advance(amplitude, ghosts);
        for (let plane = 0; plane < ghosts.length; plane++) {
          const own = ghostLines[plane];
          for (let i = 0; i < width; i++) own[i] += ghosts[plane] * inner.shape[i];
        }
      }
      for (let plane = 0; plane < ghosts.length; plane++) {
        const own = ghostLines[plane];
        const shift = (plane + 1) * outward;
        for (let j = 0; j < outer.shape.length; j++)
          for (let i = 0; i < width; i++) values[nodes[j * width + i] + shift] += outer.shape[j] * own[i];
      }
    }
  }
}
