import { expect } from 'vitest';
import { relativeError, solve } from './projects';

/** Every output must be within its estimate, and that within the accuracy. */
export async function expectHonest({ project, exact }, accuracy) {
  const results = await solve({ ...project, accuracy });
  const { status, outputs, warnings } = results;
  expect({ status, warnings }).toEqual({ status: 'solved', warnings: [] });
  for (const [name, { value, errorEstimate }] of Object.entries(outputs)) {
    // An output far below its natural scale is measured against a thousandth of that.
    const largest = Math.max(...[exact[name]].flat(2).map(Math.abs));
    const error = (relativeError(value, exact[name]) * largest) / Math.max(largest, exact.floor?.[name] ?? 0);
    expect(errorEstimate, name).toBeLessThanOrEqual(accuracy);
    expect(error, name).toBeLessThanOrEqual(errorEstimate);
  }
  return results;
}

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

/** The same for phasors. */
export async function expectHonestWaves(project, exact, accuracy) {
  const results = await solve({ ...project, accuracy });
  const { status, outputs, warnings } = results;
  expect({ status, warnings }).toEqual({ status: 'solved', warnings: [] });
  for (const [name, { value, errorEstimate }] of Object.entries(outputs)) {
    expect(errorEstimate, name).toBeLessThanOrEqual(accuracy);
    expect(phasorError(value, exact[name]), name).toBeLessThanOrEqual(errorEstimate);
  }
  return results;
}
