import { describe, it } from 'vitest';
import { GMSH_CASES, PLANAR_CASES, SPATIAL_CASES } from '../support/exact-cases';
import { expectHonest } from '../support/honesty';
import { lacksGmsh } from '../support/programs';

describe('error estimates hold', () => {
  it.each(Object.entries(PLANAR_CASES))('in the plane: %s', (_, model) => expectHonest(model, 1e-3));
  it.each(Object.entries(SPATIAL_CASES))('in space: %s', (_, model) => expectHonest(model, 1e-2));
  it.skipIf(lacksGmsh()).each(Object.entries(GMSH_CASES))('with Gmsh: %s', (_, model) =>
    expectHonest(model, 1e-2),
  );
});
