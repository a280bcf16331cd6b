/** The bodies as drawn, for the window, on both sides of any symmetry plane. No condition is needed yet. */
import { bestBy, range } from '../algebra/collections';
import { boundsOf, centerOf, unionOf, type Bounds } from '../geometry/bounds';
import { onLeg, type Leg } from '../geometry/legs';
import { angleBetween, packPoints, unit, type Vec3 } from '../geometry/vec3';
import { latticeOf } from '../mesh/lattice';
import { BACKGROUND, belongsTo, edgeEnds, ENCLOSED, flipped, type Mesh, type Simplex } from '../mesh/mesh';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { facetsByRidge } from '../mesh/topology';
import { meshSurfaces } from '../meshing/mesher';
import { fillPlanar } from '../meshing/planar/mesher';
import { sceneOf, toProject, type Scaling, type Scene } from '../meshing/scene';
import { resolveGeometry, validateProject, type Project } from '../physics/declarations';
import { windingsOf } from '../physics/magnetostatics/coils';
import { presentationOf } from '../physics/presentation';
import { faceNames } from '../physics/selections';
import { InputError, unlessRefused } from '../project/errors';
import { toolsFor, type StudyOptions } from './environment';
import type { BodyPreview, Preview } from './results';
import { previewLine } from './line-preview';
import { previewTree } from './tree-preview';

const CREASE = 0.55;
const WINDING_TURN = 0.15;
/** An empty box in finite numbers, which JSON can hold. */
const NOTHING: Bounds = { min: [1, 1, 1], max: [-1, -1, -1] };

/** Straight parts that follow the simplices: their corners, the normal at each, and the tag of each part. */
function straightened(mesh: Mesh, scaling: Scaling, simplices: readonly Simplex[]) {
  const fineness = simplices.length > 5000 ? 2 : simplices.length > 500 || mesh.dimension === 3 ? 5 : 12;
  const maps = simplices.map(({ corners }) => new SimplexMap(mesh, corners));
  const lattices = maps.map((map) => latticeOf(map.corners.length, map.curved ? fineness : 1));
  const count = lattices.reduce((sum, lattice) => sum + lattice.simplices.length, 0);
  const length = 3 * count * (maps[0]?.corners.length ?? 0);
  const [points, normals, tags] = [new Float64Array(length), new Float64Array(length), new Int32Array(count)];
  let [part, offset] = [0, 0];
  maps.forEach((map, index) => {
    const lattice = lattices[index];
    const places = lattice.points.map((weights) => toProject(scaling, map.at(weights)));
    const directions = lattice.points.map((weights) => unit(map.normal(weights)));
    for (const corners of lattice.simplices) {
      tags[part++] = simplices[index].tag;
      for (const corner of corners) {
        points.set(places[corner], offset);
        normals.set(directions[corner], offset);
        offset += 3;
      }
    }
  });
  return { points, normals, tags };
}

function sharpEdges(mesh: Mesh, facets: Simplex[]): Simplex[] {
  const normalAt = ({ corners }: Simplex, ends: number[]): Vec3 =>
    new SimplexMap(mesh, corners).normal(centroid(3).map((_, k) => (ends.includes(corners[k]) ? 0.5 : 0)));
  const names = mesh.faces.map((face) => JSON.stringify(face.names));
  const edges: Simplex[] = [];
  for (const [key, around] of facetsByRidge(facets)) {
    const [ends, first, second] = [edgeEnds(key), facets[around[0]], facets[around[1]]];
    if (
      around.length !== 2 ||
      names[first.tag] !== names[second.tag] ||
      angleBetween(normalAt(first, ends), normalAt(second, ends)) > CREASE
    )
      edges.push({ corners: ends, tag: 0 });
  }
  return edges;
}

/** A click picks the name that covers least: `bore.side` rather than `side`, and a patch rather than its face. */
function namesOf(mesh: Mesh, region: number) {
  const faces = faceNames(mesh, region);
  const indices = new Map(faces.map((name, index) => [name, index]));
  const own = mesh.faces.map(({ names }) =>
    names.filter(({ body }) => body === region).map(({ name }) => indices.get(name)!),
  );
  const covered = faces.map((): number[] => []);
  own.forEach((names, tag) => names.forEach((index) => covered[index].push(tag)));
  const narrowest = own.map((names) => bestBy(names.toReversed(), (index) => -covered[index].length) ?? -1);
  return {
    faces,
    narrowest,
    faceParts: covered.map((tags) => [...new Set(tags.map((tag) => narrowest[tag]))]),
  };
}

function placementOf(mesh: Mesh, facets: readonly Simplex[]): BodyPreview['placement'] {
  const meets = (region: number): boolean =>
    facets.some(({ tag }) => mesh.faces[tag].back === region || mesh.faces[tag].front === region);
  return meets(BACKGROUND) ? (meets(ENCLOSED) ? 'cut' : 'outside') : 'inside';
}

function bodyPreview(
  mesh: Mesh,
  scaling: Scaling,
  region: number,
  isBounded: boolean,
): Omit<BodyPreview, 'name'> {
  const facets = mesh.facets
    .filter(({ tag }) => belongsTo(mesh.faces[tag], region))
    .filter(({ tag }) => region !== ENCLOSED || Math.max(mesh.faces[tag].back, mesh.faces[tag].front) < 0)
    .map(({ corners, tag }) => ({
      corners: mesh.faces[tag].front === region ? flipped(corners) : corners,
      tag,
    }));
  const isSpatial = mesh.dimension === 3;
  const areas = straightened(
    mesh,
    scaling,
    isSpatial ? facets : mesh.cells.filter(({ tag }) => tag === region),
  );
  const lines = straightened(mesh, scaling, isSpatial ? sharpEdges(mesh, facets) : facets);
  const { narrowest, ...names } = namesOf(mesh, region);
  return {
    ...names,
    triangles: areas.points,
    normals: areas.normals,
    lines: lines.points,
    faceOf: (isSpatial ? areas : lines).tags.map((tag) => narrowest[tag]),
    placement: isBounded ? placementOf(mesh, facets) : undefined,
  };
}

/** Nothing for a shape that cannot be wound. */
function centreLines(scene: Scene, region: number): Float64Array[] | undefined {
  const piece = scene.pieces.find((own) => own.region === region)!;
  const along = (leg: Leg): Vec3[] => {
    const [x, y] = centerOf(boundsOf(leg.sides.map(([across, up]) => [across, up, 0])));
    const steps = leg.isArc ? Math.ceil(leg.length / WINDING_TURN) : 1;
    return range(steps).map((k) =>
      toProject(scene.scaling, onLeg(leg, (k * leg.length) / steps, x, y).point),
    );
  };
  return unlessRefused(() => windingsOf(scene, piece, 1))?.map(({ winding }) =>
    packPoints(winding.flatMap(along)),
  );
}

export async function previewProject(project: Project, options: StudyOptions = {}): Promise<Preview> {
  const drawing = resolveGeometry(validateProject(project), options.overrides);
  if (drawing.space === 'tree') return previewTree(drawing);
  if (drawing.space === 'line') return previewLine(drawing);
  const tools = toolsFor(options);
  const bodies = drawing.bodies.map((body) => ({ ...body, meshSize: undefined }));
  const scene = sceneOf({ ...drawing, bodies, meshSizes: [], symmetryPlanes: [] }, tools);
  const surfaces = meshSurfaces(scene, { isMeshed: () => false, gmsh: tools.gmsh }, 1);
  const isDrawn = (region: number): boolean => region >= 0 || region === ENCLOSED;
  const mesh = (scene.dimension === 2 && fillPlanar(surfaces, isDrawn)) || surfaces;
  const isBounded = drawing.artificialBoundary !== undefined;
  return {
    space: drawing.space,
    lengthUnit: drawing.lengthUnit,
    bounds: boundsOf(surfaces.points.map((point) => toProject(scene.scaling, point))),
    bodies: bodies.map(({ name }, region) => ({
      name,
      ...bodyPreview(mesh, scene.scaling, region, isBounded),
      windings:
        scene.dimension === 3 && presentationOf(project).winding ? centreLines(scene, region) : undefined,
    })),
    artificialBoundary: isBounded ? bodyPreview(mesh, scene.scaling, ENCLOSED, false) : undefined,
    groundPlane: drawing.groundPlane,
    symmetryPlanes: drawing.symmetryPlanes,
    imports: scene.imports,
  };
}

function asRefusal(error: unknown): InputError {
  if (error instanceof InputError) return error;
  throw error;
}

/** A model that is being drawn is often not valid yet. Its bodies are then drawn one by one, with the reason. */
export async function previewDraft(project: Project, options: StudyOptions = {}): Promise<Preview> {
  const attempt = (candidate: Project) => previewProject(candidate, options).catch(asRefusal);
  const whole = await attempt(project);
  if (!(whole instanceof InputError)) return whole;
  const { format, version, space, lengthUnit = 'm', parameters, physics, artificialBoundary } = project;
  const common = { format, version, space, lengthUnit, parameters, physics: { type: physics.type } };
  const alone = async ({ name, shape, transform }: Project['bodies'][number]): Promise<Preview[]> => {
    const preview = await attempt({ ...common, bodies: [{ name, shape, transform }] });
    return preview instanceof InputError ? [] : [preview];
  };
  const drawing = await Promise.resolve(project).then(resolveGeometry).catch(asRefusal);
  const parts = (await Promise.all(project.bodies.map(alone))).flat();
  const boundary = artificialBoundary ? await alone({ name: 'boundary', ...artificialBoundary }) : [];
  return {
    space,
    lengthUnit,
    bounds:
      parts.length + boundary.length ? unionOf([...parts, ...boundary].map(({ bounds }) => bounds)) : NOTHING,
    bodies: parts.map(({ bodies }) => bodies[0]),
    artificialBoundary: boundary[0]?.bodies[0],
    groundPlane: drawing instanceof InputError || !parts.length ? undefined : drawing.groundPlane,
    symmetryPlanes: drawing instanceof InputError || !parts.length ? [] : drawing.symmetryPlanes,
    imports: [],
    problem: { place: whole.place, reason: whole.reason },
  };
}
