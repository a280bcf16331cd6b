import { remembered } from '../../algebra/collections';
import { agglomerated } from '../../mesh/agglomerate';
import type { Mesh } from '../../mesh/mesh';
import type { Interior, MethodChoice } from '../../project/method';
import type { Method } from '../physics';

export function hasPolyhedra({ interior, bodies = {} }: Method): boolean {
  return [interior, ...Object.values(bodies)].includes('polyhedral');
}

const known = new WeakMap<Mesh, WeakMap<object, Int32Array>>();

/** With `polygons` if any region has polyhedra: by cell, the one that it is part of, or −1. */
export function polyhedralLayout(
  mesh: Mesh,
  regions: ReadonlyMap<number, { method: Interior }>,
  { cellsPerPolyhedron }: MethodChoice,
): { mesh: Mesh; polygons?: Int32Array } {
  const isPolyhedral = (region: number): boolean => regions.get(region)?.method === 'polyhedral';
  if (![...regions.keys()].some(isPolyhedral)) return { mesh };
  const own = remembered(known, mesh, () => new WeakMap());
  return {
    mesh,
    polygons: remembered(own, regions, () => agglomerated(mesh, isPolyhedral, cellsPerPolyhedron)),
  };
}
