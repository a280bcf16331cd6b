import { existsSync, readFileSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { expect, it } from 'vitest';
import { IN_FULL } from '../support/experiments';
import {
  AWKWARD,
  describeOnSlurm,
  expectSameFiles,
  filesUnder,
  hangingAt,
  jobSpace,
  statesOf,
} from '../support/jobs';
import { body, relativeError } from '../support/projects';
import { until } from '../support/slurm';
import { exactCharge, wires } from '../support/sweeps';

const over = (...values) => wires([{ name: 'distance', values }]);

function dipole(count) {
  const project = JSON.parse(readFileSync('examples/dipole-antenna.outfield', 'utf8'));
  project.study.range.count = count;
  return { ...project, accuracy: undefined, mesh: { size: 30 } };
}

describeOnSlurm('jobs', (slurm) => {
  it('resubmits a killed point, and writes what a local run does, whatever the names', async () => {
    const project = { ...over(3, 1.5, 4, 5), title: AWKWARD };
    project.bodies.push(
      body(
        AWKWARD.replace('\n', ' '),
        { type: 'circle', center: [0, 9], radius: 1 },
        { material: { permittivity: 1.001 } },
      ),
    );
    const [file, job] = [`${AWKWARD}.outfield`, `${AWKWARD}.job`];
    const { home, at, write, outfield, outfieldWith } = jobSpace({ [file]: project }, slurm, AWKWARD);
    const local = await outfield('run', file, '--threads', '1', '--out', 'local');
    const hanging = hangingAt(2, at('hangs'));
    const submitted = await outfieldWith(
      hanging,
      'run',
      file,
      '--slurm',
      '--sbatch',
      `comment=${AWKWARD}`,
      '--json',
    );
    expect(submitted.status, submitted.stderr).toBe(0);
    // MaxArraySize is 3.
    expect(submitted.stderr).toMatch(/^Submitted 3 points .*\nSubmitted 1 point /);
    write(file, { ...project, parameters: { distance: 4, voltage: 7 } });

    const victim = submitted.report.tasks[2].slurmId;
    await until('the other tasks', () => existsSync(at('hangs')) && slurm.queue().join() === victim);
    expect(slurm.ask('squeue', '--noheader', '--format=%k')).toBe(AWKWARD);
    slurm.ask('scancel', victim);
    await slurm.drained();
    const broken = await outfield('status', file, '--json');
    expect([broken.status, statesOf(broken)]).toEqual([4, ['solved', 'failed', 'killed', 'solved']]);

    const collected = await outfield('collect', job, '--wait', '--json');
    expect(collected.stderr).toMatch(/Submitted 1 point again \(attempt 2\)/);
    expect(collected.stderr).toContain('has changed since the job was made');
    expect([collected.status, collected.report.status]).toEqual([local.status, 'failed']);
    expect(collected.report.tasks.map(({ attempt }) => attempt)).toEqual([1, 1, 2, 1]);
    expectSameFiles(at(`${AWKWARD}.sweep`), at('local'));
    const { points } = JSON.parse(readFileSync(at('local', 'results.json'), 'utf8'));
    expect(relativeError(points[2].outputs.Q.value, exactCharge({ distance: 4 }))).toBeLessThan(2e-3);
    expect(filesUnder(home).filter((name) => /(^|\/)ran$/.test(name))).toEqual([]);
  });

  it('merges frequencies in a folder that has moved, and not before all are whole', async () => {
    const { at, outfield } = jobSpace({ 'a.outfield': dipole(3) }, slurm);
    await outfield('run', 'a.outfield', '--threads', '1', '--out', 'local');
    await outfield('run', 'a.outfield', '--slurm', '--no-submit');
    rmSync(at('a.outfield'));
    renameSync(at('a.job'), at('b.job'));
    await outfield('run', 'b.job', '--slurm', '--threads', '1');
    await slurm.drained();
    truncateSync(at('b.job', 'frequencies', '1.bin'), 5000);
    expect((await outfield('collect', 'b.job', '--no-resubmit')).status).toBe(4);
    expect(existsSync(at('b.results'))).toBe(false);

    renameSync(at('b.job'), at('c.job'));
    const { status, stdout } = await outfield('collect', 'c.job', '--wait');
    expect([status, stdout]).toEqual([0, expect.stringContaining('Results are in c.results')]);
    expect(filesUnder(at('c.results'))).toEqual(expect.arrayContaining(['S11.s1p', 'surface.vtu']));
    expectSameFiles(at('c.results'), at('local'));
  });

  it('submits each task once, with what was asked for, and nothing that sbatch refuses', async () => {
    const { at, outfield, outfieldWith } = jobSpace({ 'a.outfield': over(3, 4, 5, 6) }, slurm);
    const run = ['run', 'a.outfield', '--slurm', '--sbatch', 'hold'];
    const refused = await outfield(...run, '--partition', 'none');
    expect([refused.status, existsSync(at('a.job'))]).toEqual([2, false]);
    expect(refused.stderr).toMatch(/^error: sbatch refused: invalid partition specified: none.*\n$/);

    const flags = ['--memory', '2GB', '--time', '1.5h', '--threads', '2', '--account', 'physics'];
    const together = await Promise.all([0, 1].map(() => outfield(...run, ...flags)));
    expect(together.map(({ status }) => status)).toEqual([0, 0]);
    const again = await outfieldWith({ SQUEUE_STATES: 'RUNNING' }, ...run);
    expect(again.stderr).toContain('Nothing was submitted');
    expect(again.stdout).toMatch(/4 points: 4 queued\n.*JobHeld/);
    expect(slurm.queue('%m %l %c %a')).toEqual(Array(4).fill('1908M 1:30:00 2 physics'));
  });

  it('gives a point more memory where that was the cause', async () => {
    const { outfield } = jobSpace({ 'a.outfield': over(3) }, slurm);
    await outfield('run', 'a.outfield', '--slurm', '--memory', '100MB');
    const { status, report } = await outfield('collect', 'a.job', '--wait', '--json');
    const [{ attempt, memoryBytes }] = report.tasks;
    expect([status, memoryBytes]).toEqual([0, 100e6 * 2 ** (attempt - 1)]);
    expect(attempt).toBeGreaterThan(1);
  });

  it.runIf(IN_FULL)('gives up on a point after four attempts, until it is run again', async () => {
    const { at, outfield } = jobSpace({ 'a.outfield': over(3) }, slurm);
    await outfield('run', 'a.outfield', '--slurm', '--memory', '2MB');
    const { status, report } = await outfield('collect', 'a.job', '--wait', '--json');
    expect([status, report.tasks]).toMatchObject([
      3,
      [{ state: 'out-of-memory', attempt: 4, memoryBytes: 16e6 }],
    ]);
    expect(readFileSync(at('a.sweep', 'sweep.csv'), 'utf8')).toMatch(/failed,.*memory/);
    await outfield('run', 'a.outfield', '--slurm', '--memory', '1GB');
    expect((await outfield('collect', 'a.job', '--wait')).status).toBe(0);
  });

  it.runIf(IN_FULL)(
    'gives a point more time where that was the cause, within the limit',
    { timeout: 400_000 },
    async () => {
      const { at, outfield, outfieldWith } = jobSpace({ 'a.outfield': over(3) }, slurm);
      await outfieldWith(
        hangingAt(0, at('hangs')),
        'run',
        'a.outfield',
        '--slurm',
        '--time',
        '1',
        '--partition',
        'brief',
      );
      await slurm.drained();
      expect(statesOf(await outfield('status', 'a.job', '--json'))).toEqual(['out-of-time']);
      const { status, report } = await outfield('collect', 'a.job', '--wait', '--json');
      expect([status, report.tasks]).toMatchObject([0, [{ attempt: 2, seconds: 120 }]]);
    },
  );
});
