/** What the mesh tools do to the project. */
import { diagonalOf } from '../../../src-core/geometry/bounds';
import type { Vec3 } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { sameData, solvedPart } from '../../../src-core/project/dependence';
import { InputError, quoted } from '../../../src-core/project/errors';
import { withEditedShape } from '../../../src-core/project/imports';
import { LIMITS } from '../../../src-core/project/limits';
import type { MeshEdit } from '../../../src-core/study/mesh-types';
import { askChoice, askText } from '../../document/asking';
import { call } from '../../document/client';
import { edit, inspect } from '../../document/editing';
import { textOf, type BodyItem } from '../../document/items';
import { freeName, roundSize, tidyPoint } from '../../document/operations/formulas';
import { selectionOf } from '../../document/operations/references';
import { busyWith, log, projectOf, useApp } from '../../document/store';
import { boundsOfBodies } from '../../document/extents';
import { centroidOf, cornersOfCell, longestEdgeOf, type MeshSelection } from './selection';

function current() {
  const { mesh, meshSelection, busy } = useApp.getState();
  if (!mesh?.preview || busy.includes('Meshing')) throw new InputError('', 'Wait for the mesh.');
  return {
    mesh: mesh.preview,
    selection: meshSelection ?? ({ kind: 'facets', indices: [] } as MeshSelection),
  };
}

function ownerOf({ kind, indices }: MeshSelection): number {
  const owners = new Set(indices.map((cell) => current().mesh[kind].body[cell]));
  if (owners.size !== 1) throw new InputError('', 'Select cells of one body.');
  if (owners.has(-1))
    throw new InputError('', 'Only the mesh of a body can be edited, not that of the background.');
  return [...owners][0];
}

/** The body becomes a mesh of its own, if it is not one already. */
async function editMesh(label: string, body: number, change: MeshEdit): Promise<void> {
  const { document } = useApp.getState();
  const { name, shape } = document!.project.bodies[body];
  const warning = `${quoted(name)} will become a mesh. It keeps its faces and their assignments, but no longer follows its exact shape or its parameters.`;
  if (
    shape.type !== 'import' &&
    !(await askChoice('Turn the body into a mesh?', warning, 'Turn into a mesh'))
  )
    return;
  const edited = await busyWith('Editing the mesh', () =>
    call('editMesh', { ...document!, project: solvedPart(document!.project) as Project, body, edit: change }),
  );
  if (!sameData(solvedPart(projectOf()), solvedPart(document!.project)))
    throw new InputError('', 'The model changed meanwhile, so the mesh was not edited.');
  edit(label, (project) => {
    project.bodies = withEditedShape(project, body, edited).bodies;
    const own = project.bodies[body];
    if (change.kind === 'merge' && (own.method?.interior ?? project.method?.interior) !== 'polyhedral')
      own.method = { interior: 'polyhedral' };
  });
  log(`${label}, on ${quoted(name)}.`);
}

export function moveVertex(to: Vec3): Promise<void> {
  const { selection } = current();
  return editMesh('Move a vertex', ownerOf(selection), { kind: 'move', vertex: selection.vertex!, to });
}

export function flipEdge(facet: number, edge: [number, number]): Promise<void> {
  return editMesh('Flip an edge', ownerOf({ kind: 'facets', indices: [facet] }), { kind: 'flip', edge });
}

/** The edge between the two selected triangles. */
export function flipSelected(): Promise<void> {
  const { mesh, selection } = current();
  const [first, second = []] = selection.indices.map((facet) => cornersOfCell(mesh.facets, facet));
  const [a, b] = first.filter((corner) => second.includes(corner));
  if (b === undefined) throw new InputError('', 'Select two triangles that share an edge.');
  return flipEdge(selection.indices[0], [a, b]);
}

/** Merging also gives the body the interior that solves on polyhedra. */
export function regroupCells(kind: 'merge' | 'split'): Promise<void> {
  const { selection } = current();
  return editMesh(kind === 'merge' ? 'Merge cells' : 'Split cells', ownerOf(selection), {
    kind,
    cells: [...selection.indices],
  });
}

export function deleteFacets(): Promise<void> {
  const { selection } = current();
  return editMesh('Delete faces', ownerOf(selection), { kind: 'delete', facets: [...selection.indices] });
}

/** Those beside the selection; without one, those of the first body that has any. */
export function fillHoles(): Promise<void> {
  const { mesh, selection } = current();
  const facets = selection.kind === 'facets' ? [...selection.indices] : [];
  const open = mesh.facets.corners.indexOf(mesh.openEdges[0]);
  return editMesh('Fill holes', facets.length ? ownerOf(selection) : mesh.facets.body[Math.floor(open / 3)], {
    kind: 'fill',
    facets,
  });
}

export async function nameFacets(): Promise<void> {
  const { selection } = current();
  const body = ownerOf(selection);
  const faces =
    useApp.getState().preview?.bodies.find(({ name }) => name === projectOf().bodies[body].name)?.faces ?? [];
  const name = await askText('Name these cells as a boundary', 'Name', freeName('boundary', faces));
  if (name) await editMesh('Name a boundary', body, { kind: 'name', facets: [...selection.indices], name });
}

/** By sizes at their middles, so that the body keeps its exact shape. */
export function refineSelected(): void {
  const { mesh, selection } = current();
  const sizes = selection.indices.map((cell) => {
    const edge = Number(longestEdgeOf(mesh, mesh[selection.kind], cell).toPrecision(3));
    const at = tidyPoint(centroidOf(mesh, mesh[selection.kind], cell), mesh.facets.pointsPerCell);
    // An edge may be 1.5 times its size, so this halves the longest.
    return { at, radius: Number((edge / 4).toPrecision(3)), size: Number((0.4 * edge).toPrecision(3)) };
  });
  if (sizes.length + (projectOf().meshSizes?.length ?? 0) > LIMITS.localSizes)
    throw new InputError(
      '',
      `At most ${LIMITS.localSizes} cells can be refined one by one. Give the face or the body a size instead.`,
    );
  edit('Refine cells', (project) => void (project.meshSizes = [...(project.meshSizes ?? []), ...sizes]));
}

export function addPointSize(at: Vec3, edge: number): void {
  const { facets } = current().mesh;
  const size = roundSize(edge / 4);
  edit(
    'Add a mesh size',
    (project) =>
      void (project.meshSizes ??= []).push({
        at: tidyPoint(at, facets.pointsPerCell),
        radius: roundSize(edge / 2),
        size,
      }),
  );
  useApp.setState({ tool: 'select' });
}

export function addFaceSize(items: readonly BodyItem[]): void {
  const bounds = boundsOfBodies(
    useApp.getState(),
    items.map(({ body }) => body),
  );
  const size = bounds ? roundSize(diagonalOf(bounds) / 12) : 1;
  edit(
    'Add a mesh size',
    (project) => void (project.meshSizes ??= []).push({ on: selectionOf(items.map(textOf)), size }),
  );
  inspect({ kind: 'meshSize', index: projectOf().meshSizes!.length - 1 });
}
