/**
 * The unknowns: h = ∇u + t + Σ aⱼzⱼ (Carpenter 1977; Bossavit 1998). The potential u is continuous on all cells and
 * surfaces. t has Nédélec's functions within conductors, less those on a tree of edges, which gradients replace. The zⱼ
 * circle the holes of what does not conduct. So no curl is ever a difference of large numbers, however poor the conductor.
 */
import { Partition, remembered } from '../../algebra/collections';
import { Triplets } from '../../algebra/triplets';
import { cohomologyBasis, spanningTree, type Cochain } from '../../mesh/cohomology';
import { edgeEnds, edgeKey, edgesOf, MAX_POINTS, sidesOf, type Face, type Mesh } from '../../mesh/mesh';
import { ascending, COMPLETE_QUADRATIC, edgeFunctions } from '../../spaces/nedelec';
import type { EdgeElements } from '../../volume/edge-forms';
import { conducts, type EddyProblem } from './problem';

/** Nédélec's functions on all cells and facets, in which fields are assembled and stored. */
export class EdgeNumbers {
  readonly cells: EdgeElements;
  readonly facets: EdgeElements;
  size = 0;
  /** The functions on an edge, and as many on a triangle. */
  private readonly width: number;
  private readonly edges = new Map<number, number>();
  private readonly triangles = new Map<number, number>();

  constructor(
    mesh: Mesh,
    readonly order: number,
    /** The cells from this one on are thin layers. */
    readonly firstLayer = mesh.cells.length,
  ) {
    const kind = firstLayer < mesh.cells.length ? COMPLETE_QUADRATIC : order;
    this.width = Math.ceil(kind);
    [this.cells, this.facets] = [mesh.cells, mesh.facets].map((simplices) => {
      const corners = simplices.map((simplex) => ascending(simplex.corners));
      const functions = edgeFunctions(corners[0]?.length ?? 2, kind);
      const dofs = new Int32Array(corners.length * functions.length);
      let next = 0;
      for (const own of corners)
        for (const { support, rank } of functions)
          dofs[next++] =
            rank +
            (support.length === 2
              ? this.onEdge(edgeKey(own[support[0]], own[support[1]]))
              : this.onTriangle(own[support[0]], own[support[1]], own[support[2]]));
      return { order: kind, corners, dofs };
    });
  }

  /** The first of its functions. */
  onEdge(key: number): number {
    return remembered(this.edges, key, () => (this.size += this.width) - this.width);
  }

  /** Of ascending corners. */
  onTriangle(a: number, b: number, c: number): number {
    return remembered(
      this.triangles,
      this.onEdge(edgeKey(a, b)) * MAX_POINTS + c,
      () => (this.size += this.width) - this.width,
    );
  }
}

/** Whether the field on a face is solved for, and has no curl along it. */
export function isInsulated(problem: EddyProblem, { back, front, onAxis }: Face): boolean {
  const [first, second] = [back, front].map((region) => problem.media.get(region));
  return !onAxis && !!(first || second) && !(first?.diffusivity && second?.diffusivity);
}

/** A node of u is a vertex, as the edge from itself to itself, or the middle of an edge. */
export function nodesOn(corners: readonly number[], order: number): number[] {
  return [...corners.map((corner) => edgeKey(corner, corner)), ...(order === 2 ? edgesOf(corners) : [])];
}

export class EddySpace {
  /** The inner nodes come first, then t, and then the nodes on open air. */
  readonly nodes = new Map<number, number>();
  readonly size: number;
  readonly firstOpen: number;
  /** One node of each connected part, at which u is zero. */
  readonly pinned: Set<number>;
  readonly generators: Cochain[];
  /** By unknown of t, its edge function. */
  private readonly currents = new Map<number, number>();
  /**
   * The same of the cubic part of u, in thin layers. Without it, a current that varies with depth would bring with it a
   * field across the layers, larger by their length over their thickness, and so could not be.
   */
  private readonly cubics = new Map<number, number>();
  private readonly edges: Set<number>;

  constructor(
    problem: EddyProblem,
    mesh: Mesh,
    readonly numbers: EdgeNumbers,
  ) {
    const [{ order }, pointCount] = [numbers, mesh.points.length];
    const cornersOf = ({ corners }: { corners: number[] }) => ascending(corners);
    const [metal, insulators] = [true, false].map((wanted) =>
      mesh.cells.filter(({ tag }) => conducts(problem, tag) === wanted).map(cornersOf),
    );
    const surfaces = mesh.facets.filter(({ tag }) => isInsulated(problem, mesh.faces[tag]));
    const insulating = [...surfaces.map(cornersOf), ...insulators];
    const trianglesOf = (simplices: number[][]): number[][] =>
      simplices.flatMap((corners) =>
        corners.length === 4 ? sidesOf(corners) : corners.length === 3 ? [corners] : [],
      );
    const [closed, closedTriangles] = [new Set(insulating.flatMap(edgesOf)), trianglesOf(insulating)];
    this.generators = cohomologyBasis(closed, closedTriangles, pointCount);

    const [parts, free] = [
      new Partition(pointCount),
      new Set(metal.flatMap(edgesOf).filter((key) => !closed.has(key))),
    ];
    for (const corners of insulating) parts.join(corners);
    const tree = spanningTree(free, parts, new Set(insulating.flat()));
    const functions = new Set([...free].filter((key) => !tree.has(key)).map((key) => numbers.onEdge(key)));
    const cubics = new Set<number>();
    if (order === 2) {
      const numbered = ([a, b, c]: number[]): number => numbers.onTriangle(a, b, c);
      const held = new Set(closedTriangles.map(numbered));
      const innerOf = (cells: number[][]): number[] =>
        trianglesOf(cells)
          .map(numbered)
          .filter((first) => !held.has(first));
      for (const first of innerOf(metal)) functions.add(first).add(first + 1);
      const layers = numbers.cells.corners.slice(numbers.firstLayer);
      for (const first of innerOf(layers)) cubics.add(first + 2);
      for (const key of layers.flatMap(edgesOf)) if (free.has(key)) cubics.add(numbers.onEdge(key) + 2);
    }
    this.edges = new Set([...closed, ...free]);

    const isOpen = ({ back, front }: Face): boolean => !problem.media.has(back) || !problem.media.has(front);
    const open = new Set(
      surfaces.flatMap(({ corners, tag }) => (isOpen(mesh.faces[tag]) ? nodesOn(corners, order) : [])),
    );
    let count = 0;
    for (const corners of [...metal, ...insulating])
      for (const node of nodesOn(corners, order))
        if (!open.has(node)) remembered(this.nodes, node, () => count++);
    for (const own of functions) this.currents.set(count++, own);
    for (const own of cubics) this.cubics.set(count++, own);
    this.firstOpen = count;
    for (const node of open) this.nodes.set(node, count++);
    this.size = count;
    const roots = new Set([...metal, ...insulating].map(([corner]) => parts.find(corner)));
    this.pinned = new Set([...roots].map((root) => this.nodes.get(edgeKey(root, root))!));
  }

  /** From the unknowns, and after them the amplitudes of these fields, to the edge functions: of t + Σ aⱼzⱼ. */
  circulating(modes: readonly Cochain[]): Triplets {
    const entries = new Triplets();
    for (const [unknown, own] of this.currents) entries.add(own, unknown, 1);
    modes.forEach((mode, k) =>
      mode.forEach((value, key) => entries.add(this.numbers.onEdge(key), this.size + k, value)),
    );
    return entries;
  }

  /** The same, of all of h. */
  whole(modes: readonly Cochain[]): Triplets {
    const entries = this.circulating(modes);
    for (const [unknown, own] of this.cubics) entries.add(own, unknown, 1);
    for (const key of this.edges) {
      const [first, [from, to]] = [
        this.numbers.onEdge(key),
        edgeEnds(key).map((end) => this.nodes.get(edgeKey(end, end))!),
      ];
      entries.add(first, from, -1);
      entries.add(first, to, 1);
      if (this.numbers.order === 1) continue;
      entries.add(first + 1, from, -2);
      entries.add(first + 1, to, -2);
      entries.add(first + 1, this.nodes.get(key)!, 4);
    }
    return entries;
  }
}
