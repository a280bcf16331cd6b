/** Pulses, and the exact answers in time that follow from those at each frequency. */
import { expect } from 'vitest';
import { range, sum } from '../../src-core/algebra/collections';
import { expI, times } from '../../src-core/algebra/complex';
import { relativeError, solve } from './projects';

/** A Ricker pulse in ct, whose wavenumbers peak at k. */
export function ricker(speed, k, centre) {
  const u = `(${k / 2} * (${speed} * t - ${centre}))`;
  return {
    formula: `(1 - 2 * ${u}^2) * exp(-${u}^2)`,
    at: (time) =>
      (1 - 0.5 * (k * (speed * time - centre)) ** 2) * Math.exp(-((k * (speed * time - centre)) ** 2) / 4),
    /** ∫ g exp(iκct) c dt. */
    spectrum: (κ) =>
      times(expI([κ * centre, 0]), ((4 * Math.sqrt(Math.PI) * κ ** 2) / k ** 3) * Math.exp(-((κ / k) ** 2))),
    /** By time, the real answers to it of what gives a list of phasors for each wavenumber. */
    answers(instants, phasorsAt, count = 400) {
      const spacing = (4 * k) / count;
      const terms = range(count).map((n) => {
        const κ = (n + 0.5) * spacing;
        return { κ, phasors: phasorsAt(κ).map((phasor) => times(phasor, this.spectrum(κ))) };
      });
      return instants.map((time) =>
        terms[0].phasors.map(
          (_, entry) =>
            (spacing / Math.PI) *
            sum(terms.map(({ κ, phasors }) => times(phasors[entry], expI([-κ * speed * time, 0]))[0])),
        ),
      );
    },
  };
}

export const evenly = (end, count) => range(count).map((k) => (end * (k + 1)) / count);

export const inTime = (project, end, count = 30, more = {}) => ({
  ...project,
  study: { type: 'transient', end, count, ...more },
});

/** Every output must be within its estimate, and that within the accuracy. */
export async function expectHonestPulse(project, exact, accuracy) {
  const results = await solve({ ...project, accuracy });
  const { status, outputs, warnings } = results;
  expect({ status, warnings }).toEqual({ status: 'solved', warnings: [] });
  for (const [name, { value, errorEstimate }] of Object.entries(outputs)) {
    expect(errorEstimate, name).toBeLessThanOrEqual(accuracy);
    expect(relativeError(value, exact[name]), name).toBeLessThanOrEqual(errorEstimate);
  }
  return results;
}
