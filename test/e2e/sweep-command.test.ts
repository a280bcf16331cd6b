import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { CLI } from '../support/app';
import { workspace } from '../support/command-line';
import { childrenOf } from '../support/e2e';
import { relativeError } from '../support/projects';
import { exactCharge, wires } from '../support/sweeps';

const LONG = [{ name: 'distance', from: 3, to: 6, count: 20 }];

function sweeping(project) {
  const space = workspace(project);
  return {
    ...space,
    run: (...flags) => space.outfield('run', 'ball.outfield', ...flags),
    merged: () => JSON.parse(space.read('results.json', 'ball.sweep')),
    /** Gives the run once it has solved a point. */
    async begin() {
      const child = spawn(process.execPath, [CLI, 'run', 'ball.outfield', '--threads', '1'], {
        cwd: space.folder,
        env: { ...process.env, XDG_CONFIG_HOME: space.folder },
        stdio: ['ignore', 'ignore', 'pipe'],
      });
      const ended = once(child, 'exit');
      await new Promise((solved) => child.stderr.on('data', (text) => /: solved/.test(text) && solved(text)));
      return { child, ended, workers: childrenOf(child) };
    },
  };
}

function expectExact(points) {
  for (const { parameters, outputs } of points)
    expect(relativeError(outputs.Q.value, exactCharge(parameters))).toBeLessThan(1e-3);
}

const expectGone = (pids) =>
  vi.waitFor(() => pids.forEach((pid) => expect(() => process.kill(pid, 0)).toThrow(/ESRCH/)), 10_000);

describe('outfield run with a sweep', () => {
  it('solves a grid around a point that fails, and then only what is new or stale', () => {
    const swept = [
      { name: 'distance', values: [3, 1.5, 5] },
      { name: 'voltage', values: [2] },
    ];
    const { folder, run, read, merged } = sweeping(wires(swept));
    const { status, stdout } = run();
    const { points } = merged();
    expect([status, merged().status]).toEqual([3, 'failed']);
    expect(stdout).toMatch(/Failed at distance = 1.5, voltage = 2: .* touch[^]*2 solved, 1 failed/);
    expectExact([points[0], points[2]]);
    expect(JSON.parse(read('results.json', `ball.sweep/${points[2].folder}`)).outputs).toEqual(
      points[2].outputs,
    );
    expect(read('sweep.csv', 'ball.sweep')).toContain(`\n5,2,${points[2].outputs.Q.value},`);

    const flags = ['--sweep', 'distance=3:5:step=1', '--sweep', 'voltage=2', '--json'];
    const wider = run(...flags);
    expect([wider.status, wider.stdout]).toEqual([0, read('results.json', 'ball.sweep')]);
    expect(wider.stderr).toMatch(/2 of them done before\n.*distance = 4, voltage = 2: solved\n$/);
    expect(merged().points[0]).toEqual(points[0]);

    writeFileSync(join(folder, 'ball.outfield'), JSON.stringify(wires(swept, { accuracy: 5e-4 })));
    expect(run(...flags).stderr.match(/: solved/g)).toHaveLength(3);
  });

  it('goes on after Ctrl+C and after a kill, and leaves no worker behind', async () => {
    const { run, begin, merged } = sweeping(wires(LONG));
    const interrupted = await begin();
    interrupted.child.kill('SIGINT');
    expect([(await interrupted.ended)[0], merged().status]).toEqual([130, 'pending']);
    const [first] = merged().points;
    const killed = await begin();
    killed.child.kill('SIGKILL');
    expect([...interrupted.workers, ...killed.workers]).toHaveLength(2);
    await expectGone([...interrupted.workers, ...killed.workers]);

    const { status, stderr } = run();
    expect([status, merged().points[0]]).toEqual([0, first]);
    expect(stderr.match(/: solved/g).length).toBeLessThanOrEqual(18);
    expectExact(merged().points);
  });

  it('loses only the point whose process is killed, and tries that again on the next run', async () => {
    const { run, begin, merged } = sweeping(wires(LONG));
    const { workers, ended } = await begin();
    process.kill(workers[0], 'SIGKILL');
    expect((await ended)[0]).toBe(3);
    expect(merged().points.filter(({ status }) => status !== 'solved')).toMatchObject([
      { status: 'failed', failure: expect.stringMatching(/SIGKILL/) },
    ]);
    expect(run()).toMatchObject({ status: 0, stderr: expect.stringMatching(/19 of them done before/) });
  });

  it('solves alone a point that does not fit in its share of the memory', () => {
    // The ends are refused, so no forecast keeps the points from starting side by side.
    const { run, merged } = sweeping(wires([{ name: 'distance', values: [1, 3, 1.5] }]));
    expect(run('--threads', '2', '--memory', '230MB').stderr).toMatch(/distance = 3 ran short of memory/);
    expectExact([merged().points[1]]);
  });

  it("is checked, and gives way to --no-sweep, without mixing the two runs' files", () => {
    const { folder, outfield, run, read } = sweeping(wires([{ name: 'distance', values: [3] }]));
    expect(outfield('check', 'ball.outfield', '--sweep', 'distance=3:12:3:log').stdout).toMatch(
      /Sweep: 3 points.*\n {2}distance: 3 values from 3 to 12/,
    );
    expect(run('--no-sweep', '--set', 'distance=5', '--out', 'both').status).toBe(0);
    expectExact([{ parameters: { distance: 5 }, ...JSON.parse(read('results.json', 'both')) }]);
    expect(run('--out', 'both').status).toBe(0);
    expect(readdirSync(join(folder, 'both')).toSorted()).toEqual(['points', 'results.json', 'sweep.csv']);
  });

  it.each([
    [['--set', 'distance=3'], /"distance" is swept, so it cannot also be set/],
    [['--sweep', 'distance=3:4:1'], /--sweep distance, count: must be a whole number/],
    [['--sweep', 'distance=3:4'], /FROM:TO:COUNT/],
    [['--no-sweep', '--sweep', 'distance=3,4'], /cannot be used with/],
    [['--sweep', 'voltage=1 mm,2 mm'], /voltage: has the wrong unit/],
  ])('refuses %j, and writes nothing', (flags, cause) => {
    const { folder, run } = sweeping(wires(LONG));
    const { status, stderr } = run(...flags);
    expect([status, existsSync(join(folder, 'ball.sweep'))]).toEqual([2, false]);
    expect(stderr).toMatch(cause);
  });
});
