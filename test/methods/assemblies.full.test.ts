import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parseProject } from '../../src-core';
import { lacksGmsh } from '../support/programs';
import { solve } from '../support/projects';
import { expectStableAssemblies } from '../support/random-assemblies';

const example = (name) => parseProject(readFileSync(`examples/${name}.outfield`, 'utf8'));

describe.skipIf(lacksGmsh())('assemblies', () => {
  it('keep their capacitance when moved, turned and nudged', () =>
    expectStableAssemblies(3, { seed: 2, numRuns: 16 }));

  it("give the touch sensor's couplings to 1% of each, equal where it is symmetric", async () => {
    const { status, outputs } = await solve(example('touch-sensor'));
    const { value, errorEstimate } = outputs.C;
    expect(status).toBe('solved');
    expect(errorEstimate).toBeLessThan(0.01);
    expect(Math.abs(value[0][2] / value[1][2] - 1)).toBeLessThan(errorEstimate);
  });

  it("find the insulator's peak field on a smooth surface", async () => {
    const { status, outputs, warnings } = await solve(example('insulator'));
    expect([status, warnings]).toEqual(['solved', []]);
    expect(outputs['peak in air'].errorEstimate).toBeLessThan(0.01);
  });
});
