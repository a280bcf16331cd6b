/** The cells and panels that a method solves on, from the triangles that the accuracy loop refines. */
import { largest } from '../../algebra/collections';
import { centerOf } from '../../geometry/bounds';
import { contains, formBounds } from '../../geometry/forms';
import { hangingEdges, refinedInPatches, type Hanging } from '../../mesh/composite';
import { elevated } from '../../mesh/elevate';
import { Locator } from '../../mesh/locate';
import type { Mesh } from '../../mesh/mesh';
import { centroid } from '../../mesh/simplex-map';
import { voronoiCells } from '../../meshing/planar/voronoi';
import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { isArtificial, withOwnBoundary } from '../../spaces/own-boundary';
import { polyhedralLayout } from '../polyhedral/layout';
import type { ScalarProblem } from './problem';

export interface Layout {
  mesh: Mesh;
  /** By cell, the polygon or polyhedron that it is part of; −1 for one that stands alone. */
  polygons?: Int32Array;
  /** With patches: the mesh that the cells have their origins in, and the edges that end at hanging nodes. */
  composite?: { coarse: Mesh; hanging: Hanging[] };
}

/** Of the arcs that the cells have on the artificial boundary, unless a count is given. */
const MORTAR_SHARE = 0.5;

/** A patch takes the cells whose centres it holds, and the one that holds its own. */
function patchLevels({ meshPatches }: Scene, mesh: Mesh): number[] {
  const locator = new Locator(mesh, mesh.cells);
  const centres = locator.maps.map((map) => map.at(centroid(3)));
  const members = meshPatches.map(({ form, place }) => {
    const middle = centerOf(formBounds(form));
    const under = contains(form, middle) ? locator.cellAt(middle, () => true, 0) : undefined;
    const isMember = centres.map(
      (centre, cell) => contains(form, centre) || (cell === under?.index && under.depth >= 0),
    );
    if (!isMember.includes(true))
      throw new InputError(
        place,
        'holds no cell: it lies outside the parts that have finite elements, or is smaller than the cells there',
      );
    return isMember;
  });
  return centres.map((_, cell) =>
    largest(meshPatches.map(({ levels }, k) => (members[k][cell] ? levels : 0))),
  );
}

/** Only the quartic shapes of a mesh that is refined no further can be kept, so they are made anew. */
function rebuilt<Made extends Layout>({ ripples, ...plain }: Mesh, make: (mesh: Mesh) => Made): Made {
  const made = make(plain);
  return ripples ? { ...made, mesh: elevated(made.mesh) } : made;
}

/** With the cells as they are solved, and the boundary still theirs. */
export function cellLayout(
  { scene, regions, model }: Pick<ScalarProblem, 'scene' | 'regions' | 'model'>,
  start: Mesh,
): Layout {
  const isPolygonal = (region: number): boolean => regions.get(region)?.method === 'cvem';
  if ([...regions.keys()].some(isPolygonal)) return rebuilt(start, (mesh) => voronoiCells(mesh, isPolygonal));
  if (!scene.meshPatches.length) return polyhedralLayout(start, regions, model.method);
  return rebuilt(start, (coarse) => {
    const mesh = refinedInPatches(coarse, patchLevels(scene, coarse));
    return { mesh, composite: { coarse, hanging: hangingEdges(mesh, coarse) } };
  });
}

export function facetCounts({ facets, faces }: Mesh): NonNullable<ScalarProblem['startingFacets']> {
  return {
    boundary: facets.filter(({ tag }) => isArtificial(faces[tag]) && faces[tag].only !== 'front').length,
    seams: facets.filter(({ tag }) => faces[tag].only && !isArtificial(faces[tag])).length,
  };
}

export function layoutOf(problem: ScalarProblem, start: Mesh): Layout {
  const [layout, { exterior, boundaryElements }] = [cellLayout(problem, start), problem.method];
  if (exterior !== 'mortar' && !boundaryElements) return layout;
  const { boundary } = problem.startingFacets ?? facetCounts(layout.mesh);
  if (exterior === 'mortar' && boundaryElements! > boundary)
    throw new InputError(
      'method.boundaryElements',
      `is more than the ${boundary} segments that the starting mesh has on the artificial boundary. Give fewer, or a smaller mesh size.`,
    );
  const share = boundaryElements ? boundaryElements / boundary : MORTAR_SHARE;
  return { ...layout, mesh: withOwnBoundary(layout.mesh, share, exterior === 'dtn') };
}
