/** Which of the scene's primitives a surface from Gmsh lies on. */
import { bestBy, lazy } from '../../algebra/collections';
import { unmapPoint } from '../../geometry/affine';
import { diagonalOf, gapBetween } from '../../geometry/bounds';
import {
  capsOf,
  contains,
  formBounds,
  isSheet,
  primitiveContains,
  qualified,
  strokesOf,
  sweptBy,
  type NamedSurface,
  type Primitive,
} from '../../geometry/forms';
import { footOnSurface, isFlat, liesOn, type Surface } from '../../geometry/surfaces';
import { dot, norm, step, sub, unit, type Vec3 } from '../../geometry/vec3';
import { Locator } from '../../mesh/locate';
import { nodesOf, type Mesh, type Simplex } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import type { Passage, SurfacePoint } from '../classify';

function surfacesOf(primitive: Primitive): NamedSurface[] {
  if (primitive.kind === 'ball')
    return [
      { surface: { kind: 'sphere', frame: primitive.frame }, names: qualified(['side'], primitive.path) },
    ];
  if (!('profile' in primitive)) return [];
  const caps = isSheet(primitive.profile) ? [] : capsOf(primitive);
  return [...caps, ...strokesOf(primitive.profile).map((stroke) => sweptBy(primitive, stroke))];
}

/** Whether a point of one of a primitive's unbounded surfaces is on the primitive itself. */
function isOnPrimitive(primitive: Primitive, point: Vec3, normal: Vec3, tolerance: number): boolean {
  if (!isSheet(primitive) || !('profile' in primitive)) {
    return (
      primitiveContains(primitive, step(point, 3 * tolerance, normal)) !==
      primitiveContains(primitive, step(point, -3 * tolerance, normal))
    );
  }
  const [x, y, z] = unmapPoint(primitive.frame, point);
  if (primitive.kind === 'sheet') return contains(primitive.profile, [x, y, 0]);
  return primitive.kind === 'extrusion' ? z > 0 && z < 1 : Math.atan2(-y, -x) + Math.PI <= primitive.angle;
}

export class Identifier {
  private readonly entries;

  constructor(
    primitives: readonly Primitive[],
    private readonly others: readonly Surface[],
    private readonly tolerance: number,
  ) {
    this.entries = primitives.map((primitive) => ({
      primitive,
      surfaces: surfacesOf(primitive).slice(0, primitive.kind === 'sheet' ? 1 : undefined),
      locator:
        primitive.kind === 'faceted'
          ? lazy(
              () => new Locator({ points: primitive.mesh.points, bulges: new Map() }, primitive.mesh.facets),
            )
          : undefined,
    }));
  }

  /** The exact surface of these facets, if it is known, and a point on it with what passes through that. */
  identify(mesh: Mesh, facets: readonly Simplex[]): SurfacePoint & { surface?: Surface } {
    const { corners } = bestBy(facets, (facet) =>
      norm(new SimplexMap(mesh, facet.corners).normal(centroid(3))),
    )!;
    const [map, nodes] = [new SimplexMap(mesh, corners), nodesOf(mesh, corners)];
    const near = this.entries.filter(
      ({ primitive }) => gapBetween(formBounds(primitive), map.bounds) <= 2 * this.tolerance,
    );
    const candidates = [
      ...near.flatMap(({ surfaces }) => surfaces.map(({ surface }) => surface)),
      ...this.others,
    ];
    const surface = candidates.find((candidate) =>
      nodes.every((node) => liesOn(candidate, node, 2 * this.tolerance)),
    );
    let [point, normal] = [map.at([0.31, 0.33, 0.36]), unit(map.normal(centroid(3)))];
    const moveTo = (foot: Vec3, direction: Vec3): void => {
      [point, normal] = [foot, unit(step([0, 0, 0], Math.sign(dot(direction, normal)), direction))];
    };
    if (surface) {
      const exact = footOnSurface(surface, point);
      moveTo(exact.foot, exact.normal);
    }
    // A curved face of a STEP part is known only by that part's flat facets, on which it is then classified.
    if (!surface && map.curved) {
      const feet = near.flatMap(({ locator }) =>
        locator ? [{ locator: locator(), foot: locator().closest(point)! }] : [],
      );
      const nearest = bestBy(feet, ({ foot }) => -foot.distance);
      const facet = nearest?.locator.maps[nearest.foot.index];
      const isOver =
        facet &&
        Math.abs(dot(sub(point, nearest.foot.point), unit(facet.normal(centroid(3))))) >=
          0.8 * nearest.foot.distance;
      if (isOver && nearest.foot.distance < 0.1 * diagonalOf(facet.bounds))
        moveTo(
          facet.at(nearest.foot.weights.map((weight) => 0.97 * weight + 0.01)),
          facet.normal(centroid(3)),
        );
    }
    const passages = new Map<Primitive, Passage>();
    for (const { primitive, surfaces, locator } of near) {
      const foot = locator?.().closest(point, undefined, 2 * this.tolerance);
      if (foot && primitive.kind === 'faceted') {
        const { names, role } = primitive.mesh.facets[foot.index];
        passages.set(primitive, { role, names: qualified(names, primitive.path) });
      }
      const isAlong = (own: Surface): boolean =>
        liesOn(own, point, 2 * this.tolerance) &&
        Math.abs(dot(footOnSurface(own, point).normal, normal)) > 0.999;
      const passing = surfaces.filter((own) => isAlong(own.surface));
      if (passing.length && isOnPrimitive(primitive, point, normal, this.tolerance)) {
        passages.set(primitive, {
          role: isSheet(primitive) ? 'sheet' : 'wall',
          names: passing.flatMap(({ names }) => names),
        });
      }
    }
    return { point, normal, passages, surface };
  }
}

/** The surfaces of these primitives that cross the facets' own, along an edge of theirs. */
export function rimsAmong(
  primitives: readonly Primitive[],
  mesh: Mesh,
  facets: readonly Simplex[],
  own: Surface | undefined,
  tolerance: number,
): Surface[] {
  const vertices = [...new Set(facets.flatMap(({ corners }) => corners))].map(
    (corner) => mesh.points[corner],
  );
  const crosses = (surface: Surface): boolean => {
    const shared = vertices.filter((vertex) => liesOn(surface, vertex, 2 * tolerance));
    const isAlong = (vertex: Vec3): boolean =>
      own !== undefined &&
      Math.abs(dot(footOnSurface(surface, vertex).normal, footOnSurface(own, vertex).normal)) > 0.9999;
    return shared.length > 1 && !shared.every(isAlong);
  };
  // Where two flat surfaces meet, edges stay straight by themselves.
  const candidates = primitives.flatMap(surfacesOf).map(({ surface }) => surface);
  return candidates.filter((surface) => (!isFlat(surface) || (own && !isFlat(own))) && crosses(surface));
}
