/** Short ways to write projects in the line space, and to hold their results against exact answers. */
import { expect } from 'vitest';
import { runStudy } from '../../src-core';

export const layer = (name, min, max, material, more = {}) => ({
  name,
  shape: { type: 'interval', min, max },
  material,
  ...more,
});

export const line = (type, bodies, conditions, outputs, { physics = {}, ...more } = {}) => ({
  format: 'outfield',
  version: 1,
  space: 'line',
  bodies,
  physics: { type, conditions, ...physics },
  accuracy: 1e-8,
  outputs,
  ...more,
});

export const probe = (name, field, places, more = {}) => ({
  name,
  type: 'probe',
  field,
  points: places.map((x) => [x]),
  ...more,
});

export const peak = (name, field, on?) => ({ name, type: 'maximum', field, on });

/** Each output is within `tolerance` of its exact value, and within its own estimate. */
export async function expectExact(project, exact, tolerance = 1e-10, options = {}) {
  const { results } = await runStudy(project, options);
  expect(results.warnings).toEqual([]);
  expect(results.status).toBe('solved');
  for (const [name, given] of Object.entries(exact)) {
    const { value, errorEstimate } = results.outputs[name];
    const [found, wanted] = [value, given].map((own) => [own].flat(3));
    expect(found).toHaveLength(wanted.length);
    const size = Math.max(...wanted.map(Math.abs));
    const error = Math.max(...found.map((own, k) => Math.abs(own - wanted[k]))) / size;
    if (process.env.OUTFIELD_FIGURES)
      process.stderr.write(
        `${expect.getState().currentTestName.slice(-70)} ${name}: ${error.toExponential(0)} ±${errorEstimate.toExponential(0)}, ${results.solver.unknowns} unknowns, ${results.solver.seconds.total.toFixed(2)} s\n`,
      );
    expect(error, name).toBeLessThan(tolerance);
    // The exact answers are rounded too.
    expect(error, `the estimate of ${name}`).toBeLessThan(errorEstimate + 4e-15);
  }
  return results;
}
