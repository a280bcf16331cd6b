/** A project's mesh sizes, as the mesher takes them. */
import { folded } from '../geometry/mirrors';
import type { Mesh } from '../mesh/mesh';
import type { LocalSizes } from '../meshing/local-sizes';
import { meshScene, type MeshRequest } from '../meshing/mesher';
import { COINCIDENCE, toSolver, type Scene } from '../meshing/scene';
import { checkSelections, selector } from '../physics/selections';
import { InputError } from '../project/errors';
import { formatShort } from '../project/format-number';
import type { Drawing, Model } from '../project/model';

/** The setting to blame for a mesh that is too fine. */
export function placeOfSize({ bodies, mesh, meshSizes }: Drawing & Pick<Model, 'mesh'>): string {
  const sized = bodies.find(({ meshSize }) => meshSize !== undefined && meshSize < (mesh?.size ?? Infinity));
  if (sized) return `${sized.place}.meshSize`;
  return mesh?.size ? 'mesh.size' : meshSizes.length ? 'meshSizes' : 'bodies';
}

function localSizesOf({ bodies, meshSizes }: Drawing, { scaling, symmetry }: Scene): LocalSizes {
  const least = 10 * COINCIDENCE;
  const tiny = meshSizes.find(({ size }) => size < least * scaling.size);
  if (tiny)
    throw new InputError(
      `${tiny.place}.size`,
      `is under the limit of ${formatShort(least)} times the size of the model`,
    );
  const scaled = meshSizes.map((own) => ({ ...own, size: own.size / scaling.size }));
  return {
    faces: scaled.flatMap((own) =>
      'on' in own
        ? own.on.map((selection) => ({
            place: selection.place,
            size: own.size,
            covers: selector(bodies, [selection]),
          }))
        : [],
    ),
    balls: scaled.flatMap((own) =>
      'at' in own
        ? {
            place: own.place,
            size: own.size,
            center: folded(symmetry, toSolver(scaling, own.at)),
            radius: own.radius / scaling.size,
          }
        : [],
    ),
  };
}

/** Meshes the scene of a drawing, with the drawing's local sizes. */
export function meshDrawing(drawing: Drawing, scene: Scene, request: Omit<MeshRequest, 'sizes'>): Mesh {
  const selections = drawing.meshSizes.flatMap((own) => ('on' in own ? own.on : []));
  return meshScene(scene, {
    ...request,
    sizes: localSizesOf(drawing, scene),
    select(surfaces) {
      checkSelections(drawing, selections, surfaces);
      return request.select(surfaces);
    },
  });
}
