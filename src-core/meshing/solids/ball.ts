import { range } from '../../algebra/collections';
import { determinant, mapPoint, type Affine } from '../../geometry/affine';
import { combination, cross, distance, dot, scale, unit, ZERO, type Vec3 } from '../../geometry/vec3';
import { latticeOf } from '../../mesh/lattice';
import { mergeMeshes } from '../../mesh/merge';
import { BACKGROUND, emptyMesh, flipped, type Mesh } from '../../mesh/mesh';
import { snapEdges } from '../../mesh/snap';

const GOLDEN = (1 + Math.sqrt(5)) / 2;
const VERTICES = [-1, 1].flatMap((a) =>
  [-GOLDEN, GOLDEN].flatMap((b): Vec3[] => [
    [0, a, b],
    [a, b, 0],
    [b, 0, a],
  ]),
);
const areNeighbours = (i: number, j: number): boolean => i < j && distance(VERTICES[i], VERTICES[j]) < 2.1;

/** The icosahedron's faces, each with its corners in rising order. */
const FACES = range(12 ** 3)
  .map((code) => [code % 12, Math.floor(code / 12) % 12, Math.floor(code / 144)])
  .filter(([a, b, c]) => areNeighbours(a, b) && areNeighbours(b, c) && areNeighbours(a, c))
  .map((corners) => corners.map((corner) => VERTICES[corner]));

/** An icosahedron with each edge cut in `parts`, blown up to the frame's ellipsoid. */
export function meshBall(frame: Affine, parts: number, names: readonly string[], withCells: boolean): Mesh {
  const mesh = emptyMesh(3);
  mesh.faces.push({
    back: 0,
    front: BACKGROUND,
    names: names.map((name) => ({ body: 0, name })),
    surface: { kind: 'sphere', frame },
  });
  for (const corners of FACES) {
    const added = (weights: number[], radius: number): number =>
      mesh.points.push(mapPoint(frame, radius ? scale(unit(combination(corners, weights)), radius) : ZERO)) -
      1;
    const isOutward = dot(cross(corners[0], corners[1]), corners[2]) * determinant(frame) > 0;
    const surface = latticeOf(3, parts);
    const onSurface = surface.points.map((weights) => added(weights, 1));
    for (const triangle of surface.simplices) {
      mesh.facets.push({
        corners: (isOutward ? triangle : flipped(triangle)).map((corner) => onSurface[corner]),
        tag: 0,
      });
    }
    if (!withCells) continue;
    const cone = latticeOf(4, parts);
    const inCone = cone.points.map(([atCenter, ...weights]) => added(weights, 1 - atCenter));
    for (const cell of cone.simplices)
      mesh.cells.push({ corners: cell.map((corner) => inCone[corner]), tag: 0 });
  }
  return snapEdges(mergeMeshes(3, [mesh]));
}
