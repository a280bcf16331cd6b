import { describe, expect, it } from 'vitest';
import { range } from '../../src-core/algebra/collections';
import { isFieldStored, MOST_FRAMES } from '../../src-core/study/frequency-study';
import { resourcesFor, solverShareOf } from '../../src-main/cluster/resources';
import { causeInLog, objectionTo, secondsOf } from '../../src-main/cluster/slurm';

describe('cluster jobs', () => {
  it("read each of Slurm's forms of a time", () => {
    const forms = ['90', '1:30', '2:00:05', '1-2', '1-2:03', '1-2:03:04', 'infinite', '1:2:3:4', ''];
    expect(forms.map(secondsOf)).toEqual([
      5400,
      90,
      7205,
      93_600,
      93_780,
      93_784,
      undefined,
      undefined,
      undefined,
    ]);
  });

  it('pass on the options of sbatch, but not their own, however they are shortened', () => {
    expect(['qos', 'time-min', 'mem-bind', 'exclusive', 'wait-all-nodes'].filter(objectionTo)).toEqual([]);
    const own = ['array', 'arr', 'out', 'mem', 'cpus', 'wrap', '-p', 'qos x', ''];
    expect(own.filter(objectionTo)).toEqual(own);
  });

  it.each([
    ['slurmstepd: error: Detected 1 oom-kill event(s) in StepId=4.batch.', 'out-of-memory'],
    ['[2025-06-01T10:00:00.001] error: Detected 1 oom_kill event in StepId=4.batch.', 'out-of-memory'],
    [
      'slurmstepd-n1: error: *** JOB 4 ON n1 CANCELLED AT 2025-06-01T10:00:00 DUE TO TIME LIMIT ***',
      'out-of-time',
    ],
    ['slurmstepd: error: *** JOB 4 ON n1 CANCELLED AT 2025-06-01T10:00:00 DUE TO PREEMPTION ***', 'killed'],
    ['Ended a = 1: "slurmstepd: error: DUE TO TIME LIMIT" is no body', undefined],
  ])('find the cause in %s', (line, cause) => expect(causeInLog(`solving\n${line}\n`)).toBe(cause));

  it('ask for room to refine, but for no more than the partition has', () => {
    const forecast = { memoryBytes: 5e9, seconds: 100, refines: true };
    const free = { memoryBytes: Infinity, seconds: Infinity, threads: Infinity };
    const [refined, fixed] = [true, false].map((refines) => resourcesFor({ ...forecast, refines }, free));
    expect(solverShareOf(fixed)).toBeGreaterThan(forecast.memoryBytes);
    expect(solverShareOf(refined)).toBeGreaterThan(3 * forecast.memoryBytes);
    expect(refined.seconds).toBeGreaterThan(fixed.seconds);
    const limits = { memoryBytes: 8e9, seconds: 600, threads: 2 };
    expect(resourcesFor(forecast, limits)).toEqual(limits);
  });

  it('tell from its place alone whether a frequency keeps its field', () => {
    for (const count of [...range(300).slice(1), 9999]) {
      const kept = range(count).filter((index) => isFieldStored(index, count));
      expect([kept.length, kept[0], kept.at(-1)]).toEqual([Math.min(count, MOST_FRAMES), 0, count - 1]);
    }
  });
});
