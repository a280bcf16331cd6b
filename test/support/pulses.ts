/** A small transient model, for tests of what carries its frames. */

/** A coil over a plate, round an axis, solved once on a coarse mesh. */
export function pulsed(study = {}, current: unknown = 'peak * sin(2*pi*1000*t)', more = {}) {
  return {
    format: 'outfield',
    version: 1,
    space: 'axisymmetric',
    lengthUnit: 'mm',
    parameters: { peak: 100, turns: 10 },
    bodies: [
      {
        name: 'plate',
        shape: { type: 'rectangle', min: [0, -2], max: [20, 0] },
        material: { conductivity: 58e6 },
      },
      { name: 'coil', shape: { type: 'rectangle', min: [5, 2], max: [10, 6] } },
    ],
    physics: { type: 'eddyCurrents', conditions: [{ type: 'coil', on: 'coil', turns: 'turns', current }] },
    study: { type: 'transient', end: 1e-3, count: 4, step: 5e-5, ...study },
    mesh: { size: 4 },
    outputs: [
      { name: 'loss', type: 'loss', on: 'plate' },
      { name: 'B', type: 'probe', field: 'fluxDensity', points: [[0, 1]] },
    ],
    ...more,
  };
}

/** With so many steps that it can be stopped on its way. */
export const longPulse = (current?: unknown) => pulsed({ count: 100, step: 5e-7 }, current);

export const RAMP = 't (ms),I (kA)\n0,0\n1,0.1\n';
