/** F = (ik/4π) (d × (Ĵ × d) − d × M̂) in the direction d, where Ĵ = ∫ exp(−ik d·y) J(y), and M̂ likewise. */
import { addMultiple, complexZeros, expI, times, type ComplexVector } from '../../algebra/complex';
import { currentElement, currentOf } from '../../boundary/currents';
import { mirroredPoint, mirroredVector } from '../../geometry/mirrors';
import { dot, scale, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Mesh } from '../../mesh/mesh';
import { SimplexMap } from '../../mesh/simplex-map';
import { ascending } from '../../spaces/nedelec';
import { radiationSums } from '../waves/radiation';
import {
  added,
  along,
  combined,
  crossed,
  multiplied,
  NO_FIELD,
  packPhasors,
  phasorFrom,
  type Phasor,
} from './phasors';
import type { RegionCurrents } from './stored';

/** Dipoles that radiate as the currents do: at each point an electric one, and a magnetic one if there are any. */
function emittersOf(mesh: Mesh, order: number, { facets, electric, magnetic }: RegionCurrents) {
  const { rule, count } = currentElement(order);
  const densities = magnetic.re.length ? [electric, magnetic] : [electric];
  const points = new Float64Array(3 * rule.length * facets.length);
  const strengths = complexZeros(densities.length * points.length);
  let next = 0;
  facets.forEach((facet, panel) => {
    const map = new SimplexMap(mesh, ascending(mesh.facets[facet].corners));
    for (const { at, weight, values } of rule) {
      const tangents = map.tangents(at).map((tangent) => scale(tangent, weight));
      points.set(map.at(at), 3 * next);
      densities.forEach((density, kind) => {
        const [re, im] = combined(values, density, panel * count);
        strengths.re.set(currentOf(re, tangents), 3 * (densities.length * next + kind));
        strengths.im.set(currentOf(im, tangents), 3 * (densities.length * next + kind));
      });
      next++;
    }
  });
  return { points, strengths, kinds: densities.length };
}

export function farFieldOf(
  mesh: Mesh,
  order: number,
  background: RegionCurrents,
): (directions: readonly Vec3[]) => ComplexVector {
  const { points, strengths, kinds } = emittersOf(mesh, order, background);
  const [{ wavenumber: k, dipoles }, { ground }] = [background.incident, background];
  const radiated = (direction: Vec3, electric: Phasor, magnetic: Phasor): Phasor =>
    multiplied(crossed(direction, added(crossed(direction, electric), magnetic)), [0, -k / (4 * Math.PI)]);
  const ofCurrents = (directions: readonly Vec3[]): Phasor[] => {
    if (!points.length) return directions.map(() => NO_FIELD);
    const sums = radiationSums(points, strengths, 3 * kinds, k, directions);
    return directions.map((direction, index) =>
      radiated(
        direction,
        phasorFrom(sums, 3 * kinds * index),
        kinds > 1 ? phasorFrom(sums, 6 * index + 3) : NO_FIELD,
      ),
    );
  };
  const ofDipoles = (direction: Vec3): Phasor => {
    const moments = dipoles.map((dipole) =>
      along(dipole.direction, times(dipole.moment, expI([-k * dot(direction, dipole.at), 0]))),
    );
    return radiated(direction, moments.reduce(added, NO_FIELD), NO_FIELD);
  };
  return (directions) => {
    const far = packPhasors(
      ofCurrents(directions).map((own, index) => added(own, ofDipoles(directions[index]))),
    );
    if (!ground) return far;
    const images = ofCurrents(directions.map((direction) => mirroredVector(ground, direction))).map(
      ([re, im], index) =>
        multiplied(
          [mirroredVector(ground, re), mirroredVector(ground, im)],
          expI([-k * dot(directions[index], mirroredPoint(ground, ZERO)), 0]),
        ),
    );
    return addMultiple(far, [-1, 0], packPhasors(images));
  };
}
