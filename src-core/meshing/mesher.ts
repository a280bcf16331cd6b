/** From a scene to its starting mesh, by the built-in meshers where they suffice and by Gmsh where they do not. */
import { bestBy, sum } from '../algebra/collections';
import { diagonalOf } from '../geometry/bounds';
import { formBounds } from '../geometry/forms';
import { isFlat, type Surface } from '../geometry/surfaces';
import { dot, norm, perpendiculars, type Vec3 } from '../geometry/vec3';
import { gradeTowardsGaps } from '../mesh/gaps';
import { mergeMeshes } from '../mesh/merge';
import { emptyMesh, type Face, type Mesh } from '../mesh/mesh';
import { refineToSize, refineUniformly } from '../mesh/refine';
import { centroid, SimplexMap } from '../mesh/simplex-map';
import { unfold } from '../mesh/unfold';
import { foldedAt } from '../mesh/validity';
import { InputError } from '../project/errors';
import { sizeOfFace } from './classify';
import { fillWithGmsh } from './gmsh/fill';
import type { Gmsh } from './gmsh/program';
import { surfacesByGmsh } from './gmsh/surfaces';
import { isKeptFace, withKeptCells } from './kept';
import { keptPart, leakOf, type Observers } from './kept-part';
import {
  checkFaceSizes,
  finestOn,
  refineInBalls,
  SIZE_SLACK,
  type Admit,
  type LocalSizes,
} from './local-sizes';
import { fillPlanar, meshPlanarBoundaries } from './planar/mesher';
import { joinedParts } from './planar/separate-parts';
import {
  COINCIDENCE,
  cutAtAxis,
  cuttingPlanes,
  emptyPiece,
  labelsNear,
  labelsOf,
  LOOSE_COINCIDENCE,
  placeText,
  type Scene,
} from './scene';
import { meshSeparate } from './solids/separate';

export interface MeshRequest extends Observers {
  /** Whether a region needs cells. */
  isMeshed(region: number): boolean;
  /** Whether each of those regions gets a mesh of its own, which no other's size changes. Only in the plane. */
  meshesApart?: boolean;
  /** Whether a region has a mesh of its own, so that what lies in it need not grade the cells around it. */
  hasOwnMesh?(region: number): boolean;
  /** Sees all faces with their facets, and tells which the solver needs. */
  select(surfaces: Mesh): (face: Face) => boolean;
  /** Whether the mesh only starts an accuracy loop, and so may be graded and refined beyond what was asked. */
  willAdapt: boolean;
  sizes?: LocalSizes;
  /** Is called before the elements are made. */
  admit: Admit;
  gmsh: Gmsh;
}

/** What grading towards gaps may add; beyond that, the accuracy loop knows better where to refine. */
const GAP_FACETS = 400;
/** A mesh with more facets or cells than this is too fine to fold when it is refined. */
const COARSE_ELEMENTS = 20_000;

export function meshSurfaces(
  scene: Scene,
  request: Pick<MeshRequest, 'isMeshed' | 'gmsh'> & Observers,
  detail: number,
  tolerance = COINCIDENCE,
): Mesh {
  const made =
    scene.dimension === 2
      ? { mesh: meshPlanarBoundaries(scene, request.isMeshed, detail, tolerance) }
      : meshSeparate(scene, request.isMeshed, detail);
  const drawn =
    'mesh' in made ? made.mesh : surfacesByGmsh(scene, made.contact, request.gmsh, detail, tolerance);
  const mesh = keptPart(scene, drawn, request);
  const leak = leakOf(mesh);
  // What stands on a cutting plane must meet its own image, which allows no looser tolerance.
  // Nor is a join tried once it has folded the coarsest mesh: finer ones would be all slivers.
  if (leak && tolerance === COINCIDENCE && !cuttingPlanes(scene).length && detail === 1)
    return meshSurfaces(scene, request, detail, LOOSE_COINCIDENCE);
  if (leak) {
    const cause = `the surfaces of ${labelsNear(scene, leak)} nearly coincide at ${placeText(scene, leak)}, too close to tell apart and too far to join`;
    throw new InputError('bodies', `${cause}. Make them meet exactly, or overlap.`);
  }
  const present = new Set(mesh.faces.flatMap(({ back, front, sheet }) => [back, front, sheet]));
  const lost = scene.pieces.find(({ region }) => !present.has(region));
  if (lost) throw emptyPiece(lost);
  return mesh;
}

function wantedSize(scene: Scene, { sizes }: MeshRequest, face: Face): number {
  return Math.min(sizeOfFace(scene, face), finestOn(sizes?.faces ?? [], face)?.size ?? Infinity);
}

/** From the areas and volumes of a coarse mesh; with the place of the finest size, if that is a local one. */
function countsAtWantedSizes(scene: Scene, mesh: Mesh, request: MeshRequest): Parameters<Admit> {
  const { dimension } = mesh;
  const [middle, share] = [centroid(dimension), dimension === 3 ? 1 / 2 : 1];
  const volumes = new Map<number, number>();
  const sizes = mesh.faces.map((face) => wantedSize(scene, request, face));
  const facets = mesh.facets.map(({ corners, tag }) => {
    const map = new SimplexMap(mesh, corners);
    const cone = (share * dot(map.at(middle), map.normal(middle))) / dimension;
    const { back, front } = mesh.faces[tag];
    volumes.set(back, (volumes.get(back) ?? 0) + cone);
    volumes.set(front, (volumes.get(front) ?? 0) - cone);
    return Math.max(1, norm(map.normal(middle)) / sizes[tag] ** (dimension - 1));
  });
  const cells = scene.pieces.map(({ region, size }) =>
    request.isMeshed(region)
      ? (Math.abs(volumes.get(region) ?? 0) * (dimension === 3 ? 6 : 2)) / size ** dimension
      : 0,
  );
  const finest = bestBy(mesh.facets, ({ tag }) => -sizes[tag]);
  const face = finest && mesh.faces[finest.tag];
  const local = face && finestOn(request.sizes?.faces ?? [], face);
  return [sum(facets), sum(cells), local && local.size < sizeOfFace(scene, face) ? local.place : undefined];
}

/** An import may have the fewest facets that hold its shape, which are too few for an error estimate. */
function resolvingImports(scene: Scene, mesh: Mesh): Mesh {
  const imported = scene.pieces.filter(({ form, kept }) => form.kind === 'faceted' && !kept);
  const pieces = imported.map((piece) => ({ ...piece, size: diagonalOf(formBounds(piece.form)) / 2 }));
  const sizes = mesh.faces.map((face) => sizeOfFace({ pieces }, face));
  return refineToSize(
    mesh,
    (tag) => sizes[tag],
    () => Infinity,
  );
}

/** A conductor's face in a cutting plane is not kept, so the faces around it must know that they end on that plane. */
function endingOnPlanes(scene: Scene, mesh: Mesh): Mesh {
  const planes = cuttingPlanes(scene).map(({ point, normal }): Surface => ({
    kind: 'plane',
    frame: { origin: point, axes: [...perpendiculars(normal), normal] },
  }));
  if (!planes.length || mesh.dimension === 2) return mesh;
  const isCurved = ({ surface }: Face): boolean => surface !== undefined && !isFlat(surface);
  return {
    ...mesh,
    faces: mesh.faces.map((face) =>
      isCurved(face) ? { ...face, rims: [...(face.rims ?? []), ...planes] } : face,
    ),
  };
}

/** The triangulation covers the whole plane, and would cut a region's outline for the sake of the holes in it. */
function filledAroundOwnMeshes(
  outlines: Mesh,
  { isMeshed, hasOwnMesh = () => false }: MeshRequest,
  isKept: (face: Face) => boolean,
): Mesh | undefined {
  const isInner = outlines.faces.map(
    ({ back, front }) => [back, front].some(hasOwnMesh) && ![back, front].some(isMeshed),
  );
  if (!isInner.includes(true)) return fillPlanar(outlines, isMeshed, isKept);
  const [inner, outer] = [true, false].map((wanted) =>
    outlines.facets.filter(({ tag }) => isInner[tag] === wanted),
  );
  const filled = fillPlanar({ ...outlines, facets: outer }, isMeshed, isKept);
  return filled && mergeMeshes(2, [filled, { ...outlines, facets: inner, cells: [] }]);
}

function completed(scene: Scene, surfaces: Mesh, request: MeshRequest): Mesh | undefined {
  const isNeeded = surfaces.faces.map(request.select(surfaces));
  const needed = withKeptCells(
    scene,
    mergeMeshes(scene.dimension, [
      { ...surfaces, facets: surfaces.facets.filter(({ tag }) => isNeeded[tag]) },
    ]),
    request.isMeshed,
  );
  checkFaceSizes(request.sizes?.faces ?? [], needed);
  const isKept = (face: Face): boolean => isKeptFace(scene, face);
  const regionSizes = new Map(scene.pieces.map(({ region, size }) => [region, SIZE_SLACK * size]));
  const sized = (mesh: Mesh): Mesh => {
    const sizes = mesh.faces.map((face) => SIZE_SLACK * wantedSize(scene, request, face));
    return refineToSize(
      mesh,
      (tag) => sizes[tag],
      (region) => regionSizes.get(region) ?? Infinity,
    );
  };
  const grounds = cuttingPlanes(scene).filter(({ sign }) => sign < 0);
  const graded = request.willAdapt
    ? gradeTowardsGaps(resolvingImports(scene, sized(needed)), grounds, GAP_FACETS, (tag) =>
        isKept(needed.faces[tag]),
      )
    : sized(needed);
  const filled = new Set(graded.cells.map(({ tag }) => tag));
  const unfilled = scene.pieces.filter(
    ({ region, sheet }) => !sheet && request.isMeshed(region) && !filled.has(region),
  );
  if (!unfilled.length) return graded;
  const whole =
    scene.dimension === 2
      ? filledAroundOwnMeshes(graded, request, isKept)
      : fillWithGmsh(graded, unfilled, request.gmsh);
  return whole && sized(whole);
}

function foldNowOrLater(mesh: Mesh): Vec3 | undefined {
  const mayFold = mesh.bulges.size && Math.max(mesh.facets.length, mesh.cells.length) < COARSE_ELEMENTS;
  return foldedAt(mesh) ?? (mayFold ? foldedAt(refineUniformly(mesh)) : undefined);
}

function meshedApart(scene: Scene, request: MeshRequest): Mesh {
  const parts = scene.pieces.filter(({ region }) => request.isMeshed(region));
  return joinedParts(
    parts.map((part) => {
      const pieces = scene.pieces.map((piece) =>
        piece !== part && parts.includes(piece) ? { ...piece, size: Infinity } : piece,
      );
      const { region } = part;
      return {
        region,
        mesh: meshScene(
          { ...scene, pieces },
          { ...request, meshesApart: false, isMeshed: (own) => own === region },
        ),
      };
    }),
  );
}

/** Only a region with cells needs the axis to close it. */
function meshRevolved(scene: Scene, request: MeshRequest): Mesh {
  const select: MeshRequest['select'] = (surfaces) => {
    const isNeeded = request.select(surfaces);
    return (face) => isNeeded(face) && (!face.onAxis || request.isMeshed(Math.max(face.back, face.front)));
  };
  return { ...meshScene(cutAtAxis(scene), { ...request, select }), revolved: true };
}

export function meshScene(scene: Scene, request: MeshRequest): Mesh {
  if (!scene.pieces.length) {
    const nothing = { ...emptyMesh(scene.dimension), revolved: scene.revolved };
    request.select(nothing);
    return nothing;
  }
  if (scene.revolved) return meshRevolved(scene, request);
  if (request.meshesApart) return meshedApart(scene, request);
  if (request.sizes?.faces.length || scene.pieces.some(({ size }) => Number.isFinite(size))) {
    const natural = { ...scene, pieces: scene.pieces.map((piece) => ({ ...piece, size: Infinity })) };
    const coarse = meshSurfaces(natural, { ...request, isMeshed: () => false }, 1);
    const isNeeded = coarse.faces.map(request.select(coarse));
    request.admit(
      ...countsAtWantedSizes(
        scene,
        { ...coarse, facets: coarse.facets.filter(({ tag }) => isNeeded[tag]) },
        request,
      ),
    );
  }
  // Curved elements that fold on a coarse mesh flatten on a finer one.
  let fold;
  for (const detail of [1, 2, 4]) {
    const whole = completed(scene, endingOnPlanes(scene, meshSurfaces(scene, request, detail)), request);
    if (whole) unfold(whole);
    const mesh = whole && refineInBalls(whole, request.sizes?.balls ?? [], request.admit);
    if (mesh && mesh !== whole) unfold(mesh);
    fold = mesh && (request.willAdapt ? foldNowOrLater(mesh) : foldedAt(mesh));
    if (mesh && !fold) return mesh;
  }
  const where = fold ? `${labelsNear(scene, fold)} near ${placeText(scene, fold)}` : labelsOf(scene.pieces);
  throw new InputError(
    'bodies',
    `no valid mesh was found for ${where}: surfaces come too close there. Widen the gap, let the bodies overlap, or set a smaller "meshSize".`,
  );
}
