/** Cuts away what is drawn beyond the symmetry planes, after comparing it with what is kept. */
import { bestBy, groupBy } from '../algebra/collections';
import { boundsOf, diagonalOf } from '../geometry/bounds';
import { heightOver, mirroredPoint } from '../geometry/mirrors';
import { footOnSurface } from '../geometry/surfaces';
import { distance, type Vec3 } from '../geometry/vec3';
import { Locator } from '../mesh/locate';
import { mergeMeshes } from '../mesh/merge';
import { BACKGROUND, ENCLOSED, isCutAway, type Mesh, type Simplex } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { leakAt } from '../mesh/validity';
import { InputError } from '../project/errors';
import type { SymmetryPlane } from '../project/model';
import { placeText, type Scene } from './scene';

export interface Observers {
  /** Is told of a region that is not drawn symmetric. */
  warn?(warning: string, region: number): void;
  /** Is told of a region that is drawn beyond a plane too. */
  onBothSides?(region: number, plane: SymmetryPlane): void;
}

/** How far a surface may lie from its mirror image, as a share of its size. */
const MISMATCH = 1e-3;
const MAX_SAMPLES = 2000;

/** The mesher has cut every simplex at the planes, so its middle tells its side. */
function isBeyond(mesh: Mesh, plane: SymmetryPlane, { corners }: Simplex): boolean {
  return heightOver(plane, new SimplexMap(mesh, corners).at(centroid(corners.length))) < 0;
}

/** The vertex whose image lies farthest from these facets, if that is clearly off them. */
function unmatchedVertex(mesh: Mesh, facets: Simplex[], plane: SymmetryPlane): Vec3 | undefined {
  const locator = new Locator(mesh, facets);
  const vertices = [...new Set(facets.flatMap(({ corners }) => corners))].map((k) => mesh.points[k]);
  const stride = Math.ceil(vertices.length / MAX_SAMPLES);
  const misses = vertices
    .filter((_, k) => k % stride === 0)
    .map((vertex) => {
      const image = mirroredPoint(plane, vertex);
      const foot = locator.closest(image)!;
      const { surface } = mesh.faces[facets[foot.index].tag];
      // A curved facet strays from its exact surface by a small share of its bulge.
      const fromFacet = foot.distance - 0.2 * locator.maps[foot.index].sagitta;
      const fromSurface = surface ? distance(image, footOnSurface(surface, image).foot) : 0;
      return { vertex, miss: Math.max(fromFacet, fromSurface) };
    });
  const { vertex, miss } = bestBy(misses, (sample) => sample.miss)!;
  return miss > MISMATCH * diagonalOf(boundsOf(vertices)) ? vertex : undefined;
}

/** A piece with nothing beyond a plane is drawn by half. Any other should be its own mirror image. */
function compareSides(scene: Scene, drawn: Mesh, { warn, onBothSides }: Observers): void {
  const owners = drawn.faces.map(({ back, front, sheet }) => {
    const body = sheet ?? Math.max(back, front);
    return body >= 0 ? body : ENCLOSED;
  });
  const byOwner = groupBy(
    drawn.facets.filter(({ tag }) => drawn.faces[tag].inPlane === undefined),
    ({ tag }) => owners[tag],
  );
  for (const { region, label } of scene.pieces) {
    const facets = byOwner.get(region) ?? [];
    for (const plane of scene.symmetry) {
      if (!facets.some((facet) => isBeyond(drawn, plane, facet))) continue;
      if (!plane.isAxis) onBothSides?.(region, plane);
      const vertex = unmatchedVertex(drawn, facets, plane);
      if (!vertex) continue;
      warn?.(
        plane.isAxis
          ? `As drawn, ${label} reaches across the axis, and is not symmetric about it. Only its part at r > 0 was solved.`
          : `As drawn, ${label} is not symmetric about ${plane.place}: its point ${placeText(scene, vertex)} has no mirror image. The side that the normal points into was solved, with its image in place of the other.`,
        region,
      );
    }
  }
}

/** `drawn` has the surfaces on all sides of the planes, and the faces in which those cut the regions. */
export function keptPart(scene: Scene, drawn: Mesh, observers: Observers): Mesh {
  const { symmetry, pieces } = scene;
  if (!symmetry.length) return drawn;
  const planeBefore = (facet: Simplex): SymmetryPlane | undefined =>
    symmetry.find((plane, k) => k !== drawn.faces[facet.tag].inPlane && isBeyond(drawn, plane, facet));
  const kept = mergeMeshes(drawn.dimension, [
    {
      ...drawn,
      facets: drawn.facets.filter((facet) => !planeBefore(facet)),
      cells: drawn.cells.filter((cell) => !symmetry.some((plane) => isBeyond(drawn, plane, cell))),
    },
  ]);
  const regionsOf = ({ back, front, sheet }: Mesh['faces'][number]) => [back, front, sheet];
  const present = new Set(kept.faces.flatMap(regionsOf));
  for (const { region, place, label } of pieces.filter((piece) => !present.has(piece.region))) {
    const facet = drawn.facets.find(({ tag }) => regionsOf(drawn.faces[tag]).includes(region));
    if (!facet) continue;
    throw new InputError(
      place,
      `${label} lies wholly beyond ${planeBefore(facet)!.place}, where the image of the kept side takes its place. Remove it, or reverse the plane's normal.`,
    );
  }
  if (observers.warn) compareSides(scene, drawn, observers);
  return kept;
}

/** Where the surface of a body in a kept part does not close. */
export const leakOf = (kept: Mesh): Vec3 | undefined =>
  leakAt(kept, (region) => region !== BACKGROUND && !isCutAway(region));
