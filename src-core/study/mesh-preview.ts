/** The starting mesh, for the window and for other programs. */
import { groupBy } from '../algebra/collections';
import { meshFileOf } from '../formats/from-mesh';
import { writeMsh } from '../formats/write-msh';
import { writeStl } from '../formats/write-stl';
import { packPoints, type Vec3 } from '../geometry/vec3';
import { latticeOf } from '../mesh/lattice';
import {
  belongsTo,
  edgeEnds,
  edgesOf,
  elementCount,
  ENCLOSED,
  flipped,
  type Face,
  type Mesh,
  type Simplex,
} from '../mesh/mesh';
import { ownPolyhedra } from '../mesh/polyhedra';
import { radiusRatio } from '../mesh/quality';
import { isSurfaceFace } from '../mesh/seams';
import { SimplexMap } from '../mesh/simplex-map';
import { facetsByRidge } from '../mesh/topology';
import { toProject, type Scene } from '../meshing/scene';
import type { Project } from '../physics/declarations';
import { InputError, unlessRefused } from '../project/errors';
import { edgePieces, elementEdges, polyhedronEdges } from './elements';
import type { StudyOptions } from './environment';
import type { DrawnMesh, DrawnPolyhedra, MeshPreview, Simplices } from './mesh-types';
import { startingMesh, type StartingMesh } from './starting-mesh';

/** Between two bodies the later one, whose shape it is where they overlap. */
function ownerOf({ back, front, sheet }: Face): number {
  const body = sheet ?? Math.max(back, front);
  return body >= 0 ? body : ENCLOSED;
}

function outwardFacets({ facets, faces }: Mesh): Simplex[] {
  const isInward = faces.map((face) => face.front === ownerOf(face) && face.back !== face.front);
  return facets.map((facet) => (isInward[facet.tag] ? { ...facet, corners: flipped(facet.corners) } : facet));
}

function packed(
  { points }: Mesh,
  simplices: readonly Simplex[],
  pointsPerCell: number,
  regionOf: (tag: number) => number,
): Simplices {
  const corners = new Int32Array(pointsPerCell * simplices.length);
  simplices.forEach((simplex, k) => corners.set(simplex.corners, pointsPerCell * k));
  return {
    pointsPerCell: pointsPerCell as Simplices['pointsPerCell'],
    corners,
    body: Int32Array.from(simplices, ({ tag }) => Math.max(-1, regionOf(tag))),
    quality: Float64Array.from(simplices, (simplex) =>
      radiusRatio(simplex.corners.map((corner) => points[corner])),
    ),
  };
}

function openEdgesOf({ pieces, dimension }: Scene, { facets, faces }: Mesh): number[] {
  const sheets = new Set(faces.map(({ sheet }) => sheet));
  return pieces
    .filter(({ form, region }) => dimension === 3 && form.kind === 'faceted' && sheets.has(region))
    .flatMap(({ region }) => [...facetsByRidge(facets.filter(({ tag }) => faces[tag].sheet === region))])
    .flatMap(([key, around]) => (around.length === 1 ? edgeEnds(key) : []));
}

/** Beyond this many cells, their edges are too close to see. */
const MOST_DRAWN = 100_000;

function drawnMesh({ scene: { scaling }, mesh: start, layout }: StartingMesh): DrawnMesh | undefined {
  if (start.dimension === 3 || start.cells.length > MOST_DRAWN) return undefined;
  const { mesh, polygons } = unlessRefused(layout) ?? { mesh: start };
  if (mesh.cells.length > 3 * MOST_DRAWN) return undefined;
  const pieces = ({ corners }: Simplex): Vec3[] => {
    const map = new SimplexMap(mesh, corners);
    const { points, simplices } = latticeOf(3, map.curved ? 4 : 1);
    return simplices.flat().map((point) => toProject(scaling, map.at(points[point])));
  };
  return {
    fills: [...groupBy(mesh.cells, ({ tag }) => Math.max(-1, tag))].map(([body, cells]) => ({
      body,
      corners: packPoints(cells.flatMap(pieces)),
    })),
    edges: edgePieces(mesh, elementEdges(mesh, polygons), scaling),
    outlines: edgePieces(mesh, elementEdges({ ...mesh, cells: [] }), scaling),
    nodes: packPoints(
      mesh.facets.flatMap(({ corners, tag }) =>
        isSurfaceFace(mesh.faces[tag])
          ? corners.map((corner) => toProject(scaling, mesh.points[corner]))
          : [],
      ),
    ),
    count: mesh.cells === start.cells ? undefined : elementCount(mesh, polygons),
  };
}

function drawnPolyhedra({ mesh, layout }: StartingMesh): DrawnPolyhedra | undefined {
  if (mesh.dimension === 2 || !mesh.cells.length || mesh.cells.length > MOST_DRAWN) return undefined;
  const ofCell = unlessRefused(layout)?.polygons;
  if (!ofCell) return undefined;
  const outlines = polyhedronEdges(mesh, ofCell);
  const alone = mesh.cells.flatMap(({ corners }, cell) =>
    ofCell[cell] < 0 ? { cell, edges: edgesOf(corners) } : [],
  );
  const hidden = new Set(outlines.flatMap(({ diagonals }) => diagonals));
  return {
    count: elementCount(mesh, ofCell),
    ofCell,
    edges: Int32Array.from(
      [...outlines, ...alone].flatMap(({ cell, edges }) => edges.flatMap((key) => [...edgeEnds(key), cell])),
    ),
    surfaceEdges: Int32Array.from(
      mesh.facets.flatMap(({ corners }, facet) =>
        edgesOf(corners).flatMap((key) => (hidden.has(key) ? [] : [...edgeEnds(key), facet])),
      ),
    ),
  };
}

/** Needs no conditions yet, and no room for the solve. */
export function previewMesh(project: Project, options: StudyOptions = {}): MeshPreview {
  const start = startingMesh(project, options);
  const { scene, mesh } = start;
  return {
    drawn: drawnMesh(start),
    polyhedra: drawnPolyhedra(start),
    points: packPoints(mesh.points.map((point) => toProject(scene.scaling, point))),
    facets: packed(mesh, outwardFacets(mesh), mesh.dimension, (tag) => ownerOf(mesh.faces[tag])),
    cells: packed(mesh, mesh.cells, mesh.dimension + 1, (region) => region),
    openEdges: Int32Array.from(openEdgesOf(scene, mesh)),
  };
}

/** The mesh of `previewMesh` as a file, in the project's length unit. */
export function exportMesh(project: Project, format: 'msh' | 'stl', options: StudyOptions = {}): Uint8Array {
  if (format === 'stl' && project.space !== '3d')
    throw new InputError(
      'space',
      'STL holds surfaces in space, and this model is drawn in a plane; export it as .msh',
    );
  const { model, scene, mesh, layout } = startingMesh(project, options);
  const facets = outwardFacets(mesh);
  if (format === 'stl') {
    const points = mesh.points.map((point) => toProject(scene.scaling, point));
    return writeStl(
      facets.map(({ corners }) => corners.map((corner) => points[corner])),
      `Outfield mesh, in ${model.lengthUnit}`,
    );
  }
  const groups = mesh.faces.map((face) => [
    ...model.bodies.filter((_, body) => belongsTo(face, body)).map(({ name }) => name),
    ...face.names
      .map(({ body, name }) => (body < 0 ? '' : `${model.bodies[body].name}.${name}`))
      .filter(Boolean),
    ...(ownerOf(face) === ENCLOSED ? ['artificialBoundary'] : []),
  ]);
  const polyhedra = (mesh.dimension === 3 && unlessRefused(layout)?.polygons) || ownPolyhedra(mesh.cells);
  return writeMsh(
    meshFileOf(
      mesh,
      facets.map(({ corners, tag }) => ({ corners, names: groups[tag] })),
      mesh.cells.map(({ corners, tag }, cell) => ({
        corners,
        names: [model.bodies[tag]?.name ?? 'background'],
        polyhedron: polyhedra[cell],
      })),
      (point) => toProject(scene.scaling, point),
    ),
  );
}
