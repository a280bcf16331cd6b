import { describe, it } from 'vitest';
import { GMSH_CASES, PLANAR_CASES, SPATIAL_CASES } from '../support/exact-cases';
import { expectHonest } from '../support/honesty';
import { lacksGmsh } from '../support/programs';

const at = (accuracy, cases) => Object.entries(cases).filter(([, { finest = 0 }]) => finest <= accuracy);

describe('error estimates hold at finer accuracies', () => {
  it.each(at(1e-5, PLANAR_CASES))('in the plane: %s', (_, model) => expectHonest(model, 1e-5));
  it.each(at(1e-3, SPATIAL_CASES))('in space: %s', (_, model) => expectHonest(model, 1e-3));
  it.skipIf(lacksGmsh()).each(at(1e-3, GMSH_CASES))('with Gmsh: %s', (_, model) => expectHonest(model, 1e-3));
});
