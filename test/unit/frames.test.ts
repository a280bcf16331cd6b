import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import {
  checkProject,
  compareMethods,
  decodeSolution,
  encodeSolution,
  runStudy,
  seriesOf,
  SolutionView,
} from '../../src-core';
import { pack, unpack } from '../../src-core/project/packing';
import { describeProgress } from '../../src-core/study/describe';
import { writeResults } from '../../src-main/files/results';
import { RunFolder } from '../../src-main/files/run-folder';
import { readResults, sourceOf, storedOf } from '../../src-main/files/stored-results';
import { scratchFolder } from '../support/meshes';
import { pulsed, RAMP } from '../support/pulses';

async function solved(project, options = {}) {
  const reports = [];
  const study = await runStudy(project, {
    workDir: scratchFolder(),
    onProgress: (own) => reports.push(own),
    ...options,
  });
  return {
    ...study,
    reports,
    isResumed: reports.some(({ isResumed }) => isResumed),
    file: seriesOf(study.solution).file,
  };
}

/** A work folder with a run that was stopped after so many steps, each of which made a checkpoint. */
async function stopped(project, steps, options = {}) {
  const workDir = scratchFolder();
  let [now, left] = [0, steps];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => (now += 2000));
  const onProgress = ({ time }) => {
    if (time && !--left) throw new Error('stopped');
  };
  await expect(runStudy(project, { workDir, onProgress, ...options })).rejects.toThrow('stopped');
  clock.mockRestore();
  return workDir;
}

const fileIn = (folder, ending) =>
  join(
    folder,
    readdirSync(folder).find((name) => name.endsWith(ending)),
  );

describe('a transient study that was stopped', () => {
  it('goes on to the identical result, also under error control and on a later mesh', async () => {
    const project = pulsed({ step: undefined }, undefined, { accuracy: 0.05 });
    const whole = await solved(project);
    const steps = whole.reports.filter(({ time }) => time).length;
    const resumed = await solved(project, { workDir: await stopped(project, steps - 7) });
    expect(resumed.results.outputs).toEqual(whole.results.outputs);
    expect(readFileSync(resumed.file).equals(readFileSync(whole.file))).toBe(true);
    expect(resumed.reports.filter(({ time }) => time)).toHaveLength(7);
    expect(whole.isResumed).toBe(false);
    expect(resumed.reports.map(describeProgress).join('\n')).toMatch(
      /checkpoint at t = .*\(resumed\): solving, t = .* of 1 ms/s,
    );
  });

  it('goes on to the identical result in steel that saturates', async () => {
    const project = pulsed({ step: 1e-4 }, '3000 * sin(2*pi*1000*t)');
    project.bodies[0].material = { conductivity: 1e6, bh: '2*tanh(H/3000) + mu0*H' };
    const resumed = await solved(project, { workDir: await stopped(project, 4) });
    expect(resumed.results.outputs).toEqual((await solved(project)).results.outputs);
  });

  it.each([
    ['half a frame', '.frames', (path) => appendFileSync(path, 'half a record'), true],
    ['frames that are cut short', '.frames', (path) => truncateSync(path, statSync(path).size - 9), false],
    ['a damaged checkpoint', '.checkpoint', (path) => truncateSync(path, 100), false],
  ])('is not misled by %s', async (_, ending, damage, isResumed) => {
    const workDir = await stopped(pulsed(), 12);
    damage(fileIn(workDir, ending));
    expect(await solved(pulsed(), { workDir })).toMatchObject({
      isResumed,
      results: { outputs: (await solved(pulsed())).results.outputs },
    });
  });

  it('starts afresh with another parameter, or another content of its waveform', async () => {
    const [baseDir, project] = [scratchFolder(), pulsed({}, { csv: 'ramp.csv' })];
    writeFileSync(join(baseDir, 'ramp.csv'), RAMP);
    const workDir = await stopped(project, 12, { baseDir });
    expect((await solved(project, { workDir, baseDir, overrides: { turns: 20 } })).isResumed).toBe(false);
    expect((await solved(project, { workDir, baseDir })).isResumed).toBe(true);
    writeFileSync(join(baseDir, 'ramp.csv'), RAMP.replace('0.1', '0.2'));
    expect((await solved(project, { workDir, baseDir })).isResumed).toBe(false);
  });
});

describe('the folders of runs', () => {
  const begun = (results, project = pulsed()) => {
    const run = RunFolder.for(project, {}, results);
    const found = readdirSync(run.path);
    writeFileSync(join(run.path, 'a.checkpoint'), '');
    return { run, found };
  };

  it('are never shared: a run in use is copied, and a stopped one is taken over', () => {
    const results = scratchFolder();
    const [first, second] = [begun(results), begun(results)];
    expect([first.found, second.found]).toEqual([[], ['a.checkpoint']]);
    second.run.finish();
    second.run.close();
    expect(readdirSync(first.run.path)).toEqual(['a.checkpoint']);
    first.run.close();
    const third = begun(results);
    expect([third.found, readdirSync(join(results, 'unfinished')).length]).toEqual([['a.checkpoint'], 1]);
  });

  it('leave the results of a later run unmixed', async () => {
    const folder = scratchFolder();
    const [first, second] = await Promise.all(
      [pulsed(), pulsed({ count: 2 })].map(async (project) =>
        storedOf(await solved(project), sourceOf(project)),
      ),
    );
    function* fields() {
      writeResults(folder, second);
      yield ['surface.vtu', ''];
    }
    expect(() => writeResults(folder, first, fields())).toThrow(/another run/);
    expect(readResults(folder).source).toEqual(second.source);
    expect(readdirSync(folder)).not.toContain('surface.vtu');
  });

  it('do not pile up', () => {
    const results = scratchFolder();
    for (let count = 1; count < 10; count++) begun(results, pulsed({ count })).run.close();
    expect(readdirSync(join(results, 'unfinished'))).toHaveLength(6);
  });
});

describe('frames', () => {
  it('take no more memory as they grow in number', async () => {
    setFlagsFromString('--expose-gc');
    const collect = runInNewContext('gc');
    const held = () => {
      // Buffers are freed by the collection after the one that finds them.
      collect();
      collect();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      return heapUsed + arrayBuffers;
    };
    const [count, sizes] = [500, []];
    let step = 0;
    const onProgress = ({ time }) => void (time && [100, count].includes(++step) && sizes.push(held()));
    const study = await solved(pulsed({ count, step: 1e-3 / count }, undefined, { mesh: { size: 0.7 } }), {
      onProgress,
    });
    const written = statSync(study.file).size;
    expect(written).toBeGreaterThan(10e6);
    for (const later of [sizes[1], held()]) expect(later - sizes[0]).toBeLessThan(written / 5);
  });

  it('are read only from the file that the reader names, and only if they are its own', async () => {
    const [own, other] = [await solved(pulsed()), await solved(pulsed(), { overrides: { peak: 50 } })];
    const bytes = encodeSolution(own.solution);
    expect(Buffer.from(bytes).includes(dirname(own.file))).toBe(false);
    const [B] = new SolutionView(decodeSolution(bytes, own.file), { time: 2.4e-4 }).fieldsAt([[0, 1, 0]]);
    expect(B.values[1]).toBeCloseTo(own.results.outputs.B.value[0][0][1], 5);
    const data = unpack(bytes.subarray(8));
    data.frames[0].series.file = own.file;
    const naming = Buffer.concat([bytes.subarray(0, 8), pack(data)]);
    for (const file of [undefined, other.file, dirname(own.file), `${own.file}.gone`])
      expect(() => new SolutionView(decodeSolution(naming, file))).toThrow(/frames are missing or damaged/);
  });

  it('are all that is left in a temporary folder, which a refusal removes', async () => {
    const folder = scratchFolder();
    vi.stubEnv('TMPDIR', folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    const file = seriesOf((await runStudy(pulsed())).solution).file;
    expect(readdirSync(dirname(file))).toHaveLength(1);
    rmSync(dirname(file), { recursive: true });
    await expect(runStudy(pulsed({ step: 1 }))).rejects.toThrow('study.step');
    expect([existsSync(file), readdirSync(folder)]).toEqual([false, []]);
  });

  it('have lines that follow the field of their instant', async () => {
    const view = new SolutionView((await solved(pulsed())).solution, { time: 7.5e-4 });
    const lines = view.fieldLines(4);
    expect(lines.length).toBeGreaterThanOrEqual(4);
    for (const line of lines) {
      const [{ values: B }] = view.fieldsAt([[line[0], line[1], 0]]);
      const along = [line[3] - line[0], line[4] - line[1]];
      expect((B[0] * along[0] + B[1] * along[1]) / Math.hypot(...B) / Math.hypot(...along)).toBeGreaterThan(
        0.9,
      );
    }
  });
});

describe('checking and comparing eddy currents', () => {
  const comparison = { methods: [{ order: 1 }, { order: 2 }], levels: 2 };

  it.each([
    [
      'in time',
      pulsed(
        {},
        {
          table: [
            [0, 0],
            [1e-3, 100],
          ],
        },
      ),
    ],
    ['at a frequency', pulsed({}, 100, { study: { type: 'frequency', frequencies: [1000] } })],
  ])('works %s', async (_, project) => {
    expect((await checkProject(project)).forecast.unknowns).toBeGreaterThan(0);
    const [first, second] = (await compareMethods({ ...project, comparison })).methods.map(({ runs }) =>
      runs.map(({ error }) => error),
    );
    expect(first[1]).toBeLessThan(first[0]);
    expect(second[0]).toBeLessThan(first[0]);
    await expect(compareMethods({ ...project, comparison: { exact: '0' } })).rejects.toThrow(
      /not available for eddy currents/,
    );
  });

  it('names the fault of a linked waveform', async () => {
    const baseDir = scratchFolder();
    writeFileSync(join(baseDir, 'volts.csv'), 't (s),U (V)\n0,1');
    const checked = (csv) => checkProject(pulsed({}, { csv }), { baseDir });
    await expect(checked('volts.csv')).rejects.toThrow(
      /current.csv: "volts.csv": line 1: the values are in V, but A/,
    );
    await expect(checked('gone.csv')).rejects.toThrow(/cannot read "gone.csv"/);
    await expect(checked('model.stl')).rejects.toThrow(/must end in one of .csv/);
  });
});
