/** Short ways to write acoustic projects, and to judge complex results. */
import { expect } from 'vitest';
import { solve } from './projects';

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

export function phasorError(value, exact) {
  const [found, wanted] = [value, exact].map((own) =>
    [own].flat(4).map((entry) => (typeof entry === 'number' ? { re: entry, im: 0 } : entry)),
  );
  expect(found.length).toBe(wanted.length);
  const misses = wanted.map(({ re, im }, k) => Math.hypot(found[k].re - re, found[k].im - im));
  return (
    Math.max(...misses) && Math.max(...misses) / Math.max(...wanted.map(({ re, im }) => Math.hypot(re, im)))
  );
}

/** Every output must be within its estimate, and that within the accuracy. */
export async function expectHonestWaves(project, exact, accuracy) {
  const results = await solve({ ...project, accuracy });
  const { status, outputs, warnings, solver } = results;
  if (process.env.SHOW)
    console.log(
      expect.getState().currentTestName,
      `n=${solver.unknowns} it=${solver.iterations} passes=${solver.passes} ${solver.seconds.total.toFixed(1)}s`,
      Object.entries(outputs)
        .map(
          ([name, o]) =>
            `${name} ${phasorError(o.value, exact[name]).toExponential(1)}/${o.errorEstimate?.toExponential(1)}`,
        )
        .join(' '),
    );
  expect({ status, warnings }).toEqual({ status: 'solved', warnings: [] });
  for (const [name, { value, errorEstimate }] of Object.entries(outputs)) {
    expect(errorEstimate, name).toBeLessThanOrEqual(accuracy);
    expect(phasorError(value, exact[name]), name).toBeLessThanOrEqual(errorEstimate);
  }
  return results;
}
