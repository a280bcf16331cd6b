import { Partition } from '../../algebra/collections';
import { SIDES, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { meanCoefficient } from '../../volume/medium';
import { isFixed, type Regions, type ScalarProblem, type Wiring } from './problem';

/**
 * Those of some regions in which, taken alone, the solution is free to shift: no given value and no reaction holds
 * them or the members that they touch, and neither does a neighbour of the kind that `isHeldBy` names.
 */
export function adriftRegions(
  { faces }: Mesh,
  regions: Regions,
  wiring: Wiring,
  isMember: (region: number) => boolean,
  isHeldBy: (region: number) => boolean = () => false,
): Set<number> {
  const members = [...regions.keys()].filter(isMember);
  const [linked, held] = [new Partition(members.length + 1), members.length];
  members.forEach((region, k) => regions.get(region)!.reaction && linked.join([held, k]));
  for (const face of faces) {
    const sides = SIDES.map((side) => face[side]).filter((region) => regions.has(region));
    const isHeld = isFixed(wiring, face) || !!wiring.dataOn?.(face).law || sides.some(isHeldBy);
    linked.join([
      ...sides.filter(isMember).map((region) => members.indexOf(region)),
      ...(isHeld ? [held] : []),
    ]);
  }
  return new Set(members.filter((_, k) => linked.find(k) !== linked.find(held)));
}

/** One coefficient for each region, from one of its cells if it varies. */
export function typicalCoefficients(
  { regions }: Pick<ScalarProblem, 'regions'>,
  mesh: Mesh,
): Map<number, number> {
  return new Map(
    [...regions].map(([region, { constant, coefficient }]) => {
      if (constant !== undefined) return [region, constant];
      const { corners } = mesh.cells.find(({ tag }) => tag === region)!;
      return [
        region,
        meanCoefficient(
          coefficient(new SimplexMap(mesh, corners).at(centroid(corners.length))),
          mesh.dimension,
        ),
      ];
    }),
  );
}
