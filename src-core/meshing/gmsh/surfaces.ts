/**
 * Surfaces of bodies that touch or overlap. Gmsh only cuts all primitives by each other and meshes the fragments;
 * booleans, replacement and names are then read off the exact shapes, as in the plane.
 */
import { groupBy } from '../../algebra/collections';
import { extentOf } from '../../geometry/bounds';
import { capsOf, formBounds, primitivesOf, type Primitive } from '../../geometry/forms';
import { polygonStrokes } from '../../geometry/sketch';
import { add, dot, norm, perpendiculars, scale } from '../../geometry/vec3';
import { mergeMeshes } from '../../mesh/merge';
import { emptyMesh, type Mesh } from '../../mesh/mesh';
import { refineToSize } from '../../mesh/refine';
import { snapEdges } from '../../mesh/snap';
import { unfold } from '../../mesh/unfold';
import { InputError } from '../../project/errors';
import type { Plane } from '../../project/model';
import { classify, cuttingPrimitives, sizeOfFace } from '../classify';
import { weldFile } from '../imports/weld';
import { keptPart, leakOf } from '../kept-part';
import { placeInScene } from '../parts';
import { cuttingPlanes, labelsOf, type Piece, type Scene } from '../scene';
import { naturalSize } from '../solids/primitives';
import type { Contact } from '../solids/separate';
import { Identifier, rimsAmong } from './identify';
import type { Gmsh } from './program';
import { ENLARGEMENT, Script } from './script';

const ELEMENTS_PER_TURN = 7;

function cuttingSheet({ point, normal }: Plane): Primitive & { kind: 'sheet' } {
  const strokes = polygonStrokes(
    [
      [-1, -1, 0],
      [1, -1, 0],
      [1, 1, 0],
      [-1, 1, 0],
    ],
    () => '',
  );
  const common = { path: [], place: 'physics' };
  const frame = {
    origin: scale(normal, dot(point, normal)),
    axes: [...perpendiculars(normal), normal] as const,
  };
  return { kind: 'sheet', ...common, frame, profile: { kind: 'outline', ...common, strokes, closed: true } };
}

function fragments(
  primitives: readonly Primitive[],
  { pieces }: Contact,
  gmsh: Gmsh,
  detail: number,
  tolerance: number,
  movesSeams: boolean,
): Mesh {
  const script = new Script(movesSeams);
  for (const primitive of primitives) script.add(primitive);
  script.lines.push(
    `Geometry.ToleranceBoolean = ${tolerance * ENLARGEMENT};`,
    'If (#solids() + #sheets() > 1)',
    'BooleanFragments{ Volume{solids()}; Surface{sheets()}; Delete; }{ }',
    'EndIf',
    'faces() = Surface{:};',
    'For k In {1:#faces()}',
    'Physical Surface(k) = {faces(k - 1)};',
    'EndFor',
    `Mesh.ElementOrder = 2; Mesh.MeshSizeFromCurvature = ${ELEMENTS_PER_TURN * detail}; Mesh.MinimumCurvePoints = 2;`,
    `Mesh.MeshSizeFromPoints = 0; Mesh.MeshSizeExtendFromBoundary = ${Number(detail > 2)}; Mesh.MeshSizeMax = ${ENLARGEMENT / (3 * detail)};`,
  );
  const task = `mesh the contact of ${labelsOf(pieces)}`;
  const file = weldFile(
    gmsh.run({ place: pieces[0].place, task, dimension: 2, script: script.lines, files: script.files }),
    3,
  );
  return {
    ...emptyMesh(3),
    points: file.points.map((point) => scale(add(point, file.center), 1 / ENLARGEMENT)),
    bulges: new Map([...file.bulges].map(([key, bulge]) => [key, scale(bulge, 1 / ENLARGEMENT)])),
    facets: file.simplices[2].map(({ corners, groups }) => ({ corners, tag: groups[0] })),
  };
}

/** What the built-in mesher would give the piece's largest primitive. */
function naturalSizeOf({ form }: Piece): number {
  const extentsOf = (primitive: Primitive): readonly number[] => {
    if (!('profile' in primitive) || primitive.kind === 'revolution') return extentOf(formBounds(primitive));
    const [width, depth] = extentOf(formBounds(primitive.profile));
    return [width, depth, primitive.kind === 'sheet' ? 0 : 1].map(
      (extent, k) => extent * norm(primitive.frame.axes[k]),
    );
  };
  return Math.max(...primitivesOf(form).map((primitive) => naturalSize(extentsOf(primitive))));
}

function classified(
  scene: Scene,
  contact: Contact,
  gmsh: Gmsh,
  detail: number,
  tolerance: number,
  movesSeams: boolean,
): Mesh {
  const free = new Set(contact.free.flatMap(({ passages }) => passages.flatMap((own) => [...own.keys()])));
  const primitives = cuttingPrimitives(scene).filter((primitive) => !free.has(primitive));
  const planes = cuttingPlanes(scene).map(cuttingSheet);
  const raw = fragments([...primitives, ...planes], contact, gmsh, detail, tolerance, movesSeams);
  const identifier = new Identifier(
    primitives,
    planes.flatMap(capsOf).map(({ surface }) => surface),
    tolerance,
  );
  const rimmed = scene.pieces
    .flatMap(({ sheet, form, patches }) => [...(sheet ? [form] : []), ...patches.map((patch) => patch.form)])
    .flatMap(primitivesOf);
  const cut: Mesh = { ...raw, facets: [] };
  for (const facets of groupBy(raw.facets, ({ tag }) => tag).values()) {
    const { surface, ...sample } = identifier.identify(raw, facets);
    const face = classify(scene, sample, tolerance);
    if (!face) continue;
    const tag =
      cut.faces.push({ ...face, surface, rims: rimsAmong(rimmed, raw, facets, surface, tolerance) }) - 1;
    for (const { corners } of facets) cut.facets.push({ corners, tag });
  }
  const natural = {
    pieces: scene.pieces.map((piece) => ({ ...piece, size: (1.5 * naturalSizeOf(piece)) / detail })),
  };
  const sizes = cut.faces.map((face) => sizeOfFace(natural, face));
  unfold(snapEdges(cut));
  const sized = refineToSize(
    cut,
    (tag) => sizes[tag],
    () => Infinity,
  );
  return mergeMeshes(3, [sized, ...contact.free.map((part) => placeInScene(scene, part))]);
}

/** OpenCASCADE can fail, or leave a face uncut, where a pole or a seam lies on an edge or in a cutting plane. */
export function surfacesByGmsh(
  scene: Scene,
  contact: Contact,
  gmsh: Gmsh,
  detail: number,
  tolerance: number,
): Mesh {
  const attempt = (movesSeams: boolean): Mesh =>
    classified(scene, contact, gmsh, detail, tolerance, movesSeams);
  const kinds = cuttingPrimitives(scene).map(({ kind }) => kind);
  if (!kinds.includes('ball') && !kinds.includes('revolution')) return attempt(false);
  try {
    const mesh = attempt(false);
    if (!scene.symmetry.length || !leakOf(keptPart(scene, mesh, {}))) return mesh;
  } catch (error) {
    if (!(error instanceof InputError && error.reason.startsWith('Gmsh failed'))) throw error;
  }
  return attempt(true);
}
