/** Short ways to write acoustic projects. */

export const [DENSITY, SPEED] = [1.2, 340];
export const IMPEDANCE = DENSITY * SPEED;

/** At wavenumbers in 1/m. */
export function sound(space, k, bodies, conditions, background, outputs, { physics = {}, ...more } = {}) {
  return {
    format: 'outfield',
    version: 1,
    space,
    bodies,
    physics: {
      type: 'acoustics',
      background: { density: DENSITY, soundSpeed: SPEED, ...background },
      conditions,
      ...physics,
    },
    study: { type: 'frequency', frequencies: [k].flat().map((own) => (own * SPEED) / (2 * Math.PI)) },
    outputs,
    ...more,
  };
}

export const waveAlong = (direction) => ({ planeWave: { direction } });
export const on = (type, selection, value?) => ({
  type,
  on: selection,
  ...(value !== undefined && { value }),
});
export const pressureAt = (points, more = {}) => ({
  name: 'p',
  type: 'probe',
  field: 'pressure',
  points,
  ...more,
});
export const velocityAt = (points, more = {}) => ({
  name: 'v',
  type: 'probe',
  field: 'particleVelocity',
  points,
  ...more,
});
export const farAlong = (directions) => ({ name: 'far', type: 'farField', directions });
export const scattering = { name: 'scattering', type: 'scatteringCrossSection' };
export const absorption = { name: 'absorption', type: 'absorptionCrossSection' };
export const power = { name: 'power', type: 'radiatedPower' };

/** From [re, im] under exp(−iωt) to what a user reads. */
export const asTyped = ([re, im]) => ({ re, im: -im });
