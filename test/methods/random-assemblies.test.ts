import { describe, it } from 'vitest';
import { lacksGmsh } from '../support/programs';
import { expectStableAssemblies } from '../support/random-assemblies';

describe('random assemblies, in contact and near it, keep their capacitance', () => {
  it('in the plane', () => expectStableAssemblies(2, { seed: 1, numRuns: 60 }));
  it.skipIf(lacksGmsh())('in space', () => expectStableAssemblies(3, { seed: 1, numRuns: 4 }));
});
