import { describe, expect, it } from 'vitest';
import { quantityFormat } from '../../src-core/project/format-number';
import { cellsAt, sweepOutputs } from '../../src-core/study/sweep-table';
import { tablesOf } from '../../src-core/study/tables';
import { body, circle, forceOn, held, planar, solve } from '../support/projects';

const cellsOf = (results, perEntry = []) =>
  tablesOf(results, new Set(perEntry))[0].rows.flatMap(({ cells }) => cells);
const vector = (value, unit = 'N') => ({
  outputs: { F: { value, unit, errorEstimate: 0.005, axes: [{ name: 'component', labels: ['x', 'y'] }] } },
});
const wires = (middle) =>
  planar(
    [body('a', circle(1, [-3, 0])), body('b', circle(1, [middle, 0])), body('c', circle(1, [3, 0]))],
    [held('a', 0), held('b'), held('c', 0)],
    [forceOn('b')],
  );

describe('what symmetry makes zero', () => {
  it('shows as zero in a vector, unless each entry is accurate on its own', () => {
    expect(cellsOf(vector([1.5, 0.004]))).toEqual(['1.500', '0.000']);
    expect(cellsOf(vector([1.5, 0.009]))).toEqual(['1.500', '0.009']);
    expect(cellsOf(vector([1.5, 0.004]), ['F'])).toEqual(['1.500', '0.00400']);
    expect(cellsOf(vector([1.5e-6, 3e-19], '1/m'))).toEqual(['1.500e-6', '0']);
  });

  it('has no more decimals than the largest entry, in powers of ten', () => {
    const { format } = quantityFormat([1.8213e-4], 'm²/s', 0.003);
    expect([1.8213e-4, 6.159e-5, 1.34e-14, 0].map(format)).toEqual(['1.821e-4', '6.16e-5', '0', '0']);
  });

  it('shows as zero where the whole output vanishes, also in a sweep', async () => {
    const results = await solve(wires(0));
    expect(results.outputs.F.naturalScale).toBeGreaterThan(0);
    expect(cellsOf(results).map(Number)).toEqual([0, 0]);
    for (const cell of cellsAt(sweepOutputs([results])[0], 0, false)) expect(cell).toMatch(/^0\.0* /);
  });

  it('is told from a force that is only small', async () => {
    const [small, larger] = [await solve(wires(1e-4)), await solve(wires(1e-2))];
    expect(larger.outputs.F.naturalScale).toBeUndefined();
    expect(small.outputs.F.naturalScale).toBeGreaterThan(0);
    expect(Number(cellsOf(small)[0])).toBeGreaterThan(0);
  });
});
