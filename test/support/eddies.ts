/** Short ways to write models of eddy currents, in millimetres, and their exact answers, under exp(+jωt). */
import { expect } from 'vitest';
import { minus, over, plus, squareRoot, times } from '../../src-core/algebra/complex';
import { phasorError } from './honesty';
import { solve } from './projects';

export const MU0 = 4e-7 * Math.PI;
export const COPPER = { conductivity: 58e6 };

export const metal = (name, shape, material = COPPER, more = {}) => ({ name, shape, material, ...more });
export const stranded = (on, current, turns = 1, more = {}) => ({
  type: 'coil',
  on,
  current,
  turns,
  ...more,
});
export const solid = (on, current, more = {}) => ({ type: 'coil', on, current, solid: true, ...more });
export const torus = (majorRadius, minorRadius, center = [0, 0, 0], axis = [0, 0, 1]) => ({
  type: 'torus',
  center,
  axis,
  majorRadius,
  minorRadius,
});
export const output = (type, more = {}) => ({ name: type, type, ...more });
export const probeOf = (field, points, more = {}) => ({ name: field, type: 'probe', field, points, ...more });
export const during = (end, times?, more = {}) => ({ type: 'transient', end, times, ...more });

/** `study` may be a frequency. */
export function eddies(space, bodies, study, outputs, { coils = [], applied = undefined, ...more } = {}) {
  return {
    format: 'outfield',
    version: 1,
    space,
    lengthUnit: 'mm',
    bodies,
    physics: { type: 'eddyCurrents', conditions: coils, background: applied && { fluxDensity: applied } },
    study: typeof study === 'number' ? { type: 'frequency', frequencies: [study] } : study,
    outputs,
    ...more,
  };
}

/** Each output that has an exact value must be within its estimate, and that within the accuracy. */
export async function expectExact(project, exact, accuracy = 0.01) {
  const results = await solve({ ...project, accuracy });
  expect(results.status, results.warnings.join()).toBe('solved');
  for (const [name, wanted] of Object.entries(exact)) {
    const { value, errorEstimate } = results.outputs[name];
    expect(errorEstimate, name).toBeLessThanOrEqual(accuracy);
    expect(phasorError(value, wanted), name).toBeLessThanOrEqual(errorEstimate);
  }
  return results;
}

export const phasorOf = ([re, im]) => ({ re, im });

/** x I′(x)/I(x) − ν for the modified Bessel function of the order ν, by its continued fraction. */
export function besselRatio(order, x) {
  const square = times(x, x);
  let tail = [0, 0];
  for (let n = 60 + Math.ceil(2 * Math.hypot(...x)); n >= 1; n--)
    tail = over(square, plus([2 * (order + n), 0], tail));
  return tail;
}

export const argumentOf = (radius, { conductivity, permeability = 1 }, frequency) =>
  times(squareRoot([0, 2 * Math.PI * frequency * MU0 * permeability * conductivity]), radius);

/** A ball in a uniform field, in SI: its loss, and the induced field on the axis at a distance. */
export function ballInField(radius, material, frequency, field) {
  const slope = times(
    plus([2, 0], besselRatio(1.5, argumentOf(radius, material, frequency))),
    1 / (material.permeability ?? 1),
  );
  const polarisability = over(minus([2, 0], slope), plus([1, 0], slope));
  return {
    loss: (-2 * Math.PI ** 2 * frequency * radius ** 3 * field ** 2 * polarisability[1]) / MU0,
    onAxis: (distance) => phasorOf(times(polarisability, field * (radius / distance) ** 3)),
  };
}

/** The inner impedance of a round wire in Ω/m: x I₀(x)/2I₁(x) times its resistance. */
export function wireImpedance(radius, material, frequency) {
  const ratio = plus([2, 0], besselRatio(1, argumentOf(radius, material, frequency)));
  return times(ratio, 1 / (2 * Math.PI * radius ** 2 * material.conductivity));
}

/** The field on the axis that a copper ball induces after a unit step of the applied field, or with `isRamp` its integral. */
export function ballAfterStep(radius, distance, time, isRamp = false) {
  let total = 0;
  for (let k = 1; k < 400; k++) {
    const rate = (k * Math.PI) ** 2 / (MU0 * COPPER.conductivity * radius ** 2);
    total += (isRamp ? (1 - Math.exp(-rate * time)) / rate : Math.exp(-rate * time)) / (k * Math.PI) ** 2;
  }
  return time > 0 ? -6 * total * (radius / distance) ** 3 : 0;
}
