import { mkdirSync, readFileSync, renameSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { served } from '../support/api';
import { scratchFolder } from '../support/meshes';
import { longPulse, pulsed, RAMP } from '../support/pulses';

const fieldAt = async ({ call }, solution, time) =>
  (await call('sample', { solution, wave: { time }, points: [[0, 1, 0]] }))[0].values[1];

describe('a transient study on the server', () => {
  it('shows each instant, and keeps its frames and its waveform through Save As and a move', async () => {
    const home = scratchFolder();
    mkdirSync(join(home, 'a'));
    writeFileSync(join(home, 'ramp.csv'), RAMP);
    const [app, document] = [await served(home), { project: pulsed({}, { csv: 'ramp.csv' }), baseDir: home }];
    const { results, solution } = await app.solve(document);
    const expectFields = async (server, id) => {
      for (const [k, time] of (await server.call('times', { solution: id })).entries())
        expect(await fieldAt(server, id, time)).toBeCloseTo(results.outputs.B.value[k][0][1], 5);
    };
    expect(await app.call('times', { solution })).toEqual([2.5e-4, 5e-4, 7.5e-4, 1e-3]);
    await expectFields(app, solution);
    const zip = unzipSync(await app.call('pvd', { solution, slices: [{ axis: 2, resolution: 8 }] }));
    expect(Object.keys(zip)).toHaveLength(15);
    expect(strFromU8(zip['slice-1.pvd'])).toContain(
      'timestep="0.001" part="0" file="series/slice-1-00004.vtu"',
    );
    const saved = await app.call('save', {
      ...document,
      path: join(home, 'a', 'm.outfield'),
      replace: false,
    });
    expect(saved.project.physics.conditions[0].current).toEqual({ csv: '../ramp.csv' });
    await app.call('keep', { path: saved.path, solution });
    await app.stop();
    expect(app.runs()).toEqual([]);

    renameSync(join(home, 'a'), join(home, 'b'));
    const [again, path, copy] = [
      await served(home),
      join(home, 'b', 'm.outfield'),
      join(home, 'copy.outfield'),
    ];
    const { solved } = await again.call('open', { path });
    expect(solved.fits).toBe('outputs');
    await expectFields(again, solved.solution);
    for (const own of [path, copy]) await again.call('keep', { path: own, solution: solved.solution });
    const frames = join(home, 'b', 'm.results', 'frames.bin');
    const copied = () => readFileSync(join(home, 'copy.results', 'frames.bin'));
    expect(copied().equals(readFileSync(frames))).toBe(true);

    truncateSync(frames, 100);
    await expect(fieldAt(again, solved.solution, 0)).rejects.toThrow(/frames are missing or damaged/);
    await expect(
      again.call('keep', { path: join(home, 'third.outfield'), solution: solved.solution }),
    ).rejects.toThrow(/not written/);
    for (const own of [path, copy]) await again.call('keep', { path: own, solution: solved.solution });
    expect(copied().length).toBeGreaterThan(100);
    writeFileSync(join(home, 'ramp.csv'), RAMP.replace('0.1', '0.2'));
    expect((await again.call('open', { path })).solved.fits).toBe('nothing');
  });

  it('goes on with an unsaved project after a cancel, and after SIGKILL', async () => {
    const [home, document] = [scratchFolder(), { project: longPulse() }];
    const first = await served(home);
    expect((await first.solve(document, () => {})).isResumed).toBe(false);
    expect((await first.solve(document, () => first.stop('SIGKILL'))).isResumed).toBe(true);
    const second = await served(home);
    const [resumed, whole] = [await second.solve(document), await second.solve(document)];
    expect([resumed.isResumed, whole.isResumed]).toEqual([true, false]);
    expect(resumed.results.outputs).toEqual(whole.results.outputs);
    expect(await fieldAt(second, resumed.solution, 4e-4)).toBe(await fieldAt(second, whole.solution, 4e-4));
  });

  it('goes on with a point of a sweep, and shows its frames', async () => {
    const home = scratchFolder();
    const project = { ...longPulse(), sweep: { parameters: [{ name: 'turns', values: [5] }] } };
    const [app, document] = [await served(home), { project, id: 'a', path: join(home, 'm.outfield') }];
    await app.solve(document, () => {}, 'sweep');
    const { results, isResumed } = await app.solve(document, undefined, 'sweep');
    expect([results.status, isResumed]).toEqual(['solved', true]);
    const point = await app.call('sweepPoint', { ...document, folder: results.points[0].folder });
    expect(await fieldAt(app, point.solution, 1e-3)).toBeCloseTo(point.results.outputs.B.value[99][0][1], 5);
  });

  it('reads a waveform from beyond its folders only for a project that was opened, and only to solve', async () => {
    const folder = scratchFolder();
    const [home, table] = [join(folder, 'home'), join(folder, 'ramp.csv')];
    mkdirSync(home);
    writeFileSync(table, RAMP);
    const [app, document] = [
      await served(home),
      { project: pulsed({}, { csv: '../ramp.csv' }), baseDir: home },
    ];
    await expect(app.call('check', document)).rejects.toThrow(/outside the files/);
    await expect(app.call('autosave', { id: 'a', document })).rejects.toThrow(/outside the files/);
    writeFileSync(join(home, 'm.outfield'), JSON.stringify(document.project));
    await app.call('open', { path: join(home, 'm.outfield') });
    await app.call('check', document);
    await expect(app.call('read', { path: table })).rejects.toThrow(/neither a project nor a mesh/);
    await expect(app.call('save', { ...document, path: table, replace: true })).rejects.toThrow(
      /must end in/,
    );
  });
});
