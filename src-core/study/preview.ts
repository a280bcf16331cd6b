/** The bodies as drawn, for the window. No condition is needed yet. */
import { boundsOf } from '../geometry/bounds';
import { angleBetween, packPoints, unit, type Vec3 } from '../geometry/vec3';
import { latticeOf } from '../mesh/lattice';
import { belongsTo, edgeEnds, ENCLOSED, flipped, type Mesh, type Simplex } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { facetsByRidge } from '../mesh/topology';
import { meshSurfaces } from '../meshing/mesher';
import { fillPlanar } from '../meshing/planar/mesher';
import { sceneOf, toProject, type Scene } from '../meshing/scene';
import { resolveGeometry, validateProject, type Project } from '../physics/declarations';
import { faceNames } from '../physics/selections';
import { toolsFor, type StudyOptions } from './environment';
import type { BodyPreview, Preview } from './results';

const CREASE = 0.5;

/** The corners of straight parts that follow the simplices, with the normal at each. */
function straightened(mesh: Mesh, simplices: number[][]): { point: Vec3; normal: Vec3 }[] {
  return simplices.flatMap((corners) => {
    const map = new SimplexMap(mesh, corners);
    const { points, simplices: parts } = latticeOf(
      corners.length,
      map.curved ? (simplices.length > 5000 ? 2 : 5) : 1,
    );
    return parts.flat().map((k) => ({ point: map.at(points[k]), normal: unit(map.normal(points[k])) }));
  });
}

function sharpEdges(mesh: Mesh, facets: Simplex[]): number[][] {
  const normalAt = ({ corners }: Simplex, ends: number[]): Vec3 =>
    new SimplexMap(mesh, corners).normal(centroid(3).map((_, k) => (ends.includes(corners[k]) ? 0.5 : 0)));
  return [...facetsByRidge(facets)]
    .map(([key, around]) => ({ ends: edgeEnds(key), around: around.map((index) => facets[index]) }))
    .filter(
      ({ ends, around }) =>
        around.length !== 2 || angleBetween(normalAt(around[0], ends), normalAt(around[1], ends)) > CREASE,
    )
    .map(({ ends }) => ends);
}

function bodyPreview(scene: Scene, mesh: Mesh, region: number): Omit<BodyPreview, 'name'> {
  const facets = mesh.facets
    .filter(({ tag }) => belongsTo(mesh.faces[tag], region))
    .filter(({ tag }) => region !== ENCLOSED || Math.max(mesh.faces[tag].back, mesh.faces[tag].front) < 0)
    .map(({ corners, tag }) => ({
      corners: mesh.faces[tag].front === region ? flipped(corners) : corners,
      tag,
    }));
  const areas = mesh.dimension === 3 ? facets : mesh.cells.filter(({ tag }) => tag === region);
  const triangles = straightened(
    mesh,
    areas.map(({ corners }) => corners),
  );
  const lines = straightened(
    mesh,
    mesh.dimension === 3 ? sharpEdges(mesh, facets) : facets.map(({ corners }) => corners),
  );
  const placed = (samples: typeof lines): Float64Array =>
    packPoints(samples.map(({ point }) => toProject(scene.scaling, point)));
  return {
    faces: faceNames(mesh, region),
    triangles: placed(triangles),
    normals: packPoints(triangles.map(({ normal }) => normal)),
    lines: placed(lines),
  };
}

export async function previewProject(project: Project, options: StudyOptions = {}): Promise<Preview> {
  const drawing = resolveGeometry(validateProject(project), options.overrides);
  const tools = toolsFor(options);
  const scene = sceneOf(drawing, tools);
  const surfaces = meshSurfaces(scene, { isMeshed: () => false, gmsh: tools.gmsh }, 1);
  const mesh = (scene.dimension === 2 && fillPlanar(surfaces, (region) => region >= 0)) || surfaces;
  return {
    space: drawing.space,
    lengthUnit: drawing.lengthUnit,
    bounds: boundsOf(surfaces.points.map((point) => toProject(scene.scaling, point))),
    bodies: drawing.bodies.map(({ name }, region) => ({ name, ...bodyPreview(scene, mesh, region) })),
    artificialBoundary: drawing.artificialBoundary && bodyPreview(scene, mesh, ENCLOSED),
    groundPlane: drawing.groundPlane,
    imports: scene.imports,
  };
}
