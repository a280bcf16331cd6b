/** Whether facets that an edit has made or moved still form a surface. */
import { boundsOf, gapBetween } from '../../geometry/bounds';
import { BoxTree } from '../../geometry/box-tree';
import { betweenSegments, betweenTriangles, piercing } from '../../geometry/proximity';
import { angleBetween, AXES, cross, dot, norm, sub, unit, type Vec3 } from '../../geometry/vec3';
import { longestEdge, sidesOf } from '../../mesh/mesh';
import { radiusRatio } from '../../mesh/quality';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { facetsByRidge, ridgeKey } from '../../mesh/topology';
import { LOOSE_COINCIDENCE } from '../scene';
import { EditRefusal, type BodyFacet, type BodyMesh } from './body-mesh';

/** Facets that turn by more than this lie on each other. */
const DOUBLED_BACK = (179 / 180) * Math.PI;
/** A facet that has turned over may not meet its neighbour as sharply as this. */
const OVERHANGING = (150 / 180) * Math.PI;

/** Of a straight facet; as long as its surface element. */
export function normalOf(points: readonly Vec3[], corners: readonly number[]): Vec3 {
  const [u, v = AXES[2]] = corners.slice(1).map((corner) => sub(points[corner], points[corners[0]]));
  return cross(u, v);
}

export function middleOf(mesh: BodyMesh, corners: readonly number[]): Vec3 {
  return new SimplexMap(mesh, corners).at(centroid(corners.length));
}

/** By how much the surface turns from one facet to the other across their ridge, however they are oriented. */
function turnAt(points: readonly Vec3[], ridge: number[], first: number[], second: number[]): number {
  const [own, other] = [first, second].map((corners) =>
    normalOf(points, [...ridge, corners.find((corner) => !ridge.includes(corner))!]),
  );
  return Math.PI - angleBetween(own, other);
}

/** Whether two straight facets meet anywhere but in the corners that they share. */
function intersect(points: readonly Vec3[], first: number[], second: number[]): boolean {
  const shared = first.filter((corner) => second.includes(corner));
  const [a, b] = [first, second].map((corners) => corners.map((corner) => points[corner]));
  if (!shared.length)
    return (
      (a.length === 3 ? betweenTriangles(a, b) : betweenSegments(a[0], a[1], b[0], b[1]).distance) <
      LOOSE_COINCIDENCE
    );
  if (shared.length > 1 || a.length === 2) return false;
  const pierces = (own: number[], other: number[]): boolean => {
    const [from, to] = own.filter((corner) => corner !== shared[0]).map((corner) => points[corner]);
    if (Math.abs(dot(unit(sub(to, from)), unit(normalOf(points, other)))) < 1e-6) return false;
    const { t, inside } = piercing(
      from,
      sub(to, from),
      other.map((corner) => points[corner]),
    );
    return t >= 0 && t <= 1 && inside >= 0;
  };
  return pierces(first, second) || pierces(second, first);
}

/** `turnedOver` tells which of the changed facets now face the other way. */
export function checkSurface(
  mesh: BodyMesh,
  changed: readonly BodyFacet[],
  turnedOver: (facet: BodyFacet) => boolean = () => false,
): void {
  const { points } = mesh;
  const cornersOf = ({ corners }: BodyFacet): Vec3[] => corners.map((corner) => points[corner]);
  const reach = boundsOf(changed.flatMap(cornersOf), LOOSE_COINCIDENCE);
  const near = mesh.facets.filter((facet) => !gapBetween(reach, boundsOf(cornersOf(facet))));
  const [around, tree] = [facetsByRidge(near), new BoxTree(near.map((facet) => boundsOf(cornersOf(facet))))];
  const refuse = (reason: string, { corners }: BodyFacet): never => {
    throw new EditRefusal(reason, middleOf(mesh, corners));
  };
  for (const facet of changed) {
    const { corners } = facet;
    const height = norm(normalOf(points, corners)) / longestEdge(mesh, corners) ** (corners.length - 2);
    if (!(height > LOOSE_COINCIDENCE && radiusRatio(cornersOf(facet)) > 1e-10))
      refuse('an element would collapse', facet);
  }
  for (const facet of changed) {
    for (const ridge of sidesOf(facet.corners)) {
      const others = around
        .get(ridgeKey(ridge))!
        .map((index) => near[index])
        .filter((other) => other !== facet);
      const limit = turnedOver(facet) ? OVERHANGING : DOUBLED_BACK;
      if (others.some((other) => turnAt(points, ridge, facet.corners, other.corners) > limit))
        refuse('the surface would fold over', facet);
    }
  }
  for (const facet of changed) {
    const others = tree.near(boundsOf(cornersOf(facet)), LOOSE_COINCIDENCE).map((index) => near[index]);
    if (others.some((other) => other !== facet && intersect(points, facet.corners, other.corners)))
      refuse('the surface would pass through itself', facet);
  }
}
