import { remembered } from '../algebra/collections';
import { edgeKey, EDGES, emptyMesh, type Mesh, type Simplex } from './mesh';

/** One mesh from several. Points that are equal become one, and those that nothing uses are dropped. */
export function mergeMeshes(dimension: number, parts: readonly Mesh[]): Mesh {
  const merged = emptyMesh(dimension);
  const indices = new Map<string, number>();
  for (const part of parts) {
    const renumbered = new Map<number, number>();
    const indexOf = (corner: number): number =>
      remembered(renumbered, corner, () =>
        remembered(indices, part.points[corner].join(), () => merged.points.push(part.points[corner]) - 1),
      );
    const moved = ({ corners: before, polyhedron }: Simplex, tag: number): Simplex => {
      const corners = before.map(indexOf);
      for (const [i, j] of EDGES[corners.length]) {
        const [bulge, key] = [
          part.bulges.get(edgeKey(before[i], before[j])),
          edgeKey(corners[i], corners[j]),
        ];
        if (bulge && !merged.bulges.has(key)) merged.bulges.set(key, bulge);
      }
      return polyhedron ? { corners, tag, polyhedron } : { corners, tag };
    };
    const faces = new Map<number, number>();
    for (const facet of part.facets) {
      merged.facets.push(
        moved(
          facet,
          remembered(faces, facet.tag, () => merged.faces.push(part.faces[facet.tag]) - 1),
        ),
      );
    }
    for (const cell of part.cells) merged.cells.push(moved(cell, cell.tag));
  }
  return merged;
}
