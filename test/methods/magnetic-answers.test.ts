import { describe, it } from 'vitest';
import { IN_FULL } from '../support/experiments';
import { expectHonest } from '../support/honesty';
import {
  AXISYMMETRIC_CASES,
  DRAWN_MAGNETIC_CASES,
  DRAWN_THERMAL_CASES,
  GMSH_MAGNETIC_CASES,
  SPATIAL_MAGNETIC_CASES,
  SPATIAL_THERMAL_CASES,
} from '../support/magnetic-cases';
import { lacksGmsh } from '../support/programs';

const expectHonestAt = (accuracy, model) => expectHonest(model, Math.max(accuracy, model.finest ?? 0));

describe.each(
  IN_FULL
    ? [
        [1e-3, 1e-2],
        [1e-5, 1e-3],
      ]
    : [[1e-3, 1e-2]],
)('error estimates hold at %f, and in 3D at %f', (drawn, spatial) => {
  it.each(Object.entries(AXISYMMETRIC_CASES))('round an axis: %s', (_, model) => expectHonestAt(drawn, model));
  it.each(Object.entries({ ...DRAWN_MAGNETIC_CASES, ...DRAWN_THERMAL_CASES }))(
    'in two dimensions: %s',
    atMost(drawn),
  );
  it.each(
    Object.entries({ ...SPATIAL_MAGNETIC_CASES, ...SPATIAL_THERMAL_CASES }).filter(
      ([, { isSlow }]) => IN_FULL || !isSlow,
    ),
  )('in 3D: %s', (_, model) => expectHonestAt(spatial, model));
  it.skipIf(lacksGmsh()).each(Object.entries(GMSH_MAGNETIC_CASES))('with Gmsh: %s', (_, model) => expectHonestAt(spatial, model));
});
