/** Short ways to write electromagnetic projects in 3D. */
import { times } from '../../src-core/algebra/complex';
import { asTyped } from './sound';

export const [LIGHT_SPEED, VACUUM_IMPEDANCE] = [299_792_458, 376.730313668];

const UPWARDS = { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } };

/** At wavenumbers in 1/m. */
export function light(
  k,
  bodies,
  conditions,
  outputs,
  { background = UPWARDS, groundPlane = undefined, ...more } = {},
) {
  return {
    format: 'outfield',
    version: 1,
    space: '3d',
    bodies,
    physics: { type: 'electromagnetics', background, conditions, groundPlane },
    study: { type: 'frequency', frequencies: [k].flat().map((own) => (own * LIGHT_SPEED) / (2 * Math.PI)) },
    outputs,
    ...more,
  };
}

export const metal = (...names) => ({ type: 'perfectConductor', on: names });
export const gap = (on, direction = [0, 0, 1]) => ({ type: 'voltageGap', on, direction });
export const radar = { name: 'radar', type: 'radarCrossSection' };
export const inputImpedance = { name: 'Z', type: 'inputImpedance' };

export const fieldsAt = (points, more = {}) => [
  { name: 'E', type: 'probe', field: 'electricField', points, ...more },
  { name: 'H', type: 'probe', field: 'magneticField', points, ...more },
];

/** What the outputs should read of a Mie series. */
export function mieOutputs(series, directions = [], points = []) {
  const fields = points.map(series.at);
  return {
    scattering: series.scattering,
    absorption: series.absorption,
    radar: series.radar([0, 0, -1]),
    far: directions.map((direction) => series.far(direction).map(asTyped)),
    E: fields.map(([electric]) => electric.map(asTyped)),
    H: fields.map(([, magnetic]) => magnetic.map((part) => asTyped(times(part, 1 / VACUUM_IMPEDANCE)))),
  };
}
