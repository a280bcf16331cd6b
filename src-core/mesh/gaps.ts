import { largest, smallest } from '../algebra/collections';
import { boundsOf, diagonalOf } from '../geometry/bounds';
import { heightOver } from '../geometry/mirrors';
import type { Plane } from '../project/model';
import { latticeOf } from './lattice';
import { Locator } from './locate';
import { longestEdge, type Mesh, type Simplex } from './mesh';
import { refineLocally } from './refine';
import { connectedParts } from './topology';

const MAX_ROUNDS = 12;

/** The facets that are long against a gap whose width varies along them. */
function acrossGaps(mesh: Mesh, grounds: readonly Plane[]): Simplex[] {
  const parts = connectedParts(mesh.facets, mesh.points.length);
  if (parts.length < 2 && !grounds.length) return [];
  const partOf = new Int32Array(mesh.facets.length);
  const diameters = parts.map((members, part) => {
    for (const member of members) partOf[member] = part;
    return diagonalOf(
      boundsOf(members.flatMap((member) => mesh.facets[member].corners.map((corner) => mesh.points[corner]))),
    );
  });
  const locator = new Locator(mesh, mesh.facets);
  const tree = locator.tree();
  const sizes = mesh.facets.map(({ corners }) => longestEdge(mesh, corners));
  const gaps = mesh.facets.map(() => ({ least: Infinity, most: 0, diameter: Infinity }));
  const record = (index: number, gap: number, diameter: number): void => {
    const known = gaps[index];
    if (gap < known.least) Object.assign(known, { least: gap, diameter });
    known.most = Math.max(known.most, gap);
  };
  mesh.facets.forEach(({ corners }, index) => {
    const isOther = (other: number): boolean => partOf[other] !== partOf[index];
    const own = diameters[partOf[index]];
    const points = latticeOf(corners.length, 3).points.map((weights) => locator.maps[index].at(weights));
    for (const ground of grounds) {
      const heights = points.map((point) => 2 * heightOver(ground, point));
      // A body that stands on the ground has no gap to it.
      if (smallest(heights) > 1e-6)
        for (const height of [smallest(heights), largest(heights)]) record(index, height, own);
    }
    if (!tree.near(tree.boxes[index], sizes[index] / 2).some(isOther)) return;
    for (const point of points) {
      const foot = locator.closest(point, isOther)!;
      const diameter = Math.min(own, diameters[partOf[foot.index]]);
      record(index, foot.distance, diameter);
      // A small body may hide between the points that are tried on a large facet.
      if (sizes[foot.index] > 2 * sizes[index])
        [foot.distance, sizes[foot.index]].forEach((gap) => record(foot.index, gap, diameter));
    }
  });
  // The charge between convex bodies spreads over √(gap × diameter).
  const isCoarse = (index: number): boolean => {
    const { least, most, diameter } = gaps[index];
    return most > 2.5 * least && sizes[index] > Math.max(3 * least, Math.sqrt(least * diameter));
  };
  return mesh.facets.filter((_, index) => isCoarse(index));
}

/** Refines towards narrow gaps between separate surfaces, and to planes at 0 V, until `extraFacets` have been added. */
export function gradeTowardsGaps(
  start: Mesh,
  grounds: readonly Plane[],
  extraFacets: number,
  isFixed: (face: number) => boolean = () => false,
): Mesh {
  let mesh = start;
  for (let round = 0; round < MAX_ROUNDS && mesh.facets.length < start.facets.length + extraFacets; round++) {
    const coarse = acrossGaps(mesh, grounds).filter(({ tag }) => !isFixed(tag));
    if (!coarse.length) break;
    mesh = refineLocally(
      mesh,
      coarse.map(({ corners }) => corners),
    );
  }
  return mesh;
}
