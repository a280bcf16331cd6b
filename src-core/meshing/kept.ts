/** Meshes that were edited by hand. The mesher keeps their elements, unless a size asks for finer ones. */
import type { Faceted } from '../geometry/forms';
import { Welder } from '../geometry/welder';
import { mergeMeshes } from '../mesh/merge';
import { edgeKey, EDGES, emptyMesh, sidesOf, simplexKey, type Face, type Mesh } from '../mesh/mesh';
import { COINCIDENCE, type Scene } from './scene';

/** Whether a face is a kept body's own, or bounds its cells. That of a later body within it is neither. */
export function isKeptFace({ pieces }: Pick<Scene, 'pieces'>, { back, front, sheet }: Face): boolean {
  return pieces.some(({ kept, region, form }) => {
    const hasCells = form.kind === 'faceted' && form.mesh.cells.length > 0;
    return kept && [sheet, ...(hasCells ? [back, front] : [Math.max(back, front)])].includes(region);
  });
}

/** An import's cells on the mesh's own points; nothing unless the region's facets are exactly their boundary. */
function fittedCells(
  mesh: Mesh,
  region: number,
  { points, bulges, cells, polyhedra }: Faceted,
): Mesh | undefined {
  const around = mesh.facets.filter(({ tag }) =>
    [mesh.faces[tag].back, mesh.faces[tag].front].includes(region),
  );
  const welder = new Welder(COINCIDENCE / 10);
  const facets = around.map(({ corners, tag }) => ({
    key: simplexKey(corners.map((corner) => welder.add(mesh.points[corner]))),
    sides: mesh.faces[tag].back === mesh.faces[tag].front ? 2 : 1,
  }));
  const indices = points.map((point) => welder.add(point));
  const fitted = { ...emptyMesh(mesh.dimension), points: welder.points };
  const uses = new Map<string, number>();
  for (const [cell, own] of cells.entries()) {
    const corners = own.map((corner) => indices[corner]);
    fitted.cells.push({ corners, tag: region, polyhedron: polyhedra?.[cell] });
    for (const key of sidesOf(corners).map(simplexKey)) uses.set(key, (uses.get(key) ?? 0) + 1);
    for (const [i, j] of EDGES[own.length]) {
      const bulge = bulges.get(edgeKey(own[i], own[j]));
      if (bulge) fitted.bulges.set(edgeKey(corners[i], corners[j]), bulge);
    }
  }
  const isFitting =
    facets.every(({ key, sides }) => uses.get(key) === sides && uses.delete(key)) &&
    [...uses.values()].every((count) => count === 2);
  return isFitting ? fitted : undefined;
}

/** Gives kept bodies their cells back, where surfaces were meshed without them. */
export function withKeptCells(scene: Scene, mesh: Mesh, isMeshed: (region: number) => boolean): Mesh {
  const filled = new Set(mesh.cells.map(({ tag }) => tag));
  const parts = scene.pieces.flatMap(({ kept, region, form }) =>
    kept && form.kind === 'faceted' && form.mesh.cells.length && isMeshed(region) && !filled.has(region)
      ? (fittedCells(mesh, region, form.mesh) ?? [])
      : [],
  );
  return parts.length ? mergeMeshes(mesh.dimension, [mesh, ...parts]) : mesh;
}
