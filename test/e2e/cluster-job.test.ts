import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Job } from '../../src-main/cluster/job';
import { SCRIPT } from '../../src-main/cluster/script';
import { runTask } from '../../src-main/cluster/task';
import { claim } from '../../src-main/cluster/submissions';
import { version } from '../../src-main/install';
import { IN_FULL } from '../support/experiments';
import { AWKWARD, expectSameFiles, filesUnder, jobSpace, solveTasks, statesOf } from '../support/jobs';
import { asciiStl, boxTriangles } from '../support/meshes';
import { body, chargeOn, held, relativeError, spatial } from '../support/projects';
import { pulsed, RAMP } from '../support/pulses';
import { wires } from '../support/sweeps';

const MAKE = ['run', 'a.outfield', '--slurm', '--no-submit'];
const swept = (...values) => wires([{ name: 'distance', values }]);

/** Makes the job and the local results, and then removes all that the job was made from. */
async function expectAsLocal(files, tasks, ...flags) {
  const { at, outfield } = jobSpace(files);
  const local = await outfield('run', 'p/a.outfield', '--threads', '1', '--out', 'local', ...flags);
  await outfield('run', 'p/a.outfield', '--slurm', '--no-submit', '--job', 'a.job', ...flags);
  for (const name of Object.keys(files)) rmSync(at(name));
  await solveTasks(at('a.job'), tasks);
  const collected = await outfield('collect', 'a.job', '--out', 'merged');
  expect([collected.status, local.status], collected.stderr).toEqual([0, 0]);
  expectSameFiles(at('merged'), at('local'));
  return collected.stdout;
}

describe('a job, away from Slurm', () => {
  it('carries a linked mesh, and names it in warnings as the user did', async () => {
    const file = `../${AWKWARD}.stl`;
    const project = spatial([body('box', { type: 'import', file })], [held('box', 'v')], [chargeOn('box')], {
      parameters: { v: 1 },
      mesh: { size: 1 },
    });
    const files = { 'p/a.outfield': project, [`${AWKWARD}.stl`]: asciiStl(boxTriangles().slice(2)) };
    expect(await expectAsLocal(files, [0], '--sweep', 'v=2')).toContain(
      `${JSON.stringify(file)}: It is not closed`,
    );
  });

  it('merges eddy currents, with a formula of the frequency and a parameter that was set', async () => {
    const study = { type: 'frequency', frequencies: [5000, 50] };
    const project = pulsed({}, 'peak * sqrt(frequency / 50)', { study, accuracy: 0.05 });
    await expectAsLocal({ 'p/a.outfield': project }, [1, 0], '--set', 'turns=3');
  });

  it.runIf(IN_FULL)('keeps the fields of the same frequencies as a local run, in a long study', async () => {
    const study = { type: 'frequency', range: { from: 50, to: 5000, count: 28 } };
    await expectAsLocal({ 'p/a.outfield': pulsed({}, 1, { study }) }, [...Array(28).keys()]);
  });

  it.runIf(IN_FULL)('sweeps studies of frequencies, and transient ones, by point', async () => {
    const study = { type: 'frequency', frequencies: [50, 500] };
    for (const project of [pulsed({}, 1, { study }), pulsed({}, { csv: 'ramp.csv' })])
      await expectAsLocal({ 'p/a.outfield': project, 'p/ramp.csv': RAMP }, [0, 1], '--sweep', 'turns=1,2');
  });

  it('starts from a local run, and never mixes two states of a project', async () => {
    const { at, write, outfield } = jobSpace({ 'a.outfield': swept(3) });
    await outfield('run', 'a.outfield');
    write('a.outfield', swept(3, 4));
    expect(statesOf(await outfield(...MAKE, '--json'))).toEqual(['solved', 'unsubmitted']);

    write('a.outfield', { ...swept(3), parameters: { distance: 4, voltage: 2 } });
    expect((await outfield(...MAKE)).stderr).toMatch(/^error: "a.job" is the job of an earlier state/);
    await outfield('run', 'a.outfield');
    const newer = readFileSync(at('a.sweep', 'sweep.csv'), 'utf8');
    expect((await outfield('collect', 'a.job', '--no-resubmit')).stderr).toMatch(
      /"a.sweep" has its newer results/,
    );
    expect(readFileSync(at('a.sweep', 'sweep.csv'), 'utf8')).toBe(newer);

    write('a.job/project.outfield', swept(3, 5));
    expect(() => new Job(at('a.job'))).toThrow(/has changed since the job was made/);
  });

  it('collects a job of the first release', async () => {
    const { at, outfield } = jobSpace({ 'a.txt': '' });
    cpSync('test/fixtures/version-1/acoustics.job', at('a.job'), { recursive: true });
    expect((await outfield('collect', 'a.job')).status).toBe(0);
    const [merged, local] = [at('a.results'), 'test/fixtures/version-1/acoustics.results'].map((folder) =>
      JSON.parse(readFileSync(`${folder}/results.json`, 'utf8'))
        .outputs.probe.value.flat()
        .flatMap(Object.values),
    );
    expect(relativeError(merged, local)).toBeLessThan(1e-9);
  });

  it('refuses a task of another job, or from another version', async () => {
    const { at, outfield } = jobSpace({ 'a.outfield': swept(3) });
    await outfield(...MAKE);
    const job = new Job(at('a.job'));
    const { name } = claim(job, 1, {
      tasks: [0],
      attempt: 1,
      exhausted: [],
      memoryBytes: 1e9,
      seconds: 1,
      threads: 1,
    })!;
    const run = (more) =>
      runTask(job, { name, place: 0, version: version(), ...more }, new AbortController().signal, () => {});
    await expect(run({ name: 'outfield-other' })).rejects.toThrow(/not of the job in this folder/);
    await expect(run({ version: '0.0.1' })).rejects.toThrow(/but 0.0.1 submitted/);
  });

  it.each([
    [['--slurm'], /sbatch is not on PATH.*--no-submit/],
    [['--time', '1h'], /--time: has nothing to act on without --slurm/],
    [['--slurm', '--no-submit', '--no-sweep'], /needs a sweep or a frequency study/],
    [['--slurm', '--sbatch', 'me=1G'], /Use --memory/],
  ])('refuses %j, and writes nothing', async (flags, message) => {
    const { at, outfield } = jobSpace({ 'a.outfield': swept(3) });
    expect(await outfield('run', 'a.outfield', ...flags)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
    expect(filesUnder(at())).toEqual(['a.outfield']);
  });
});

describe("a job's script", () => {
  const TELLING = '#!/bin/sh\nprintf "%s|" "$0" "$ELECTRON_RUN_AS_NODE" "$@"\n';

  it('takes the command that is named, or the one that submitted it, or the one on PATH', () => {
    const programs = [`${AWKWARD}/app`, 'named', 'bin/outfield'];
    const { at } = jobSpace({
      'task.sh': SCRIPT,
      'cli.js': '',
      ...Object.fromEntries(programs.map((name) => [name, TELLING])),
    });
    const [app, named, onPath] = programs.map((name) => at(name));
    for (const program of [app, named, onPath]) chmodSync(program, 0o755);
    const run = (program, env) =>
      spawnSync('/bin/sh', ['task.sh', 'n', '1.0', app, program], {
        cwd: at(),
        encoding: 'utf8',
        env: { SLURM_ARRAY_TASK_ID: '7', PATH: at('bin'), ...env },
      });
    expect(run('cli.js', { OUTFIELD_COMMAND: named }).stdout).toBe(`${named}||task|n|7|1.0|`);
    expect(run('cli.js', {}).stdout).toBe(`${app}|1|cli.js|task|n|7|1.0|`);
    expect(run('gone.js', {}).stdout).toBe(`${onPath}||task|n|7|1.0|`);
    expect(run('gone.js', { PATH: at() }).stderr).toMatch(/^error: this node has no Outfield/);
    expect(existsSync(at('ran'))).toBe(false);
  });
});
