import { packPoints } from '../../geometry/vec3';
import { latticeOf } from '../../mesh/lattice';
import { flipped, type Simplex } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { toProject } from '../../meshing/scene';
import type { FieldGrid } from '../../project/field-grid';
import type { Drawn } from './source';

/** Curved simplices are drawn in this many straight ones at most. */
export const MAX_DRAWN = 60_000;

/** Each simplex with points of its own, cut into straight parts. */
export function inStraightParts(
  { mesh, scaling }: Drawn,
  simplices: Simplex[],
  corners: number,
  bodyOf: (tag: number) => number,
  maxParts: number,
) {
  const parts = Math.max(
    1,
    Math.min(maxParts, Math.floor((MAX_DRAWN / simplices.length) ** (1 / (corners - 1)))),
  );
  const lattice = latticeOf(corners, parts);
  const maps = simplices.map((simplex) => new SimplexMap(mesh, simplex.corners));
  const places = simplices.flatMap((_, index) => lattice.points.map((weights) => ({ index, weights })));
  const cells = maps.flatMap((map, index) => {
    const { jacobian } = map.differential(lattice.points[0].map(() => 1 / corners));
    return lattice.simplices.flatMap((part) =>
      (jacobian < 0 ? flipped(part) : part).map((point) => index * lattice.points.length + point),
    );
  });
  const grid: Omit<FieldGrid, 'fields'> = {
    points: packPoints(places.map(({ index, weights }) => toProject(scaling, maps[index].at(weights)))),
    pointsPerCell: corners as FieldGrid['pointsPerCell'],
    cells: Int32Array.from(cells),
    cellBody: Int32Array.from(simplices.flatMap(({ tag }) => lattice.simplices.map(() => bodyOf(tag)))),
  };
  return { grid, places };
}
