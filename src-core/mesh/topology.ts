import { append, groupBy, Partition } from '../algebra/collections';
import { edgeKey, sidesOf, type Simplex } from './mesh';

/** A ridge is where facets meet: an edge in space, a vertex in the plane. */
export function ridgeKey(corners: readonly number[]): number {
  return edgeKey(corners[0], corners.at(-1)!);
}

/** The facets, by index, around each ridge. */
export function facetsByRidge(facets: readonly Pick<Simplex, 'corners'>[]): Map<number, number[]> {
  const around = new Map<number, number[]>();
  facets.forEach(({ corners }, index) =>
    sidesOf(corners).forEach((ridge) => append(around, ridgeKey(ridge), index)),
  );
  return around;
}

/** The simplices, by index, in sets that hang together by their corners. */
export function connectedParts(
  simplices: readonly Pick<Simplex, 'corners'>[],
  pointCount: number,
): number[][] {
  const partition = new Partition(pointCount);
  for (const { corners } of simplices) partition.join(corners);
  return [...groupBy(simplices.keys(), (index) => partition.find(simplices[index].corners[0])).values()];
}
