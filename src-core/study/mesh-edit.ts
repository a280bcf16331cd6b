/** Applies one edit to a body's part of the starting mesh, which then becomes the body's shape. */
import { meshFileOf } from '../formats/from-mesh';
import { writeMsh } from '../formats/write-msh';
import { distance } from '../geometry/vec3';
import { belongsTo } from '../mesh/mesh';
import { bodyMeshOf, EditRefusal, type BodyFacet, type BodyMesh } from '../meshing/editing/body-mesh';
import { deleteFacets, flipEdge, moveVertex, nameFacets } from '../meshing/editing/edits';
import { fillHoles } from '../meshing/editing/holes';
import { mergeCells, splitCells } from '../meshing/editing/merging';
import { EDITED_SUFFIX, LOOSE_COINCIDENCE, placeText, toProject, toSolver } from '../meshing/scene';
import type { Project } from '../physics/declarations';
import { InputError, quoted, unlessRefused } from '../project/errors';
import { formatBytes } from '../project/format-number';
import { withEditedShape } from '../project/imports';
import { LIMITS } from '../project/limits';
import type { SpatialValue, Vec3 } from '../project/model';
import { name as nameSchema } from '../project/schema/parts';
import type { StudyOptions } from './environment';
import type { EditedShape, MeshEdit, MeshEditRequest } from './mesh-types';
import { startingMesh, type StartingMesh } from './starting-mesh';

const ACTIONS: Record<MeshEdit['kind'], string> = {
  move: 'move this vertex of',
  flip: 'flip this edge of',
  delete: 'delete these facets of',
  fill: 'fill holes of',
  name: 'name these facets of',
  merge: 'merge these cells of',
  split: 'split these cells of',
};

function facetsAt(part: BodyMesh, indices: readonly number[], mayBeEmpty = false): Set<BodyFacet> {
  const wanted = new Set(indices);
  const chosen = new Set(part.facets.filter(({ source }) => source !== undefined && wanted.has(source)));
  if (chosen.size < wanted.size)
    throw new EditRefusal('some of the chosen facets are not of its own surface');
  if (!chosen.size && !mayBeEmpty) throw new EditRefusal('no facet is chosen');
  return chosen;
}

/** Agglomerated polyhedra become the body's own, so that the others stay as they are shown. */
function regrouped(
  start: StartingMesh,
  part: BodyMesh,
  body: number,
  { kind, cells }: Extract<MeshEdit, { cells: number[] }>,
): BodyMesh {
  if (part.dimension === 2) throw new EditRefusal('only tetrahedra make polyhedra');
  const own = [...start.mesh.cells.keys()].filter((cell) => start.mesh.cells[cell].tag === body);
  const places = new Map(own.map((cell, place) => [cell, place]));
  if (!cells.length || cells.some((cell) => !places.has(cell)))
    throw new EditRefusal('choose cells of its own');
  if (!part.cells.length) throw new EditRefusal('it holds other bodies, so its cells are always made afresh');
  const shown = unlessRefused(start.layout)?.polygons;
  const isShown = shown && own.some((cell) => shown[cell] >= 0);
  if (isShown && start.model.method.cellsPerPolyhedron !== undefined)
    throw new EditRefusal('"cellsPerPolyhedron" would join them again; leave it out');
  const polyhedra = isShown ? Int32Array.from(own, (cell) => shown[cell]) : part.polyhedra;
  return (kind === 'merge' ? mergeCells : splitCells)(
    { ...part, polyhedra },
    cells.map((cell) => places.get(cell)!),
  );
}

function checkVertex({ mesh }: StartingMesh, part: BodyMesh, body: number, vertex: number): void {
  if ([...part.facets.map(({ corners }) => corners), ...part.cells].some((own) => own.includes(vertex)))
    return;
  const isInside =
    mesh.cells.some(({ corners, tag }) => tag === body && corners.includes(vertex)) &&
    !mesh.facets.some(({ corners }) => corners.includes(vertex));
  throw new EditRefusal(
    isInside
      ? 'it holds other bodies, so its cells are always made afresh; only its surface can be edited'
      : 'the vertex is not one of its own',
  );
}

function checkName({ model }: StartingMesh, body: number, name: string): void {
  const selection = `${model.bodies[body].name}.${name}`;
  if (!name.trim()) throw new EditRefusal('the name is empty');
  if (!nameSchema.safeParse(selection).success) throw new EditRefusal('the name is too long');
  const shadowing = model.bodies.find(
    (other) =>
      other.name.length > model.bodies[body].name.length && `${selection}.`.startsWith(`${other.name}.`),
  );
  if (shadowing)
    throw new EditRefusal(`${quoted(selection)} would select the body ${quoted(shadowing.name)}`);
}

function applied(start: StartingMesh, part: BodyMesh, { body, edit }: MeshEditRequest): BodyMesh {
  switch (edit.kind) {
    case 'move':
      checkVertex(start, part, body, edit.vertex);
      if (!edit.to.every(Number.isFinite)) throw new EditRefusal('its new place is not finite');
      if (part.dimension === 2 && edit.to[2]) throw new EditRefusal('it would leave the plane');
      return moveVertex(part, edit.vertex, toSolver(start.scene.scaling, edit.to));
    case 'flip':
      return flipEdge(part, edit.edge);
    case 'delete':
      return deleteFacets(part, facetsAt(part, edit.facets));
    case 'fill':
      return fillHoles(part, facetsAt(part, edit.facets, true));
    case 'name':
      checkName(start, body, edit.name);
      return nameFacets(part, facetsAt(part, edit.facets), edit.name);
    case 'merge':
    case 'split':
      return regrouped(start, part, body, edit);
  }
}

/** A tensor or a vector is given in its body's axes, which are lost with the transform. */
function checkAxes({ transform, material }: StartingMesh['model']['bodies'][number]): void {
  const directed = Object.values(material ?? {}).filter((value): value is (SpatialValue | SpatialValue[])[] =>
    Array.isArray(value),
  );
  if (!transform || !directed.length) return;
  const isDiagonal = directed.every((rows) =>
    rows.every((row, i) => Array.isArray(row) && row.every(({ constant }, j) => i === j || constant === 0)),
  );
  if (transform.rotate?.degrees || (!isDiagonal && transform.scale.some((factor) => factor < 0)))
    throw new EditRefusal(
      "its anisotropic or magnetised material turns with its transform, which an edited mesh does not keep; move the transform into its shape, and give the material in the project's axes",
    );
}

/** A mesh has no segments on the axis, without which the outline would come back as a sheet. */
function closedAlongAxis(part: BodyMesh): BodyMesh {
  const outline = part.facets.filter(({ inner }) => !inner);
  const [starts, ends] = [0, 1].map((k) => new Set(outline.map(({ corners }) => corners[k])));
  const loose = (own: Set<number>, others: Set<number>): number[] =>
    [...own].filter((vertex) => !others.has(vertex)).sort((a, b) => part.points[a][1] - part.points[b][1]);
  const targets = loose(starts, ends);
  const added = loose(ends, starts).map((from, k): BodyFacet => ({ corners: [from, targets[k]], names: [] }));
  return { ...part, facets: [...part.facets, ...added] };
}

function shapeOf({ scene }: StartingMesh, part: BodyMesh, name: string): EditedShape {
  if (!part.cells.length && part.facets.some(({ inner }) => inner))
    throw new EditRefusal(
      'it has named faces between its cells, which would be lost when those are made afresh',
    );
  const broken = part.facets.flatMap(({ names }) => names).find((own) => /[\r\n]/.test(own));
  if (broken !== undefined)
    throw new EditRefusal(`a mesh file cannot hold the line break in the name ${quoted(broken)}`);
  const cells = part.cells.map((corners, cell) => ({ corners, names: [], polyhedron: part.polyhedra[cell] }));
  const file = meshFileOf(part, part.facets, cells, (point) => toProject(scene.scaling, point));
  const bytes = writeMsh(file, 'verbatim');
  if ((4 / 3) * bytes.length > LIMITS.fileBytes)
    throw new EditRefusal(
      `its mesh would take the project over the limit of ${formatBytes(LIMITS.fileBytes)}`,
    );
  return {
    type: 'import',
    file: name.replace(/[^\p{L}\p{N}_-]+/gu, '-') + EDITED_SUFFIX,
    data: Buffer.from(bytes).toString('base64'),
  };
}

function meshedAgain(project: Project, options: StudyOptions): StartingMesh {
  try {
    return startingMesh(project, options);
  } catch (error) {
    throw error instanceof InputError
      ? new EditRefusal(`the project could not be meshed afterwards (${error.message})`)
      : error;
  }
}

function checkArrived({ scene, mesh, hidden }: StartingMesh, body: number, target: Vec3): void {
  const to = toSolver(scene.scaling, target);
  const isThere = ({ points, facets, faces, cells }: StartingMesh['mesh']): boolean =>
    [
      ...facets.filter(({ tag }) => belongsTo(faces[tag], body)),
      ...cells.filter(({ tag }) => tag === body),
    ].some(({ corners }) => corners.some((corner) => distance(points[corner], to) <= LOOSE_COINCIDENCE));
  if (!isThere(mesh) && !isThere(hidden)) throw new EditRefusal('it would be lost inside a later body');
}

/** Indices are those of `previewMesh`. Throws an InputError for an edit that is refused. */
export function editMesh(
  project: Project,
  request: MeshEditRequest,
  options: StudyOptions = {},
): EditedShape {
  const start = startingMesh(project, options);
  const { body, edit } = request;
  const piece = start.scene.pieces.find(({ region }) => region >= 0 && region === body);
  if (!piece) throw new InputError('bodies', 'only the mesh of a body can be edited');
  try {
    checkAxes(start.model.bodies[body]);
    const own = bodyMeshOf(start.scene, start.mesh, start.hidden, piece);
    const part = applied(start, piece.sheet || !start.scene.revolved ? own : closedAlongAxis(own), request);
    const shape = shapeOf(start, part, start.model.bodies[body].name);
    const after = meshedAgain(withEditedShape(project, body, shape), options);
    if (edit.kind === 'move') checkArrived(after, body, edit.to);
    return shape;
  } catch (error) {
    if (!(error instanceof EditRefusal)) throw error;
    const where = error.at ? `, near ${placeText(start.scene, error.at)}` : '';
    throw new InputError(
      piece.place,
      `cannot ${ACTIONS[edit.kind]} ${piece.label}: ${error.message}${where}`,
    );
  }
}
