import { bestBy, lazy } from '../algebra/collections';
import { BoxTree } from '../geometry/box-tree';
import type { Vec3 } from '../geometry/vec3';
import type { Geometry, Simplex } from './mesh';
import { SimplexMap } from './simplex-map';

export interface Location {
  /** Into the simplices that were searched. */
  index: number;
  weights: number[];
}

export interface Foot extends Location {
  point: Vec3;
  distance: number;
}

/** Finds points among curved simplices. */
export class Locator {
  readonly maps: SimplexMap[];
  readonly tree = lazy(() => new BoxTree(this.maps.map((map) => map.bounds)));

  constructor(mesh: Geometry, simplices: readonly Pick<Simplex, 'corners'>[]) {
    this.maps = simplices.map(({ corners }) => new SimplexMap(mesh, corners));
  }

  /** The closest point of the facets that count, if it is within reach. */
  closest(point: Vec3, counts: (index: number) => boolean = () => true, reach = Infinity): Foot | undefined {
    return this.tree().nearest(
      point,
      (index) => (counts(index) ? { index, ...this.maps[index].closest(point) } : undefined),
      reach,
    );
  }

  /** Of the cells that count and whose boxes are within reach, the one that holds the point most deeply. */
  cellAt(
    point: Vec3,
    counts: (index: number) => boolean,
    reach: number,
  ): (Location & { depth: number }) | undefined {
    const candidates = this.tree().near({ min: point, max: point }, reach).filter(counts);
    const located = candidates.flatMap((index) => {
      const weights = this.maps[index].invert(point);
      return weights ? [{ index, weights, depth: Math.min(...weights) }] : [];
    });
    return bestBy(located, ({ depth }) => depth);
  }
}
