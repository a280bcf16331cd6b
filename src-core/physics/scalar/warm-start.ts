/** An earlier solution on the cells of another mesh, at which Newton's method first takes the laws. */
import { dot } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { inRoot } from '../../mesh/subdivision';
import { valueAt } from '../../spaces/broken-function';
import { nodePositions } from '../../spaces/lagrange';
import type { Field } from './field';
import type { ScalarProblem } from './problem';

/** How far beyond its cell a polynomial is trusted, in barycentric coordinates. */
const REACH = 0.2;

/**
 * By cell and node. Each cell follows the earlier one that holds its middle, and so only gradients carry over.
 * Nothing unless all laws are of the gradient alone, and in continuous elements.
 */
export function warmStart(
  { regions, method }: ScalarProblem,
  mesh: Mesh,
  earlier: Field,
): Float64Array | undefined {
  if ([...regions.values()].some((own) => own.law && (own.law.usesValue || own.method !== 'fem')))
    return undefined;
  const [positions, before] = [nodePositions(mesh.dimension + 1, method.order), earlier.data];
  const values = new Float64Array(positions.length * mesh.cells.length);
  mesh.cells.forEach(({ corners, tag }, cell) => {
    if (!regions.get(tag)!.law) return;
    const map = new SimplexMap(mesh, corners);
    const location = earlier.cellAt(tag, map.at(centroid(corners.length)));
    if (!location) return;
    const parent = new SimplexMap(
      { points: before.mesh.points, bulges: new Map() },
      before.mesh.cells[location.index].corners,
    );
    const places = map.corners.map((corner) => parent.invert(corner)!);
    const gradient = places.flat().some((weight) => weight < -REACH) && earlier.inCell(location).gradient;
    positions.forEach((at, node) => {
      values[cell * positions.length + node] = gradient
        ? dot(gradient, map.at(at))
        : valueAt(before.potential.cells, location.index, inRoot(places, at));
    });
  });
  return values;
}
