/** The mesh that a solve would start from, also of a project that cannot be solved yet. The last one is remembered. */
import { createHash } from 'node:crypto';
import { lazy } from '../algebra/collections';
import { emptyMesh, ENCLOSED, type Face, type Mesh } from '../mesh/mesh';
import type { Tools } from '../meshing/imports/importer';
import { sceneOf, type Scene } from '../meshing/scene';
import { resolveGeometry, resolveMeshed, validateProject, type Project } from '../physics/declarations';
import type { Physics } from '../physics/physics';
import { interiorOf } from '../physics/scalar/situation';
import { physicsOf } from '../physics/solvers';
import { unlessRefused } from '../project/errors';
import { isBySurfaces } from '../project/method';
import type { Drawing } from '../project/model';
import { evaluatorOf, resolveSettings } from '../project/resolve/model';
import { toolsFor, type StudyOptions } from './environment';
import { MemoryBudget } from './memory';
import { meshDrawing, placeOfSize } from './mesh-sizes';

export interface StartingMesh {
  model: Drawing & ReturnType<typeof resolveSettings>;
  scene: Scene;
  /** Before it is graded towards singular edges and corners, which each solve does for its own accuracy. */
  mesh: Mesh;
  /** The surfaces that the solver does not need, such as those between conductors; not refined. */
  hidden: Mesh;
  /** What the method makes of it, if the project is whole enough to say. */
  layout(): ReturnType<Physics<unknown>['layoutOf']> | undefined;
}

function build(project: Project, options: StudyOptions, tools: Tools): StartingMesh {
  const complete = unlessRefused(() => resolveMeshed(project, options.overrides));
  const drawing = resolveGeometry(project, options.overrides);
  const model = { ...drawing, ...resolveSettings(project, evaluatorOf(project, options.overrides)) };
  options.onProgress?.({ stage: 'meshing', pass: 1, fraction: 0 });
  const drawn = sceneOf(model, tools, model.mesh?.size);
  const physics = complete && unlessRefused(() => physicsOf(complete, drawn));
  const scene = physics?.scene ?? drawn;
  const situation = drawing.situation();
  const withCells = situation.zones
    .filter((zone) => !isBySurfaces(interiorOf(zone, model.method, situation)))
    .map(({ body = ENCLOSED }) => body);
  const heap = new MemoryBudget(Infinity, placeOfSize(model));
  let [hidden, isWired] = [emptyMesh(scene.dimension), false];
  const request = {
    gmsh: tools.gmsh,
    willAdapt: [model, ...(project.outputs ?? [])].some(
      (own) => 'accuracy' in own && own.accuracy !== undefined,
    ),
    isMeshed: (region: number) =>
      withCells.includes(region) && !scene.pieces.find((piece) => piece.region === region)!.sheet,
    hasOwnMesh: physics?.hasOwnMesh,
    admit: (facets: number, cells: number, place?: string) => heap.admit(facets + cells, 0, place),
  };
  const mesh = meshDrawing(model, scene, {
    ...request,
    select(surfaces) {
      const chosen = unlessRefused(() => physics?.select(surfaces));
      const isNeeded: (face: Face) => boolean = chosen ?? (() => true);
      const needed = surfaces.faces.map(isNeeded);
      const facets = surfaces.facets.filter(({ tag }) => !needed[tag]);
      [hidden, isWired] = [
        facets.length ? { ...surfaces, facets, cells: [] } : emptyMesh(scene.dimension),
        !!chosen,
      ];
      return isNeeded;
    },
  });
  heap.admit(mesh.facets.length + mesh.cells.length, 0);
  const layout = lazy(() =>
    physics && isWired
      ? physics.layoutOf(
          physics.meshesApart
            ? meshDrawing(model, scene, { ...physics, ...request })
            : (physics.regridded?.(mesh) ?? mesh),
        )
      : undefined,
  );
  return { model, scene, mesh, hidden, layout };
}

const digestOf = (content: string | Uint8Array): string => createHash('sha256').update(content).digest('hex');

let last:
  { key: string; files: { file: string; place: string; digest: string }[]; made: StartingMesh } | undefined;

/** The result is shared, and must not be changed. Linked files are read each time, to see that they are the same. */
export function startingMesh(given: Project, options: StudyOptions = {}): StartingMesh {
  const project = validateProject(given);
  const tools = toolsFor(options);
  const key = digestOf(JSON.stringify([project, options.overrides, options.gmsh]));
  if (
    last?.key === key &&
    last.files.every(({ file, place, digest }) => digestOf(tools.readFile(file, place)) === digest)
  )
    return last.made;
  const files: NonNullable<typeof last>['files'] = [];
  const readFile: Tools['readFile'] = (file, place) => {
    const bytes = tools.readFile(file, place);
    files.push({ file, place, digest: digestOf(bytes) });
    return bytes;
  };
  last = { key, files, made: build(project, options, { ...tools, readFile }) };
  return last.made;
}
