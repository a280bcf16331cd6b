/**
 * Where a winding is not, its field is −∇χ. Such a region solves for the total potential, which takes χ in, so that no
 * large field cancels in iron or in a shield (Simkin and Trowbridge 1979). All regions share the unknowns of the one
 * with the highest permeability at each node, and differ from them by known offsets.
 *
 * Round a core that links the winding, χ gains 1 a turn. Cells then get a cut, wherever the tree that χ is summed along
 * closes. A linked region of boundary elements keeps the winding's field apart, as the regions that hold it do.
 */
import { append, bestBy, lazy, remembered, sum } from '../../algebra/collections';
import { alongLine, type Winding } from '../../boundary/windings';
import { BoxTree } from '../../geometry/box-tree';
import { AXES, distance, step } from '../../geometry/vec3';
import {
  BACKGROUND,
  edgeEnds,
  edgeKey,
  edgesOf,
  SIDES,
  type Mesh,
  type Side,
  type Simplex,
} from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { connectedParts } from '../../mesh/topology';
import { nodeIndices, nodePositions } from '../../spaces/lagrange';
import { NodeNumbers } from '../../spaces/nodal-space';

/** Of a unit current. */
export interface WindingOffsets {
  /** The regions that keep its field apart. */
  apart: Set<number>;
  /** By cell or facet, and then node. */
  cells: Float64Array;
  sides: Record<Side, Float64Array>;
}

/** The shortest lines that join the separate surfaces of a region, which lie within it. */
function bridges({ points }: Mesh, facets: Simplex[]): number[] {
  const parts = connectedParts(facets, points.length).map((part) => [
    ...new Set(part.flatMap((k) => facets[k].corners)),
  ]);
  const [joined, keys] = [parts.splice(0, 1).flat(), [] as number[]];
  while (parts.length) {
    const tree = new BoxTree(joined.map((vertex) => ({ min: points[vertex], max: points[vertex] })));
    const links = parts.flatMap((part, index) =>
      part.map((vertex) => ({
        index,
        vertex,
        ...tree.nearest(points[vertex], (k) => ({
          to: joined[k],
          distance: distance(points[vertex], points[joined[k]]),
        }))!,
      })),
    );
    const { index, vertex, to } = bestBy(links, (link) => -link.distance)!;
    keys.push(edgeKey(vertex, to));
    for (const own of parts.splice(index, 1)[0]) joined.push(own);
  }
  return keys;
}

class Sums {
  private readonly known = [new Map<number, number>(), new Map<number, number>()];

  constructor(
    private readonly mesh: Mesh,
    private readonly winding: Winding,
  ) {}

  /** χ(to) − χ(from). */
  rise(from: number, to: number, isRough = false): number {
    const key = edgeKey(from, to);
    const [a, b] = edgeEnds(key).map((end) => this.mesh.points[end]);
    const drop =
      this.known[0].get(key) ??
      remembered(this.known[Number(isRough)], key, () => alongLine(this.winding, a, b, isRough));
    return from < to ? -drop : drop;
  }

  /** The turns that χ lacks at `to`, seen from `from`. */
  turns(χ: ReadonlyMap<number, number>, from: number, to: number): number {
    return from === to ? 0 : Math.round(χ.get(from)! + this.rise(from, to, true) - χ.get(to)!);
  }

  /** By vertex, along a tree of these edges. It starts from `seeds` where it can. */
  alongTree(edges: Iterable<number>, seeds: ReadonlyMap<number, number>): Map<number, number> {
    const [neighbours, χ] = [new Map<number, number[]>(), new Map<number, number>()];
    for (const [a, b] of [...edges].map(edgeEnds)) {
      append(neighbours, a, b);
      append(neighbours, b, a);
    }
    for (const root of [...seeds.keys(), ...neighbours.keys()]) {
      if (χ.has(root) || !neighbours.has(root)) continue;
      χ.set(root, seeds.get(root) ?? 0);
      const queue = [root];
      for (const from of queue) {
        for (const to of neighbours.get(from)!) {
          if (χ.has(to)) continue;
          χ.set(to, χ.get(from)! + this.rise(from, to));
          queue.push(to);
        }
      }
    }
    return χ;
  }

  /** χ at the outermost vertex, where it vanishes at infinity. */
  fromInfinity(): Map<number, number> {
    const { points } = this.mesh;
    const vertex = bestBy(points.keys(), (k) => points[k][0])!;
    const stops = [0, 1, 10, 100, 1e3, 1e4].map((reach) => step(points[vertex], reach, AXES[0]));
    return new Map([[vertex, sum(stops.slice(1).map((to, k) => alongLine(this.winding, stops[k], to)))]]);
  }
}

/** For the regions that take the winding in. */
function potentialsByRegion(
  mesh: Mesh,
  sums: Sums,
  candidates: readonly number[],
): Map<number, Map<number, number>> {
  const found = new Map<number, Map<number, number>>();
  for (const region of candidates.toSorted((a, b) => Number(b === BACKGROUND) - Number(a === BACKGROUND))) {
    const cells = mesh.cells.filter(({ tag }) => tag === region);
    const facets = mesh.facets.filter(({ tag }) => SIDES.some((side) => mesh.faces[tag][side] === region));
    const edges = new Set((cells.length ? cells : facets).flatMap(({ corners }) => edgesOf(corners)));
    if (!edges.size) continue;
    const seeds =
      region === BACKGROUND ? sums.fromInfinity() : new Map([...found.values()].flatMap((own) => [...own]));
    const χ = sums.alongTree(cells.length ? edges : [...edges, ...bridges(mesh, facets)], seeds);
    if (cells.length || [...edges].every((key) => !sums.turns(χ, ...edgeEnds(key)))) found.set(region, χ);
  }
  return found;
}

/** `coefficients` has all regions, and `homes` those that hold some of the winding. */
export function windingOffsets(
  mesh: Mesh,
  degree: number,
  winding: Winding,
  coefficients: ReadonlyMap<number, number>,
  homes: ReadonlySet<number>,
): WindingOffsets {
  const [sums, numbers] = [new Sums(mesh, winding), new NodeNumbers(degree, mesh.points.length)];
  const potentials = potentialsByRegion(
    mesh,
    sums,
    [...coefficients.keys()].filter((region) => !homes.has(region)),
  );
  const [onFacets, onCells] = [numbers.of(mesh.facets), numbers.of(mesh.cells)];
  /** A node takes χ from the lowest of the vertices that it lies between. */
  const anchorsOf = ({ corners }: Simplex): number[] =>
    nodeIndices(corners.length, degree).map((index) => Math.min(...corners.filter((_, k) => index[k])));
  const positions = nodePositions(mesh.dimension, degree);
  const [leaders, rises] = [new Map<number, number>(), new Map<number, () => number>()];
  const rank = (region: number): number =>
    coefficients.get(region)! * (1 + 1e-9 * Number(potentials.has(region)));
  mesh.facets.forEach((facet, index) => {
    const [map, face] = [new SimplexMap(mesh, facet.corners), mesh.faces[facet.tag]];
    anchorsOf(facet).forEach((anchor, local) => {
      const node = onFacets[index * positions.length + local];
      leaders.set(
        node,
        bestBy(
          [leaders.get(node) ?? NaN, face.back, face.front].filter((region) => coefficients.has(region)),
          rank,
        )!,
      );
      if (!rises.has(node))
        rises.set(
          node,
          lazy(() =>
            node === anchor ? 0 : -alongLine(winding, mesh.points[anchor], map.at(positions[local])),
          ),
        );
    });
  });
  const offsetAt = (region: number, node: number, anchor: number): number => {
    const leader = leaders.get(node) ?? region;
    if (leader === region || !coefficients.has(region)) return 0;
    const χ = (own: number): number =>
      potentials.has(own) ? potentials.get(own)!.get(anchor)! + rises.get(node)!() : 0;
    return χ(region) - χ(leader);
  };
  const onSide = (side: Side): Float64Array =>
    Float64Array.from(
      mesh.facets.flatMap((facet, index) =>
        anchorsOf(facet).map((anchor, local) =>
          offsetAt(mesh.faces[facet.tag][side], onFacets[index * positions.length + local], anchor),
        ),
      ),
    );
  const cells = mesh.cells.flatMap((cell, index) => {
    const χ = potentials.get(cell.tag);
    return anchorsOf(cell).map(
      (anchor, local, { length }) =>
        offsetAt(cell.tag, onCells[index * length + local], anchor) +
        (χ ? sums.turns(χ, cell.corners[0], anchor) : 0),
    );
  });
  return {
    apart: new Set([...coefficients.keys()].filter((region) => !potentials.has(region))),
    cells: Float64Array.from(cells),
    sides: { back: onSide('back'), front: onSide('front') },
  };
}
