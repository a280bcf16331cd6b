import { IDENTITY } from '../../geometry/affine';
import { diagonalOf } from '../../geometry/bounds';
import { formBounds } from '../../geometry/forms';
import { mergeMeshes } from '../../mesh/merge';
import type { Face, Mesh } from '../../mesh/mesh';
import { cuttingPrimitives, sizeOfFace } from '../classify';
import { importedCells, importSets, partOfImports, placeInScene } from '../parts';
import { cuttingPlanes, type Scene } from '../scene';
import { withoutEars } from './ears';
import { meshOutlines } from './outlines';
import { triangulateRegions } from './triangulate';

const SEGMENTS_ACROSS = 6;

/** A model that is one imported mesh keeps that mesh; any other is cut into segments afresh. */
export function meshPlanarBoundaries(
  scene: Scene,
  isMeshed: (region: number) => boolean,
  detail: number,
  tolerance: number,
): Mesh {
  const primitives = cuttingPrimitives(scene);
  const [imports] = importSets(primitives);
  if (imports?.length === primitives.length && !cuttingPlanes(scene).length) {
    const mesh = placeInScene(scene, partOfImports(imports, 2));
    const isComplete = imports.every(
      ({ mesh: { cells, facets } }) => cells.length || facets.every(({ role }) => role === 'sheet'),
    );
    return mergeMeshes(2, [{ ...mesh, cells: isComplete ? importedCells(scene, imports, isMeshed) : [] }]);
  }
  const natural = {
    pieces: scene.pieces.map((piece) => ({
      ...piece,
      size: diagonalOf(formBounds(piece.form)) / (SEGMENTS_ACROSS * detail),
    })),
  };
  const sizeOf = (face: Face): number => Math.min(sizeOfFace(scene, face), sizeOfFace(natural, face));
  return mergeMeshes(2, [
    meshOutlines(scene, { tolerance, metric: IDENTITY, maxTurn: Math.PI / 6 / detail, sizeOf }),
  ]);
}

/** A region keeps the cells that it has if all its faces are fixed. */
export function fillPlanar(
  boundaries: Mesh,
  isMeshed: (region: number) => boolean,
  isFixed: (face: Face) => boolean = () => false,
): Mesh | undefined {
  const loose = new Set(boundaries.faces.flatMap((face) => (isFixed(face) ? [] : [face.back, face.front])));
  const cells = boundaries.cells.filter(({ tag }) => !loose.has(tag));
  const filled = new Set(cells.map(({ tag }) => tag));
  const isWanted = (region: number): boolean => isMeshed(region) && !filled.has(region);
  const mesh = triangulateRegions({ ...boundaries, cells: [] }, isWanted, {
    metric: IDENTITY,
    minDegrees: 28,
    maxArea: Infinity,
    splitSegments: true,
    isFixed,
  });
  const made = mesh && withoutEars(mesh);
  return made && cells.length ? mergeMeshes(2, [made, { ...boundaries, facets: [], cells }]) : made;
}
