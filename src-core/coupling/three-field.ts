/**
 * The three-field gluing of Brezzi and Marini (2001), for linear elements in the plane. Each part's trace is tied to a
 * function ψ on a grid of its own, by a multiplier and a bubble on each interval I of the merged grids. Both are
 * eliminated, which leaves at the interval's midpoint
 *
 *   −|I|(u − ψ)∂ₙv − |I|(v − φ)∂ₙu + γ(u − ψ)(v − φ) = −δ f |I|² (v − φ).
 *
 * The paper's γ is for the Laplacian and for angles of 45° or more, so it is scaled by n·An and by the cell's flatness.
 */
import { range, sum } from '../algebra/collections';
import { inner, scaled } from '../algebra/vectors';
import { distance, dot, type Vec3 } from '../geometry/vec3';
import type { Link } from '../mesh/chains';
import { edgeKey, edgesOf, type Face } from '../mesh/mesh';
import { positionsOn, type Seam } from '../mesh/seams';
import { centroid } from '../mesh/simplex-map';
import { Ruler } from '../spaces/own-boundary';
import type { Contributor } from '../volume/assemble';
import type { ContinuousElements } from '../volume/continuous';
import { addOuter, CellShapes } from '../volume/element';
import type { Assembly, Surroundings } from '../volume/interior';
import { applyCoefficient } from '../volume/medium';

/** a(b, b) = γ/|I|² and ∫b = δ|I|, for a bubble b with ∫_I b = 1. */
export const BUBBLE_CONSTANTS = { harmonic: { γ: 6, δ: 1 / 8 }, 'zero-mean': { γ: 42, δ: 0 } };

export interface ThreeFieldSettings {
  γ: number;
  δ: number;
  /** Of ψ's grid on a seam. */
  intervalsOn(seam: Seam): number;
  /** What a face supplies to the solution; the normal points to its front. */
  supplyOn(face: Face): ((point: Vec3, normal: Vec3) => number) | undefined;
}

export interface InterfaceGrid {
  seam: Seam;
  /** Of ψ, in order, and where they are along the seam. The last is the first again if the seam is closed. */
  nodes: number[];
  marks: number[];
}

export interface Interval {
  /** 0 behind the seam, 1 in front of it. */
  side: number;
  link: Link;
  cell: number;
  length: number;
  /** The parameter of its midpoint on the link. */
  t: number;
  /** u − ψ there. */
  nodes: number[];
  jumps: number[];
}

/** Nodes that are closer than this are one; any other interval is kept, however short. */
const COINCIDENT = 1e-12;

/** Between the two counts, and never one of them: the midpoints hardly see a sawtooth on a grid that matches. */
export function usualIntervals({ chains }: Seam): number {
  const counts = chains.map(({ links }) => links.length);
  const mean = Math.floor(sum(counts) / 2);
  return Math.max(chains[0].closed ? 3 : 1, mean - Number(counts.includes(mean)));
}

/** The index of an interval plus the parameter in it. Marks that start beyond s go on from a turn before. */
function positionAmong(marks: readonly number[], s: number): number {
  if (s < marks[0]) return positionAmong(marks, s + marks.at(-1)! - marks[0]) - marks.length + 1;
  let [low, high] = [0, marks.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    [low, high] = marks[middle] <= s ? [middle, high] : [low, middle];
  }
  return low + (s - marks[low]) / (marks[high] - marks[low]);
}

function merged(lists: readonly (readonly number[])[], length: number): number[] {
  const all = [0, length, ...lists.flat().map((mark) => (mark > length ? mark - length : mark))].sort(
    (a, b) => a - b,
  );
  return all.filter((mark, k) => !k || mark - all[k - 1] > COINCIDENT);
}

/** Each interval holds as many segments of the two meshes together, so that the grid follows their grading. */
function gridBetween(sides: number[][], count: number): number[] {
  const marks = merged(sides, sides[0].at(-1)!);
  const passed = marks.map((mark) => sum(sides.map((side) => positionAmong(side, mark))));
  return range(count + 1).map((k) => {
    const position = positionAmong(passed, passed[0] + (k / count) * (passed.at(-1)! - passed[0]));
    const index = Math.min(marks.length - 2, Math.floor(position));
    return marks[index] + (position - index) * (marks[index + 1] - marks[index]);
  });
}

export class ThreeField implements Contributor {
  readonly needsPivoting = false;
  readonly grids: InterfaceGrid[];
  readonly intervals: Interval[] = [];
  private readonly shapes: CellShapes;
  /** By cell, Σ|e|² over its edges on seams. */
  private readonly exposure = new Map<number, number>();

  constructor(
    private readonly around: Surroundings,
    private readonly elements: ContinuousElements,
    seams: readonly Seam[],
    private readonly settings: ThreeFieldSettings,
  ) {
    const { mesh, nodes } = around;
    this.shapes = new CellShapes(mesh, 1);
    const behind = new Map(
      elements.cells.flatMap((cell) => edgesOf(mesh.cells[cell].corners).map((key) => [key, cell])),
    );
    const cellAt = ({ corners }: Link): number => behind.get(edgeKey(corners[0], corners[1]))!;
    for (const link of seams.flatMap(({ chains }) => chains.flatMap(({ links }) => links))) {
      const square = distance(mesh.points[link.corners[0]], mesh.points[link.corners[1]]) ** 2;
      this.exposure.set(cellAt(link), (this.exposure.get(cellAt(link)) ?? 0) + square);
    }
    this.grids = seams.map((seam): InterfaceGrid => {
      const [first, second] = seam.chains;
      const [ruler, count] = [new Ruler(mesh, first), settings.intervalsOn(seam)];
      const sides = [
        ruler.marks,
        positionsOn(mesh, first, second).map((position) => ruler.lengthTo(position)),
      ];
      const ends = first.closed ? nodes.add(1) : [first.links[0].corners[0], first.links.at(-1)!.corners[1]];
      const grid = {
        seam,
        nodes: [ends[0], ...nodes.add(count - 1), ends.at(-1)!],
        marks: gridBetween(sides, count),
      };
      sides.forEach((own, side) => {
        const cuts = merged([own, grid.marks], ruler.length);
        cuts.slice(1).forEach((end, k) => {
          const [onMesh, onGrid] = [own, grid.marks].map((marks) =>
            positionAmong(marks, (cuts[k] + end) / 2),
          );
          const [link, t, s] = [
            seam.chains[side].links.at(Math.floor(onMesh))!,
            onMesh - Math.floor(onMesh),
            onGrid % 1,
          ];
          const along = [...link.corners, ...grid.nodes.slice(Math.floor(onGrid), Math.floor(onGrid) + 2)];
          this.intervals.push({
            side,
            link,
            cell: cellAt(link),
            length: end - cuts[k],
            t,
            nodes: along,
            jumps: [1 - t, t, s - 1, -s],
          });
        });
      });
      return grid;
    });
  }

  assemble({ collect }: Assembly): void {
    const { mesh } = this.around;
    for (const interval of this.intervals) {
      const { length, jumps, side, link } = interval;
      const { fluxes, γ, bubbleLoad, point, normal } = this.termsOn(interval);
      const [nodes, slopes] = [
        [...interval.nodes, ...this.elements.nodesOf(interval.cell)],
        [0, 0, 0, 0, ...fluxes],
      ];
      const matrix = new Float64Array(nodes.length ** 2);
      addOuter(matrix, -length, jumps, slopes);
      addOuter(matrix, -length, slopes, jumps);
      addOuter(matrix, γ, jumps, jumps);
      collect(
        nodes,
        matrix,
        scaled(
          Float64Array.from(nodes, (_, k) => jumps[k] ?? 0),
          -bubbleLoad * length,
        ),
      );
      // The fluxes balance on ψ, so that is where a supply goes.
      const supply = side ? undefined : this.settings.supplyOn(mesh.faces[mesh.facets[link.facet].tag]);
      if (supply)
        collect(
          interval.nodes.slice(2),
          undefined,
          scaled(Float64Array.from(jumps.slice(2)), -length * supply(point, normal)),
        );
    }
  }

  /** The multiplier: λ = ∂ₙu + γ(ψ − u)/|I| − δf|I|. */
  outflow(interval: Interval, valueOf: (node: number) => number): number {
    const { fluxes, γ, bubbleLoad } = this.termsOn(interval);
    const jump = inner(interval.jumps, interval.nodes.map(valueOf));
    return (
      inner(fluxes, Array.from(this.elements.nodesOf(interval.cell), valueOf)) -
      (γ * jump) / interval.length -
      bubbleLoad
    );
  }

  private termsOn({ link, cell, t, length }: Interval) {
    const { mesh, mediumOf } = this.around;
    const [{ corners, tag }, map] = [mesh.cells[cell], this.shapes.mapOf(cell)];
    const { at, point, normal } = this.shapes.onEdge(
      map,
      link.corners.map((corner) => corners.indexOf(corner)),
      t,
    );
    const conormal = applyCoefficient(mediumOf(tag).coefficient(point), normal);
    const [fluxes, across] = [this.shapes.slopesAlong(map, at, conormal), dot(conormal, normal)];
    // Where a curved cell is pinched, gradients are steeper than in its middle.
    const [middle, here] = [centroid(3), at].map((place) => Math.abs(map.differential(place).jacobian));
    const flatness = (this.exposure.get(cell)! * middle) / (2 * Math.min(middle, here) ** 2);
    const source = mediumOf(tag).source?.(map.at(centroid(3))) ?? 0;
    return {
      point,
      normal,
      fluxes,
      γ: this.settings.γ * across * Math.max(1, flatness),
      bubbleLoad: this.settings.δ * source * length,
    };
  }
}
