import { bestBy, smallest } from '../algebra/collections';
import { distance, type Vec3 } from '../geometry/vec3';
import { Locator } from './locate';
import type { Geometry, Simplex } from './mesh';

/**
 * Tells which of several groups of facets is nearest. From inside a closed surface, many facets are about equally
 * near and the closest takes long to find; so it is sought only where a rough distance leaves a doubt.
 */
export class NearestGroup<Name> {
  private readonly groups: { name: Name; locator: Locator }[];

  constructor(mesh: Geometry, groups: ReadonlyMap<Name, Simplex[]>) {
    this.groups = [...groups].map(([name, facets]) => ({ name, locator: new Locator(mesh, facets) }));
  }

  to(point: Vec3): Name | undefined {
    if (this.groups.length < 2) return this.groups[0]?.name;
    const guess = bestBy(this.groups, ({ locator }) => -locator.tree().gapTo(point))!;
    const { maps, tree } = guess.locator;
    const reach = distance(point, maps[tree().roughlyNearest(point)].corners[0]);
    const gapOf = ({ locator }: typeof guess): number =>
      locator.closest(point, undefined, 1.001 * reach + 1e-12)?.distance ?? Infinity;
    const rivals = this.groups.map((group) => (group === guess ? Infinity : gapOf(group)));
    const least = smallest(rivals);
    return least < Infinity && least < gapOf(guess) ? this.groups[rivals.indexOf(least)].name : guess.name;
  }
}
