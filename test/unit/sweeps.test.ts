import { describe, expect, it } from 'vitest';
import { planSweep, validateProject } from '../../src-core';
import { evaluatorOf } from '../../src-core/project/resolve/model';
import { mergeSweep } from '../../src-core/study/sweep';
import { sweepCsv } from '../../src-core/study/sweep-table';
import { laneCount, schedule } from '../../src-main/sweep/schedule';
import { renameParameter, setValue } from '../../src-renderer/document/operations/setup';
import { wires } from '../support/sweeps';

const parameters = { distance: 4, voltage: 1, width: '500 um', half: 'distance / 2', idle: 1 };
const projectOf = (swept) => validateProject(wires(swept, { parameters }));
const distance = (keys) => [{ name: 'distance', ...keys }];

describe('the points of a sweep', () => {
  it.each([
    [{ from: 3, to: 5, count: 5 }, '', [3, 3.5, 4, 4.5, 5]],
    [{ from: 0.1, to: 0.3, step: 0.1 }, '', [0.1, 0.2, 0.3]],
    [{ from: 0.3, to: -0.15, step: -0.1 }, '', [0.3, 0.2, 0.1, 0, -0.1]],
    [{ from: 1, to: 1000, count: '2 + 2', scale: 'logarithmic' }, '', [1, 10, 100, 1000]],
    [{ from: '2500 um', to: 3, step: '0.025 cm' }, 'um', [2500, 2750, 3000]],
    [{ values: ['8 * width', 3, 'max(5, 6)'] }, 'mm', [4, 3, 6]],
  ])('of %j', (keys, unit, values) => {
    expect(planSweep(projectOf(distance(keys))).parameters).toMatchObject([{ unit, values }]);
  });

  it('keep their unit, and read a bare number beside it as SI', () => {
    const project = projectOf([{ name: 'voltage', values: ['2 kV / (4 mm)', 3000] }]);
    const fields = planSweep(project).points.map(({ overrides }) =>
      evaluatorOf(project, overrides).number('voltage', '', 'electricField'),
    );
    expect(fields).toEqual([expect.closeTo(5e5, 6), expect.closeTo(3000, 6)]);
  });

  it('make a grid in which the last parameter varies fastest, and follow what is set', () => {
    const swept = [...distance({ values: [3, '4 * idle'] }), { name: 'voltage', values: [1, 2] }];
    const { points } = planSweep(projectOf(swept), { idle: 2 });
    expect(points.map((point) => Object.values(point.parameters).join())).toEqual([
      '3,1',
      '3,2',
      '8,1',
      '8,2',
    ]);
  });

  it.each([
    [[{ name: 'distanse', values: [1] }], /\[0\]\.name: there is no parameter.*Did you mean "distance"/],
    [[{ name: 'idle', values: [1] }], /nothing in the model uses "idle"/],
    [[...distance({ values: [1] }), ...distance({ values: [2] })], /\[1\]\.name: .* swept twice/],
    [[], /sweep.parameters: must not be empty/],
    [distance({}), /either "values", or "from" and "to"/],
    [distance({ values: [] }), /values: needs at least one/],
    [distance({ values: [3, '3000 um'] }), /values: has the value 3000 twice/],
    [distance({ values: ['1 mm', '1 V'] }), /values\[1\]: its unit is of another kind/],
    [distance({ values: [3, 'half'] }), /values\[1\]: cannot use "half", which changes/],
    [distance({ values: ['3 +'] }), /values\[0\]: cannot use "3 \+"/],
    [distance({ values: [3], scale: 'linear' }), /scale: belongs to a range/],
    [distance({ from: 3, to: 3, count: 2 }), /to: the range is empty/],
    [distance({ from: 3, to: 4, count: 2, step: 1 }), /either "count" or "step"/],
    [distance({ from: 3, to: 4, count: 2.5 }), /count: must be a whole number/],
    [distance({ from: 3, to: 4, step: 0 }), /step: must be positive/],
    [distance({ from: 3, to: 4, step: 2 }), /step: is longer than the range/],
    [distance({ from: 3, to: 4, step: 1e-12 }), /step: gives more than the limit/],
    [distance({ from: 3, to: 4, step: 1, scale: 'logarithmic' }), /step: a logarithmic range takes/],
    [distance({ from: 0, to: 4, count: 3, scale: 'logarithmic' }), /scale: .* cannot reach zero/],
    [['distance', 'voltage'].map((name) => ({ name, from: 3, to: 4, count: 101 })), /grid has 10,201 points/],
  ])('are refused for %j', (swept, cause) => {
    expect(() => planSweep(projectOf(swept))).toThrow(cause);
  });
});

it('follows a parameter to its new name, and drops one that is deleted', () => {
  const project = projectOf([...distance({ values: ['8 * width'] }), { name: 'voltage', values: [1] }]);
  renameParameter(project, 'distance', 'gap');
  renameParameter(project, 'width', 'w');
  setValue(project, ['parameters', 'voltage'], undefined);
  expect(project.sweep).toEqual({ parameters: [{ name: 'gap', values: ['8 * w'] }] });
  setValue(project, ['parameters', 'gap'], undefined);
  expect(project).not.toHaveProperty('sweep');
});

it('tabulates a probe that moves in one column, and keeps text from running in a spreadsheet', () => {
  const solvedAt = (x, value) => ({
    parameters: { distance: x },
    status: 'solved',
    outputs: {
      '=u': {
        value,
        unit: 'V',
        errorEstimate: 0.5,
        axes: [{ name: 'point', labels: ['(0, 0)', `(${x}, 0)`] }],
      },
    },
  });
  const failed = { parameters: { distance: 5 }, status: 'failed', failure: '@no' };
  const merged = mergeSweep(planSweep(projectOf(distance({ values: [3, 4, 5] }))), [
    solvedAt(3, [1, -2]),
    solvedAt(4, [3, 4]),
    failed,
  ]);
  expect(merged.status).toBe('failed');
  expect(sweepCsv(merged).trim().split('\r\n')).toEqual([
    `distance,"'=u[(0, 0)] (V)","'=u[point 2] (V)","'=u errorEstimate",status,message`,
    '3,1,-2,0.5,solved,',
    '4,3,4,0.5,solved,',
    `5,,,,failed,"'@no"`,
  ]);
});

describe('points side by side', () => {
  it('are as many as cores and memory allow', () => {
    const counts = [1e6, 1e9, 1e10].map((bytes) => laneCount({ threads: 8, memoryLimitBytes: 6e9 }, bytes));
    expect(counts).toEqual([8, 3, 1]);
  });

  it('never take more than there is, and one that needs more than its share is solved alone', async () => {
    const [whole, taken, solved] = [
      { threads: 6, memoryLimitBytes: 12 },
      { threads: 0, memory: 0 },
      new Map(),
    ];
    let mostThreads = 0;
    await schedule(
      [1, 10, 1, 1, 2, 2, 2, 2].map((needs) => ({ needs })),
      whole,
      4,
      (share) => {
        taken.threads += share.threads;
        taken.memory += share.memoryLimitBytes;
        mostThreads = Math.max(mostThreads, taken.threads);
        expect(taken.memory).toBeLessThanOrEqual(12);
        return {
          async solve(point) {
            await new Promise((resolve) => setTimeout(resolve, 1));
            if (point.needs > share.memoryLimitBytes) return 'needs more memory';
            solved.set(point, share);
            return 'done';
          },
          close() {
            taken.threads -= share.threads;
            taken.memory -= share.memoryLimitBytes;
          },
        };
      },
    );
    expect([solved.size, mostThreads]).toEqual([8, 6]);
    expect([...solved].at(-1)).toEqual([{ needs: 10 }, whole]);
  });
});
