/** The fields that plane waves and dipoles have in a uniform medium with no bodies. */
import { expI, minus, over, plus, times, timesI, type Complex } from '../../algebra/complex';
import { mirroredPoint, mirroredVector } from '../../geometry/mirrors';
import { cross, dot, norm, scale, sub, ZERO, type Vec3 } from '../../geometry/vec3';
import type { Plane } from '../../project/model';
import { added, along, NO_FIELD, type Fields, type Phasor } from './phasors';
import { wavenumberIn, type Dipole, type PlaneWave } from './problem';

export interface Incident {
  /** The background's. */
  wavenumber: number;
  permittivity: Complex;
  permeability: Complex;
  /** Only in the background. */
  waves: PlaneWave[];
  dipoles: Dipole[];
}

export function withImages(incident: Incident, ground: Plane): Incident {
  const { waves, dipoles, wavenumber, permittivity, permeability } = incident;
  const own = wavenumberIn(wavenumber, permittivity, permeability);
  const imageOf = (vector: Vec3): Vec3 => scale(mirroredVector(ground, vector), -1);
  const reflected = waves.map(({ direction, polarization, amplitude }) => ({
    direction: mirroredVector(ground, direction),
    polarization: imageOf(polarization),
    amplitude: times(amplitude, expI(times(own, dot(direction, mirroredPoint(ground, ZERO))))),
  }));
  const images = dipoles.map(({ at, direction, moment }) => ({
    at: mirroredPoint(ground, at),
    direction: imageOf(direction),
    moment,
  }));
  return { ...incident, waves: [...waves, ...reflected], dipoles: [...dipoles, ...images] };
}

/** E is `induced` less the gradient of `potential`. At low frequencies a dipole's second part would drown the first. */
export function incidentAt(
  incident: Incident,
  point: Vec3,
): Fields & { induced: Phasor; potential: Complex } {
  const { wavenumber, permittivity, permeability } = incident;
  const own = wavenumberIn(wavenumber, permittivity, permeability);
  let [induced, gradient, magnetic] = [NO_FIELD, NO_FIELD, NO_FIELD];
  let potential: Complex = [0, 0];
  for (const { direction, polarization, amplitude } of incident.waves) {
    const phase = times(amplitude, expI(times(own, dot(direction, point))));
    induced = added(induced, along(polarization, phase));
    magnetic = added(magnetic, along(cross(direction, polarization), phase));
  }
  for (const { at, direction, moment } of incident.dipoles) {
    const offset = sub(point, at);
    const r = norm(offset);
    const [away, rate] = [scale(offset, 1 / r), minus(timesI(own), [1 / r, 0])];
    const green = times(times(expI(times(own, r)), moment), 1 / (4 * Math.PI * r));
    const [slope, bend] = [times(green, rate), times(green, plus(times(rate, rate), [1 / r ** 2, 0]))];
    const [radial, charging] = [scale(away, dot(away, direction)), over([0, 1 / wavenumber], permittivity)];
    induced = added(induced, along(direction, times(green, times([0, wavenumber], permeability))));
    magnetic = added(magnetic, along(cross(away, direction), slope));
    potential = minus(potential, times(times(charging, slope), dot(away, direction)));
    gradient = added(
      added(gradient, along(radial, times(charging, bend))),
      along(sub(direction, radial), times(times(charging, slope), 1 / r)),
    );
  }
  return { electric: added(induced, gradient), magnetic, induced, potential };
}
