/** Groups tetrahedra into polyhedra. None reaches across a facet, and each is shaped like a ball. */
import { append, groupBy, sum } from '../algebra/collections';
import { LIMITS } from '../project/limits';
import { sidesOf, simplexKey, type Mesh } from './mesh';
import { areaOf, isBall, isSphere, plumpness } from './polyhedra';

/** Of tetrahedra in a polyhedron, where the mesh brings none of its own. */
const USUAL_CELLS = 6;

/** Boundary integrals across a thinner cell cost much, and nearly cancel. */
const LEAST_PLUMPNESS = 0.002;

interface Side {
  corners: number[];
  area: number;
  /** The cell beyond it, or −1. */
  beyond: number;
  isFacet: boolean;
}

function sidesByCell(mesh: Mesh, cells: readonly number[]): Map<number, Side[]> {
  const facets = new Set(mesh.facets.map(({ corners }) => simplexKey(corners)));
  const [byCell, waiting] = [new Map<number, Side[]>(), new Map<string, [number, Side]>()];
  for (const cell of cells) {
    for (const corners of sidesOf(mesh.cells[cell].corners)) {
      const key = simplexKey(corners);
      const [beyond = -1, twin] = waiting.get(key) ?? [];
      const side = { corners, area: areaOf(mesh, corners), beyond, isFacet: facets.has(key) };
      if (twin) twin.beyond = cell;
      else waiting.set(key, [cell, side]);
      append(byCell, cell, side);
    }
  }
  return byCell;
}

/** From each piece that is still free, a group grows by the neighbour that shares most of its own surface with it. */
function grown(pieces: readonly number[][], most: number, sides: Map<number, Side[]>): number[][] {
  if (most === 1) return [...pieces];
  const free = new Map(pieces.flatMap((piece) => piece.map((cell) => [cell, piece])));
  const surfaceOf = (cells: ReadonlySet<number>): Side[] =>
    [...cells].flatMap((cell) => sides.get(cell)!.filter(({ beyond }) => !cells.has(beyond)));
  const areas = new Map(
    pieces.map((piece) => [piece, sum(surfaceOf(new Set(piece)).map(({ area }) => area))]),
  );
  const nextFor = (group: number[]): number[] | undefined =>
    [...groupBy(surfaceOf(new Set(group)), ({ beyond }) => free.get(beyond))]
      .flatMap(([piece, shared]) =>
        piece &&
        group.length + piece.length <= LIMITS.polyhedronCells &&
        !shared.some(({ isFacet }) => isFacet)
          ? // Round-off must not break ties, or a shifted model would get other polyhedra.
            {
              piece,
              share: Math.fround((1.0123456789 * sum(shared.map(({ area }) => area))) / areas.get(piece)!),
            }
          : [],
      )
      .sort((a, b) => b.share - a.share)
      .find(({ piece }) => isSphere(surfaceOf(new Set([...group, ...piece])).map(({ corners }) => corners)))
      ?.piece;
  return pieces.flatMap((seed) => {
    if (!free.has(seed[0])) return [];
    const group: number[] = [];
    for (
      let next: number[] | undefined = seed, count = 1;
      next;
      next = count++ < most ? nextFor(group) : undefined
    )
      for (const cell of next) if (free.delete(cell)) group.push(cell);
    return [group];
  });
}

/**
 * By cell, the polyhedron that it is part of; −1 in other regions, and for cells too thin for one. The mesh's own
 * polyhedra stay. Once refined, each is cut into ones with as many tetrahedra as it had, so that they shrink with the
 * mesh. `count` of the cells that result are then joined.
 */
export function agglomerated(
  mesh: Mesh,
  isPolyhedral: (region: number) => boolean,
  count?: number,
): Int32Array {
  const polygons = new Int32Array(mesh.cells.length).fill(-1);
  const cornersOf = (cells: number[]): number[][] => cells.map((cell) => mesh.cells[cell].corners);
  const isPlump = (cells: number[]): boolean => plumpness(mesh, cornersOf(cells)) > LEAST_PLUMPNESS;
  const singly = (cells: number[]): number[][] => cells.map((cell) => [cell]).filter(isPlump);
  let made = 0;
  for (const [region, cells] of groupBy(mesh.cells.keys(), (cell) => mesh.cells[cell].tag)) {
    if (!isPolyhedral(region)) continue;
    const [sides, owned] = [sidesByCell(mesh, cells), groupBy(cells, (cell) => mesh.cells[cell].polyhedron)];
    const isWhole = (parts: number[]): boolean =>
      isBall(cornersOf(parts)) &&
      !parts.some((cell) =>
        sides.get(cell)!.some(({ isFacet, beyond }) => isFacet && parts.includes(beyond)),
      );
    const pieces = [...owned].flatMap(([own, parts]) => {
      const most = Math.min(own?.cells ?? 1, LIMITS.polyhedronCells);
      return parts.length <= most && isWhole(parts) && isPlump(parts)
        ? [parts]
        : grown(singly(parts), most, sides);
    });
    const hasOwn = [...owned.keys()].some(Boolean);
    for (const group of grown(pieces, count ?? (hasOwn ? 1 : USUAL_CELLS), sides)) {
      for (const cell of group) polygons[cell] = made;
      made++;
    }
  }
  return polygons;
}
