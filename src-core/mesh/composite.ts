/** Planar meshes with patches that are refined without touching their neighbours, which leaves hanging nodes. */
import { append, groupBy, largest, Partition, range } from '../algebra/collections';
import { edgeKey, EDGES, edgesOf, type Mesh } from './mesh';
import { redChildren } from './refine';
import { rooted, Subdivision } from './subdivision';

/** A cell's edge, by the places of its ends among the cell's corners. */
export interface CellEdge {
  cell: number;
  ends: readonly number[];
}

/** An edge that covers a part of a longer one. `span` has the parameters of its ends on that. */
export interface Hanging {
  fine: CellEdge;
  coarse: CellEdge;
  span: number[];
}

/** Both cells at a facet get the higher level, so that no node hangs on a surface. */
function levelledAcrossFacets({ facets, cells }: Mesh, levels: readonly number[]): number[] {
  const [walls, linked] = [
    new Map(facets.map(({ corners }) => [edgeKey(corners[0], corners[1]), -1])),
    new Partition(cells.length),
  ];
  cells.forEach(({ corners }, cell) => {
    for (const key of edgesOf(corners).filter((own) => walls.has(own))) {
      if (walls.get(key)! >= 0) linked.join([cell, walls.get(key)!]);
      walls.set(key, cell);
    }
  });
  const groups = groupBy(cells.keys(), (cell) => linked.find(cell));
  return cells.map((_, cell) => largest(groups.get(linked.find(cell))!.map((member) => levels[member])));
}

/** Quarters each cell as often as its level says. The cells' origins are in the given mesh. */
export function refinedInPatches(coarse: Mesh, wanted: readonly number[]): Mesh {
  const levels = levelledAcrossFacets(coarse, wanted);
  return range(largest(levels, 0)).reduce((mesh, round) => {
    const marked = mesh.cells
      .filter(({ origin }) => levels[origin!.root] > round)
      .map(({ corners }) => corners);
    const [cells, edges, subdivision] = [
      new Set(marked),
      new Set(marked.flatMap(edgesOf)),
      new Subdivision(mesh, true),
    ];
    const isMarked = (corners: number[]): boolean =>
      corners.length === 2 ? edges.has(edgeKey(corners[0], corners[1])) : cells.has(corners);
    return subdivision.finish((corners) =>
      isMarked(corners) ? redChildren(corners, subdivision) : [corners],
    );
  }, rooted(coarse));
}

export function hangingEdges(mesh: Mesh, coarse: Mesh): Hanging[] {
  const uses = groupBy(
    [...mesh.cells, ...mesh.facets].flatMap(({ corners }) => edgesOf(corners)),
    (key) => key,
  );
  const alongRoots = new Map<number, (CellEdge & { span: number[] })[]>();
  mesh.cells.forEach(({ corners, origin }, cell) => {
    const root = coarse.cells[origin!.root].corners;
    for (const ends of EDGES[3]) {
      if (uses.get(edgeKey(corners[ends[0]], corners[ends[1]]))!.length > 1) continue;
      const places = ends.map((end) => origin!.corners[end]);
      const [low, high] = range(3)
        .filter((k) => places[0][k] || places[1][k])
        .sort((a, b) => root[a] - root[b]);
      append(alongRoots, edgeKey(root[low], root[high]), {
        cell,
        ends,
        span: places.map((place) => place[high]),
      });
    }
  });
  return [...alongRoots.values()].flatMap((edges) =>
    edges.flatMap((fine) =>
      edges.flatMap((longer): Hanging[] => {
        const span = fine.span.map((t) => (t - longer.span[0]) / (longer.span[1] - longer.span[0]));
        return longer !== fine && span.every((t) => t >= 0 && t <= 1) ? [{ fine, coarse: longer, span }] : [];
      }),
    ),
  );
}
