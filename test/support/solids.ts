/** Short ways to write elastic projects. */
import { expect } from 'vitest';
import { relativeError, spatial } from './projects';

export const STEEL = { youngsModulus: 200e9, poissonRatio: 0.3 };
export const shearOf = ({ youngsModulus, poissonRatio }) => youngsModulus / (2 + 2 * poissonRatio);
export const bulkOf = ({ youngsModulus, poissonRatio }) => youngsModulus / (3 - 6 * poissonRatio);

export const fixed = (on, more = {}) => ({ type: 'fixed', on, ...more });
export const roller = (on, only) => fixed(on, { only });
export const free = (on) => ({ type: 'free', on });
export const traction = (on, value) => ({ type: 'traction', on, value });
export const pressure = (on, value) => ({ type: 'pressure', on, value });

export const probe = (field, points, more = {}) => ({ name: field, type: 'probe', field, points, ...more });
export const peakOf = (field, on?) => ({ name: 'peak', type: 'maximum', field, on });
export const reaction = (on, name = 'R') => ({ name, type: 'reaction', on });

export function solid(bodies, conditions, outputs, { physics = {}, ...more } = {}) {
  return spatial(bodies, conditions, outputs, { ...more, physics: { type: 'elasticity', ...physics } });
}

export const plate = (bodies, conditions, outputs, more = {}) =>
  solid(bodies, conditions, outputs, { space: 'planar', ...more });

/** Each of these outputs is within the accuracy, and within its own estimate. */
export function expectExact(results, exact, accuracy) {
  for (const [name, value] of Object.entries(exact)) {
    const { value: found, errorEstimate } = results.outputs[name];
    const error = relativeError(found, value);
    if (process.env.OUTFIELD_FIGURES)
      console.log(
        name,
        error.toExponential(1),
        errorEstimate?.toExponential(1),
        results.solver.unknowns,
        results.solver.seconds.total.toFixed(1),
      );
    expect(error, name).toBeLessThan(accuracy);
    expect(error, `the estimate of ${name}`).toBeLessThan(Math.max(errorEstimate, 1e-9));
  }
  expect(results.status).toBe('solved');
}
