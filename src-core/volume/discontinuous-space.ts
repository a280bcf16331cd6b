/**
 * The nodes and edges of discontinuous elements in the plane. The trace is continuous only along the facets where
 * another method takes over (Gatica, Heuer and Sayas 2010), so that method sees ordinary Lagrange nodes there.
 */
import { append, groupBy, range } from '../algebra/collections';
import type { CellEdge, Hanging } from '../mesh/composite';
import { edgeKey, EDGES, type Face } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { edgePlaces, nodeCount } from '../spaces/lagrange';
import type { Surroundings } from './interior';
import { meanCoefficient } from './medium';

/** How a face meets the cells: with values that are given, with another method, or with nothing but its own kind. */
export type Contact = 'fixed' | 'merged' | 'multipliers' | 'none';

export interface Flank extends CellEdge {
  /** The edge's parameter at both ends of the stretch that is shared. */
  span: readonly number[];
}

/** A stretch across which the solution may jump. It is the whole edge of the first cell. */
export interface Crossing {
  /** Two cells, or one that is bound to the nodes of a facet. */
  flanks: Flank[];
  /** For both sides, the nodes of the edge and its span. */
  traces: { nodes: number[]; span: readonly number[] }[];
}

const WHOLE = [0, 1];

export class DiscontinuousSpace {
  readonly count: number;
  /** By its own cells, then node; with the offsets of jumps. */
  readonly cellNodes: Int32Array;
  readonly crossings: Crossing[] = [];
  /** A multiplier, and the two nodes that it makes equal. */
  readonly constraints: number[][] = [];
  private readonly base: Int32Array;
  private readonly places = new Map<number, number>();

  /** Where only its own cells bound a facet, it puts the nodes of one of them in place of the facet's. */
  constructor(
    private readonly around: Surroundings,
    readonly cells: readonly number[],
    hanging: readonly Hanging[],
    contactOf: (face: Face) => Contact,
  ) {
    const { mesh, nodes, facetNodes } = around;
    const count = (this.count = nodeCount(3, nodes.degree));
    cells.forEach((cell, place) => this.places.set(cell, place));
    this.base = Int32Array.from(nodes.add(count * cells.length));
    const edges = groupBy(
      cells.flatMap((cell) => EDGES[3].map((ends): CellEdge => ({ cell, ends }))),
      ({ cell, ends }) => edgeKey(mesh.cells[cell].corners[ends[0]], mesh.cells[cell].corners[ends[1]]),
    );
    // Edges with the nodes of their facet: those that are tied to them by the forms, and those that supply them.
    const [weak, owning]: [CellEdge, Int32Array][][] = [[], []];
    const [copies, shared] = [new Map<number, number[]>(), new Set<number>()];
    mesh.facets.forEach(({ corners, tag }, facet) => {
      const key = edgeKey(corners[0], corners[1]);
      const beside = (edges.get(key) ?? []).map(({ cell }) => this.edgeOf(cell, corners));
      const [contact, own] = [
        contactOf(mesh.faces[tag]),
        facetNodes.subarray(facet * (nodes.degree + 1), (facet + 1) * (nodes.degree + 1)),
      ];
      edges.delete(key);
      if (!beside.length || contact === 'fixed' || contact === 'merged')
        corners.forEach((vertex) => shared.add(vertex));
      // The trace is that of the side with the higher coefficient, which keeps the penalty at that of the lower.
      const owner =
        contact === 'fixed'
          ? undefined
          : beside.sort((a, b) => this.coefficientIn(a.cell) - this.coefficientIn(b.cell)).pop();
      for (const edge of beside) weak.push([edge, own]);
      if (!owner) return;
      const slots = this.slotsOf(owner);
      if (contact === 'merged') slots.forEach((slot, k) => (this.base[slot] = own[k]));
      else owning.push([owner, own]);
      if (contact === 'multipliers') corners.forEach((vertex, k) => append(copies, vertex, slots[k]));
    });
    for (const [edge, own] of owning) own.set(this.slotsOf(edge).map((slot) => this.base[slot]));
    for (const [vertex, slots] of copies) {
      const [first, ...others] = new Set([
        ...(shared.has(vertex) ? [vertex] : []),
        ...slots.map((slot) => this.base[slot]),
      ]);
      for (const other of others) this.constraints.push([...nodes.add(1), first, other]);
    }
    const lagrange = nodes.on(cells.map((cell) => mesh.cells[cell]));
    this.cellNodes = this.base.map((own, slot) =>
      around.shifted(lagrange[slot], mesh.cells[cells[Math.floor(slot / count)]].tag, own),
    );
    for (const [edge, own] of weak) {
      const traces = [this.slotsOf(edge).map((slot) => this.base[slot]), [...own]];
      this.crossings.push({
        flanks: [{ ...edge, span: WHOLE }],
        traces: traces.map((list) => ({ nodes: list, span: WHOLE })),
      });
    }
    for (const [first, second] of edges.values()) {
      if (!second) continue;
      const ends = first.ends.map((end) => mesh.cells[first.cell].corners[end]);
      this.cross({ ...first, span: WHOLE }, { ...this.edgeOf(second.cell, ends), span: WHOLE });
    }
    for (const { fine, coarse, span } of hanging) this.cross({ ...fine, span: WHOLE }, { ...coarse, span });
  }

  nodesOf(cell: number): number[] {
    return range(this.count).map((local) => this.cellNodes[this.places.get(cell)! * this.count + local]);
  }

  coefficientIn(cell: number): number {
    const { mesh, mediumOf } = this.around;
    const { corners, tag } = mesh.cells[cell];
    return meanCoefficient(mediumOf(tag).coefficient(new SimplexMap(mesh, corners).at(centroid(3))), 2);
  }

  private cross(...flanks: Flank[]): void {
    const traces = flanks.map((flank) => ({
      nodes: this.slotsOf(flank).map((slot) => this.cellNodes[slot]),
      span: flank.span,
    }));
    this.crossings.push({ flanks, traces });
  }

  private edgeOf(cell: number, vertices: readonly number[]): CellEdge {
    return { cell, ends: vertices.map((vertex) => this.around.mesh.cells[cell].corners.indexOf(vertex)) };
  }

  private slotsOf({ cell, ends }: CellEdge): number[] {
    return edgePlaces(this.around.nodes.degree, ends).map(
      (local) => this.places.get(cell)! * this.count + local,
    );
  }
}
