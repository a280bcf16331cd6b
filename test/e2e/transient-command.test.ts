import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CLI } from '../support/app';
import { vtuArray, workspace } from '../support/command-line';
import { IN_FULL } from '../support/experiments';
import { scratchFolder } from '../support/meshes';
import { lacksChromium } from '../support/programs';
import { longPulse, pulsed, RAMP } from '../support/pulses';

const RUN = ['run', 'ball.outfield', '--frames', '0'];

/** Runs until it reports a step in time, and is then killed. Gives its log. */
async function killed(cwd, cli = CLI) {
  const child = spawn(process.execPath, [cli, ...RUN], { cwd });
  let log = '';
  child.stderr.on('data', (text) => /solving, t = /.test((log += text)) && child.kill('SIGKILL'));
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
  return log;
}

const outputsIn = (read, folder?) => JSON.parse(read('results.json', folder)).outputs;

describe('a transient study on the command line', () => {
  it('writes frames, a series and tables, prints a short one, and removes what is stale', () => {
    const { folder, outfield, read } = workspace(pulsed({ count: 50 }));
    const listed = (...path) => readdirSync(join(folder, 'ball.results', ...path));
    const { status, stdout } = outfield('run', 'ball.outfield', '--frames', '2');
    expect(status).toBe(0);
    expect(stdout).toMatch(/1[01] of 50 times, with that of the peak/);
    expect(stdout.split('\n').length).toBeLessThan(35);
    expect(read('loss.csv')).toMatch(/^time \(s\),loss,.*\n0.00002,/s);
    const instants = [...read('volume.pvd').matchAll(/timestep="(.*?)".*file="(.*?)"/g)];
    expect(instants.map(([, time]) => Number(time))).toEqual([5e-4, 1e-3]);
    const [middle, last, alone] = [...instants.map(([, , file]) => file), 'volume.vtu'].map((file) =>
      vtuArray(read(file), 'currentDensity'),
    );
    expect(last).toEqual(alone);
    expect(middle).not.toEqual(last);
    expect(listed('series')).toHaveLength(6);
    expect(read('solution.bin')).not.toContain(folder);

    outfield(...RUN);
    expect(listed().filter((name) => !/\.(vtu|csv)$/.test(name))).toEqual([
      'frames.bin',
      'results.json',
      'solution.bin',
      'source.json',
    ]);
    writeFileSync(
      join(folder, 'ball.outfield'),
      JSON.stringify(pulsed({}, 1, { study: { type: 'frequency', frequencies: [50] } })),
    );
    expect(outfield(...RUN)).toMatchObject({ status: 2, stderr: expect.stringContaining('not transient') });
    expect(outfield('run', 'ball.outfield').status).toBe(0);
    expect(listed()).not.toContain('frames.bin');
  });

  it('leaves no folder behind when it is refused', () => {
    const { folder, outfield } = workspace(pulsed({}, { csv: 'gone.csv' }));
    expect(outfield(...RUN, '--out', 'deep/er').status).toBe(2);
    expect(readdirSync(folder)).toEqual(['ball.outfield']);
  });

  it('goes on after SIGKILL to the identical result, also in two runs at once', async () => {
    const { folder, outfield, read } = workspace(longPulse());
    expect(outfield(...RUN, '--out', 'whole').stderr).not.toContain('checkpoint');
    await killed(folder);
    const logs = await Promise.all(
      [0, 1].map(async () => {
        const child = spawn(process.execPath, [CLI, ...RUN], { cwd: folder });
        const [log, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'exit')]);
        expect(status).toBe(0);
        return log.join('');
      }),
    );
    expect(logs.join()).toMatch(/Going on from the checkpoint at t = /);
    expect(outputsIn(read)).toEqual(outputsIn(read, 'whole'));
    expect(read('frames.bin') === read('frames.bin', 'whole')).toBe(true);
    expect(existsSync(join(folder, 'ball.results', 'unfinished'))).toBe(false);
  });

  it('does not go on from the run of another build', async () => {
    const [{ folder }, other] = [workspace(longPulse()), scratchFolder()];
    for (const name of ['cli.js', 'worker.js']) cpSync(join(dirname(CLI), name), join(other, 'dist', name));
    cpSync('package.json', join(other, 'package.json'));
    symlinkSync(join(dirname(CLI), 'native'), join(other, 'dist', 'native'));
    writeFileSync(join(other, 'dist', 'program.stamp'), 'another');
    await killed(folder, join(other, 'dist', 'cli.js'));
    expect(await killed(folder)).not.toContain('checkpoint');
    expect(await killed(folder, join(other, 'dist', 'cli.js'))).toContain('checkpoint');
  });

  it('sweeps points side by side, and solves them again when their waveform changes', () => {
    const { folder, outfield, read } = workspace(pulsed({}, { csv: 'ramp.csv' }));
    const losses = (text) => {
      writeFileSync(join(folder, 'ramp.csv'), text);
      const { points } = JSON.parse(
        outfield('run', 'ball.outfield', '--sweep', 'turns=10,20', '--threads', '2', '--json').stdout,
      );
      return points.map(({ outputs }) => outputs.loss.value[3]);
    };
    const [[first, second], [doubled]] = [losses(RAMP), losses(RAMP.replace('0.1', '0.2'))];
    for (const loss of [second, doubled]) expect(loss / first).toBeCloseTo(4, 6);
    expect(read('sweep.csv', 'ball.sweep')).toContain('loss[250 µs] (W)');
    expect(readdirSync(join(folder, 'ball.sweep', 'points', 'turns=20'))).toEqual([
      'B.csv',
      'frames.bin',
      'loss.csv',
      'point.json',
      'results.json',
      'solution.bin',
      'source.json',
    ]);
  });

  it.runIf(IN_FULL && !lacksChromium())('renders from stored frames, and solves again without them', () => {
    const { folder, outfield } = workspace(pulsed());
    const render = () => {
      const { status, stderr } = spawnSync(
        process.execPath,
        [CLI, 'render', 'ball.outfield', '--out', 'a.png', '--width', '200'],
        { cwd: folder, encoding: 'utf8', env: { ...process.env, XDG_CACHE_HOME: folder } },
      );
      expect(status, stderr).toBe(0);
      return { hasSolved: stderr.includes('solving'), png: readFileSync(join(folder, 'a.png')) };
    };
    outfield(...RUN);
    const stored = render();
    rmSync(join(folder, 'ball.results', 'frames.bin'));
    expect([stored.hasSolved, render()]).toEqual([false, { hasSolved: true, png: stored.png }]);
    expect(readdirSync(join(folder, 'outfield', 'unfinished'))).toEqual([]);
  });
});
