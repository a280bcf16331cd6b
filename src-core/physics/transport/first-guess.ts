/** The value at which Newton's method first takes the laws: the one at which the model, all at one value, is in balance. */
import { range, sum } from '../../algebra/collections';
import { scatteredVector } from '../../algebra/spectrum';
import { extentOf } from '../../geometry/bounds';
import { formBounds } from '../../geometry/forms';
import { add, norm, type Vec3 } from '../../geometry/vec3';
import { BACKGROUND, ringLength, SIDES, type Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { regionAt } from '../../meshing/classify';
import type { Scene } from '../../meshing/scene';
import { unlessRefused } from '../../project/errors';
import { meanCoefficient } from '../../volume/medium';
import type { Regions, Wiring } from '../scalar/problem';
import { supplyOn, valueOn } from '../scalar/surface-data';

const SAMPLES = 500;
/** The model is about 1 across, so that this is the conductance of a unit of surface to its inside. */
const CONDUCTANCE = 3;

function roughSource(scene: Scene, regions: Regions): number {
  const random = scatteredVector(3 * SAMPLES);
  return sum(
    scene.pieces.flatMap(({ region, form }) => {
      const [source, { min }, extent] = [
        regions.get(region)?.source,
        formBounds(form),
        extentOf(formBounds(form)),
      ];
      const volume = extent.slice(0, scene.dimension).reduce((product, length) => product * length);
      return range(source ? SAMPLES : 0).map((k) => {
        const along = (axis: number): number => extent[axis] * (0.5 + random[3 * k + axis]);
        const point: Vec3 = add(min, [along(0), along(1), along(2)]);
        const weight = (volume * ringLength(scene, point)) / SAMPLES;
        return weight > 0 && regionAt({ pieces: scene.pieces }, point) === region
          ? weight * source!(point)
          : 0;
      });
    }),
  );
}

/** The root that is first met from `start` in the direction in which the surplus drives the value; or `start`. */
export function rootFrom(start: number, surplus: (value: number) => number): number {
  const sign = Math.sign(surplus(start));
  let [near, reach] = [start, 1e-3 * (Math.abs(start) + 1)];
  for (; sign * surplus(start + sign * reach) > 0; reach *= 2) {
    if (reach > 1e15) return start;
    near = start + sign * reach;
  }
  let far = start + sign * reach;
  for (let round = 0; round < 12; round++) {
    const middle = (near + far) / 2;
    [near, far] = sign * surplus(middle) > 0 ? [middle, far] : [near, middle];
  }
  return near;
}

/** `further` is a source that the regions do not have. */
export function balancedValue(
  scene: Scene,
  regions: Regions,
  surfaces: Mesh,
  wiring: Wiring,
  farValue: number,
  fallback: number,
  further?: () => number,
): number {
  const middle = centroid(surfaces.dimension);
  const facets = surfaces.facets.map(({ corners, tag }) => {
    const [face, map] = [surfaces.faces[tag], new SimplexMap(surfaces, corners)];
    const data = wiring.dataOn!(face);
    const area = (norm(map.normal(middle)) * ringLength(scene, map.at(middle))) / (surfaces.dimension - 1);
    const held = data.value
      ? valueOn(map, data.value, middle)
      : regions.has(BACKGROUND) && SIDES.some((side) => face[side] === BACKGROUND)
        ? farValue
        : undefined;
    return {
      map,
      data,
      area,
      held,
      region: regions.get(data.value ? (regions.has(face.back) ? face.back : face.front) : BACKGROUND),
    };
  });
  const given = facets.flatMap(({ held }) => held ?? []);
  const mean = given.length ? sum(given) / given.length : fallback;
  if (!facets.some(({ data }) => data.law)) return mean;
  const source = roughSource(scene, regions) + (further?.() ?? 0);
  const surplus = (value: number): number =>
    facets.reduce((total, { map, data, area, held, region }) => {
      const point = map.at(middle);
      const coefficient =
        held === undefined
          ? 0
          : (region!.law?.at(point, held, 0).coefficient ??
            meanCoefficient(region!.coefficient(point), scene.dimension));
      return (
        total +
        area * (supplyOn(map, data, middle, value) + CONDUCTANCE * coefficient * ((held ?? value) - value))
      );
    }, source);
  return unlessRefused(() => rootFrom(mean, surplus)) ?? mean;
}
