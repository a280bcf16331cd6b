import { append, smallest } from '../algebra/collections';
import { AXES, dot, norm, perpendiculars, step, unit, ZERO, type Vec3 } from '../geometry/vec3';
import { edgesOf, type Geometry, type Mesh, type Simplex } from './mesh';
import { centroid, SimplexMap } from './simplex-map';
import { soundness } from './validity';

const SOUND_ENOUGH = 0.15;
const ROUNDS = 12;

/** A search along `directionsAt` for the bulges of free edges that make the worst simplex around each the best. */
function relax(
  mesh: Geometry & Pick<Mesh, 'bulges'>,
  simplices: readonly Simplex[],
  directionsAt: (key: number, around: Simplex[]) => Vec3[],
): void {
  let poor = simplices.filter(({ corners }) => soundness(mesh, corners) < SOUND_ENOUGH);
  if (!poor.length) return;
  const around = new Map<number, Simplex[]>();
  for (const simplex of simplices) for (const key of edgesOf(simplex.corners)) append(around, key, simplex);
  for (let round = 0; round < ROUNDS && poor.length; round++) {
    const touched = new Set<Simplex>();
    for (const keys of poor.map(({ corners }) => edgesOf(corners))) {
      const reach =
        Math.max(...keys.map((key) => norm(mesh.bulges.get(key) ?? ZERO))) * 0.5 ** (1 + (round % 3));
      for (const key of keys) {
        const neighbours = around.get(key)!;
        const worst = (): number => smallest(neighbours.map(({ corners }) => soundness(mesh, corners)));
        for (const direction of directionsAt(key, neighbours)) {
          for (const move of [reach, -reach]) {
            const [before, score] = [mesh.bulges.get(key), worst()];
            mesh.bulges.set(key, step(before ?? ZERO, move, direction));
            if (worst() > score) continue;
            if (before) mesh.bulges.set(key, before);
            else mesh.bulges.delete(key);
          }
        }
        for (const neighbour of neighbours) touched.add(neighbour);
      }
    }
    poor = [...touched].filter(({ corners }) => soundness(mesh, corners) < SOUND_ENOUGH);
  }
}

/**
 * Where a curved edge bulges too far into a thin simplex, bends the edges near it out of the way, in place.
 * Only edges inside a region or within a face move, the latter along that face, so the shape stays.
 */
export function unfold(mesh: Pick<Mesh, 'points' | 'bulges' | 'facets' | 'cells'>): void {
  if (!mesh.bulges.size) return;
  relax(mesh, mesh.facets, (_key, [first, second, third]) => {
    if (first.corners.length < 3 || first.tag !== second?.tag || third) return [];
    const [own, other] = [first, second].map(
      ({ corners }) => new SimplexMap({ points: mesh.points, bulges: new Map() }, corners),
    );
    const isFlat = Math.abs(dot(unit(own.normal(centroid(3))), unit(other.normal(centroid(3))))) > 1 - 1e-9;
    return isFlat ? perpendiculars(own.normal(centroid(3))) : [];
  });
  const fixed = new Set(mesh.facets.flatMap(({ corners }) => edgesOf(corners)));
  relax(mesh, mesh.cells, (key, [{ corners }]) => (fixed.has(key) ? [] : AXES.slice(0, corners.length - 1)));
}
