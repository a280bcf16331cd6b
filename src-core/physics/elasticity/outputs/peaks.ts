/** Searches for the highest value of a field. That of von Mises may lie beneath a surface, as it does under a contact. */
import { bestBy } from '../../../algebra/collections';
import { AXES, step, unit, type Vec3 } from '../../../geometry/vec3';
import { climbed } from '../../../mesh/climb';
import { latticeOf } from '../../../mesh/lattice';
import { longestEdge, type Side } from '../../../mesh/mesh';
import { centroid, SimplexMap } from '../../../mesh/simplex-map';
import type { Reading, SolidField } from '../field';
import type { Element } from './neighbours';

export interface Peak {
  value: number;
  point: Vec3;
  /** Of the simplex that it lies in, if any. */
  corners: readonly number[];
  element?: Element;
}

export interface Candidate {
  corners: number[];
  element: Element;
  /** From barycentric coordinates to those that are read. */
  placeOf(at: number[]): number[];
  heightAt(at: number[]): number;
  /** Of the solution there, over the simplex's own. */
  fineness?: number;
}

const [LEADING, SEARCHED, CLIMBED] = [400, 60, 6];
/** Of the facets of boundary elements, so many are looked beneath. */
const SOUNDINGS = 150;

function sampled(candidate: Candidate, places: readonly number[][]) {
  const samples = places.map((at) => ({ candidate, at, value: candidate.heightAt(candidate.placeOf(at)) }));
  return bestBy(samples, ({ value }) => value)!;
}

/** The highest first. */
export function peaksAmong({ data: { mesh } }: SolidField, candidates: readonly Candidate[]): Peak[] {
  const byValue = <Own extends { value: number }>(list: Own[]): Own[] =>
    list.sort((a, b) => b.value - a.value);
  const rough = byValue(
    candidates.map((own) => sampled(own, latticeOf(own.corners.length, own.fineness ?? 1).points)),
  ).slice(0, LEADING);
  const finer = byValue(
    rough
      .slice(0, SEARCHED)
      .map(({ candidate }) =>
        sampled(candidate, latticeOf(candidate.corners.length, 6 * (candidate.fineness ?? 1)).points),
      ),
  );
  return byValue([
    ...finer
      .slice(0, CLIMBED)
      .map((own) =>
        climbed(own, 1 / 12 / (own.candidate.fineness ?? 1), (places) =>
          places.map((at) => own.candidate.heightAt(own.candidate.placeOf(at))),
        ),
      ),
    ...finer.slice(CLIMBED),
    ...rough.slice(SEARCHED),
  ]).map(({ candidate: { corners, element, placeOf }, at, value }) => ({
    value,
    corners,
    element,
    point: new SimplexMap(mesh, corners).at(placeOf(at)),
  }));
}

/**
 * Within regions of boundary elements, which have no cells to sample. It looks beneath the highest facets and a spread
 * of the others, and climbs from the best place where the field rises inwards.
 */
export function peakBeneath(
  field: SolidField,
  walls: readonly { facet: number; side: Side }[],
  wanted: keyof Reading,
  heightOf: (reading: Reading) => number,
): Peak | undefined {
  const [{ mesh }, middle] = [field.data, centroid(field.data.mesh.dimension)];
  const feet = walls
    .map((wall) => ({ ...wall, value: heightOf(field.onFacet(wall.facet, wall.side, middle)) }))
    .sort((a, b) => b.value - a.value);
  const stride = Math.ceil((2 * feet.length) / SOUNDINGS);
  const soundings = feet
    .filter((_, k) => 2 * k < SOUNDINGS || k % stride === 0)
    .flatMap(({ facet, side, value }) => {
      const { corners, tag } = mesh.facets[facet];
      const [map, size] = [new SimplexMap(mesh, corners), longestEdge(mesh, corners)];
      return [0.4 * size, 1.5 * size].map((depth) => ({
        point: step(map.at(middle), side === 'back' ? -depth : depth, unit(map.normal(middle))),
        region: mesh.faces[tag][side],
        above: value,
        depth,
      }));
    });
  if (!soundings.length) return undefined;
  // Close to a facet, the layers show the kinks between the facets.
  const isClear = (point: Vec3): boolean => {
    const { index, distance } = field.facets().closest(point)!;
    return distance > 0.15 * longestEdge(mesh, mesh.facets[index].corners) && Math.hypot(...point) < 3;
  };
  const measured = <Own extends { point: Vec3; region: number }>(all: Own[]) => {
    const found = field.regionsAt(all.map(({ point }) => point));
    const kept = all.filter(({ point, region }, k) => found[k] === region && isClear(point));
    const readings = field.read(
      kept.map(({ point }) => point),
      kept.map(({ region }) => region),
      wanted,
    );
    return kept.map((own, k) => ({ ...own, value: heightOf(readings[k]!) }));
  };
  let best = bestBy(
    measured(soundings).filter(({ value, above }) => value > above),
    ({ value }) => value,
  );
  if (!best || best.value < feet[0].value - 0.3 * Math.abs(feet[0].value)) return undefined;
  for (let [reach, moves] = [best.depth, 0]; reach > 1e-3 * best.depth && moves < 80; moves++) {
    const from: NonNullable<typeof best> = best;
    const around = AXES.slice(0, mesh.dimension).flatMap((axis) =>
      [reach, -reach].map((move) => ({ ...from, point: step(from.point, move, axis) })),
    );
    best = bestBy([from, ...measured(around)], ({ value }) => value)!;
    reach *= best === from ? 0.5 : 1.3;
  }
  return { value: best.value, point: best.point, corners: [] };
}
