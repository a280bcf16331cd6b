import { describe, it } from 'vitest';
import { lacksGmsh } from '../support/programs';
import { expectStableAssemblies } from '../support/random-assemblies';

describe.skipIf(lacksGmsh())('assemblies', () => {
  it('keep their capacitance when moved, turned and nudged', () =>
    expectStableAssemblies(3, { seed: 2, numRuns: 16 }));
});
