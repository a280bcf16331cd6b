import fc from 'fast-check';
import { expect } from 'vitest';
import { InputError } from '../../src-core';
import {
  body,
  box,
  capacitance,
  circle,
  dielectric,
  held,
  planar,
  rectangle,
  relativeError,
  segment,
  solve,
  spatial,
  sphere,
} from './projects';

const ACCURACY = 0.01;
const pick = (...values) => fc.constantFrom(...values);

/** Shapes that stand on z = 0 (y = 0 in the plane), `size` high. */
const STANDING = {
  3: [
    (size) => box([-size, -0.5, 0], [size, 0.5, size]),
    (size) => ({ type: 'cylinder', base: [0, 0, 0], axis: [0, 0, size], radius: size / 2 }),
    (size) => sphere(size / 2, [0, 0, size / 2]),
    (size) => ({ type: 'disc', center: [0, 0, 0], normal: [0, 0, 1], radius: size / 2 }),
  ],
  2: [
    (size) => rectangle([-size, 0], [size, size]),
    (size) => circle(size / 2, [0, size / 2]),
    (size) => segment([-size, 0], [size, 0]),
  ],
};

/** A conductor on a dielectric block: at its middle, flush with its edge or over it. */
function assemblies(dimension) {
  return fc.record({
    shape: fc.nat(STANDING[dimension].length - 1),
    size: pick(0.5, 1),
    across: pick(0, 0.5, 0.8, 1),
    nudge: pick(0, 1e-12, -1e-12, 1e-9, -1e-8, 1e-7, 5e-7, -1e-6, 3e-6, 1e-5, -1e-5, 1e-4),
    degrees: fc.integer({ min: 1, max: 359 }),
    axis: pick([0, 0, 1], [1, 0, 0], [1, 2, 3], [-3, 1, 0.2]),
    shift: pick(0, 7, 1e4),
  });
}

function projectOf(dimension, { shape, size, across }, nudge, transform) {
  const isPlanar = dimension === 2;
  const block = isPlanar ? rectangle([-1, -1], [1, 0]) : box([-1, -1, -1], [1, 1, 0]);
  const standing = {
    ...STANDING[dimension][shape](size),
    transform: { translate: isPlanar ? [across + nudge, nudge] : [across + nudge, 0, nudge] },
  };
  const bodies = [dielectric('block', block, 2, { transform }), body('top', standing, { transform })];
  if (!isPlanar) return spatial(bodies, [held('top')], [capacitance], { accuracy: ACCURACY });
  return planar(
    [...bodies, body('return', circle(0.5, [0, -3]), { transform })],
    [held('top'), held('return', 0)],
    [capacitance],
    { accuracy: ACCURACY },
  );
}

/** Moved, turned and nudged, an assembly keeps its capacitance or is refused by name; refusals must stay rare. */
export async function expectStableAssemblies(dimension, parameters) {
  let refusals = 0;
  const property = fc.asyncProperty(assemblies(dimension), async (assembly) => {
    const { nudge, degrees, axis, shift } = assembly;
    const transform = {
      rotate: dimension === 2 ? { degrees } : { axis, degrees },
      translate: [shift, -shift, shift].slice(0, dimension),
    };
    const plain = (await solve(projectOf(dimension, assembly, 0))).outputs.C;
    const moved = await solve(projectOf(dimension, assembly, nudge, transform)).catch((error) => error);
    if (moved instanceof Error) {
      expect(moved).toBeInstanceOf(InputError);
      expect(moved.message).toMatch(/"top"|"block"/);
      refusals++;
    } else {
      expect(moved.status).toBe('solved');
      // The nudge δ itself changes the capacitance by δ∫σ², which at a sheet's rim grows as δ ln(1/δ).
      const change = nudge && -3 * Math.abs(nudge) * Math.log(Math.abs(nudge));
      expect(relativeError(moved.outputs.C.value, plain.value)).toBeLessThan(
        plain.errorEstimate + moved.outputs.C.errorEstimate + change,
      );
    }
  });
  await fc.assert(property, { ...parameters, endOnFailure: true });
  expect(refusals).toBeLessThanOrEqual(parameters.numRuns / 4);
}
