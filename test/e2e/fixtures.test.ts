/** Files that the first release wrote, opened through the server as the window opens them. */
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { parseProject, runStudy, stringifyProject } from '../../src-core';
import { PHYSICS } from '../../src-core/physics/declarations';
import { SPACES } from '../../src-core/project/model';
import { gmshSettings } from '../../src-main/files/settings';
import { readOutputs } from '../../src-main/files/stored-results';
import { served } from '../support/api';
import { workspace } from '../support/command-line';
import { contentsOf } from '../support/faults';
import { scratchFolder } from '../support/meshes';
import { EPS0, relativeError } from '../support/projects';
import { exactCharge } from '../support/sweeps';

const FIXTURES = join('test', 'fixtures', 'version-1');
const NAMES = readdirSync(FIXTURES).flatMap((file) => /^(.*)\.outfield$/.exec(file)?.[1] ?? []);
const UNSAVED = '0f8fad5b-d9cb-469f-a165-70867728950e';

/** Of the first output. */
const EXACT = {
  electrostatics: 4 * Math.PI * EPS0,
  magnetostatics: [0, (2 / 3) * 1.2],
  heat: 300 + (80 * (1 - 0.5 ** 2)) / (4 * 2),
  elasticity: 100e6 * (1 + 1 / (2 * 2 ** 2) + 3 / (2 * 2 ** 4)),
  line: 30 / (1 / 8 + 0.015 / 0.5 + 0.2 / 0.8 + 0.12 / 0.04 + 0.02 / 1 + 1 / 25),
  beam: (5 * 4000 * 3) / 4 + (11 * 8000) / 16,
  sweep: exactCharge({ distance: 4 }),
};
/** For an output that was solved on one coarse mesh, and has no estimate. */
const COARSE = 0.01;

const textOf = (name) => readFileSync(join(FIXTURES, `${name}.outfield`), 'utf8');
const numbersOf = (value) => (typeof value === 'number' ? [value] : Object.values(value).flatMap(numbersOf));

/** A home with a copy of them all. */
function copied() {
  const home = scratchFolder();
  cpSync(FIXTURES, home, { recursive: true });
  cpSync(join(FIXTURES, 'settings'), join(home, '.config', 'outfield'), { recursive: true });
  return home;
}

/** What the stored field has at the points of the output `probe`, in that output's order. */
async function probed({ call }, project, { results, solution }) {
  const { field, points, species } = project.outputs.find(({ name }) => name === 'probe');
  // A tree's probe is halfway down its root.
  const places = project.space === 'tree' ? [[0, 0, -50]] : points.map(([x, y = 0, z = 0]) => [x, y, z]);
  const [times, frequencies] = [await call('times', { solution }), await call('frequencies', { solution })];
  const waves = [...times.map((time) => ({ time })), ...frequencies.map((frequency) => ({ frequency }))];
  const components = results.outputs.probe.axes.find(({ name }) => name === 'component')?.labels.length ?? 1;
  const found = [];
  for (const wave of waves.length ? waves : [{}]) {
    const fields = await call('sample', { solution, wave: { ...wave, species }, points: places });
    const own = fields.find(({ name }) => name === field);
    own.values.forEach((value, k) => {
      if (k % own.components < components) found.push(value, ...(own.imaginary ? [own.imaginary[k]] : []));
    });
  }
  return found;
}

afterEach(() => vi.unstubAllEnvs());

describe('files of version 1', () => {
  it('cover every physics and every space', () => {
    const projects = NAMES.map((name) => JSON.parse(textOf(name)));
    expect(new Set(projects.map(({ physics }) => physics.type))).toEqual(new Set(Object.keys(PHYSICS)));
    expect(new Set(projects.map(({ space }) => space))).toEqual(new Set(SPACES));
  });

  it.each(NAMES)('%s is saved again whole, and solves to its answer', async (name) => {
    const project = parseProject(textOf(name));
    expect(JSON.parse(stringifyProject(project))).toEqual(JSON.parse(textOf(name)));
    const { results } = await runStudy(project, { baseDir: FIXTURES, workDir: scratchFolder() });
    const stored = readOutputs(join(FIXTURES, `${name}.results`));
    expect([results.status, Object.keys(results.outputs)]).toEqual(['solved', Object.keys(stored.outputs)]);
    for (const [key, { value, unit, errorEstimate }] of Object.entries(results.outputs)) {
      const then = stored.outputs[key];
      const allowed = errorEstimate === null ? COARSE : errorEstimate + then.errorEstimate;
      expect(unit).toBe(then.unit);
      expect(relativeError(numbersOf(value), numbersOf(then.value)), key).toBeLessThanOrEqual(allowed);
    }
    const [{ value, errorEstimate }] = Object.values(results.outputs);
    if (!(name in EXACT)) return;
    expect(relativeError(value, EXACT[name])).toBeLessThanOrEqual(errorEstimate ?? COARSE);
  });

  it('open with results that fit them and give their fields, and are not changed by that', async () => {
    const home = copied();
    const [app, before] = [await served(home), contentsOf(home, { visibleOnly: true })];
    for (const name of NAMES) {
      const { project, solved } = await app.call('open', { path: join(home, `${name}.outfield`) });
      expect(solved?.fits, name).toBe('outputs');
      const wanted = numbersOf(solved.results.outputs.probe.value);
      expect.soft(relativeError(await probed(app, project, solved), wanted), name).toBeLessThan(1e-4);
      const drawn = await app.call(project.space === 'line' ? 'curves' : 'surface', solved);
      expect(drawn.fields.length, name).toBeGreaterThan(0);
    }
    expect(contentsOf(home, { visibleOnly: true })).toEqual(before);
  });

  it('hold a sweep that needs no solve, and whose points open', async () => {
    const home = copied();
    const app = await served(home);
    const document = { ...(await app.call('open', { path: join(home, 'sweep.outfield') })), id: 'a' };
    const { results, isStale } = await app.call('sweepResults', document);
    expect([results.status, results.points.length, isStale]).toEqual(['solved', 2, undefined]);
    for (const { parameters, outputs, folder } of results.points) {
      expect(relativeError(outputs.Q.value, exactCharge(parameters))).toBeLessThan(outputs.Q.errorEstimate);
      const solved = await app.call('sweepPoint', { ...document, folder });
      expect(relativeError(await probed(app, document.project, solved), outputs.probe.value)).toBeLessThan(
        1e-4,
      );
    }
  });

  it('hold settings, and unsaved work that is recovered', async () => {
    const home = copied();
    const { call } = await served(home);
    expect(await call('startup', {})).toMatchObject({
      theme: 'dark',
      recoveries: [{ id: UNSAVED, title: 'Unsaved wires' }],
    });
    expect((await call('recover', { id: UNSAVED })).project.parameters).toEqual({ distance: 5 });
    vi.stubEnv('XDG_CONFIG_HOME', join(home, '.config')).stubEnv('OUTFIELD_GMSH', '');
    expect(gmshSettings()).toEqual({ path: '/opt/gmsh/bin/gmsh', seconds: 300 });
  });
});

describe('files of a later version', () => {
  const LATER = /has format version 2, which is newer than the 1 that this Outfield reads.* Update Outfield/;
  function makeLater(path) {
    const bytes = readFileSync(path);
    if (path.endsWith('.bin')) writeFileSync(path, bytes.fill(2, 7, 8));
    else writeFileSync(path, JSON.stringify({ ...JSON.parse(String(bytes)), version: 2 }));
  }

  it('are refused by the server, and left as they are', async () => {
    const home = copied();
    const damaged = {
      heat: 'results.json',
      line: 'source.json',
      beam: 'solution.bin',
      tree: 'frames.bin',
    };
    for (const [name, file] of Object.entries(damaged)) makeLater(join(home, `${name}.results`, file));
    const unsaved = join(home, '.config', 'outfield', 'unsaved', `${UNSAVED}.json`);
    for (const path of [join(home, 'duct.outfield'), unsaved]) makeLater(path);
    const [{ call }, before] = [await served(home), contentsOf(home, { visibleOnly: true })];

    await expect(call('open', { path: join(home, 'duct.outfield') })).rejects.toThrow(LATER);
    const { solution } = (await call('open', { path: join(home, 'sweep.outfield') })).solved;
    for (const path of Object.keys(damaged).map((name) => join(home, `${name}.outfield`))) {
      const { solved, warning } = await call('open', { path });
      expect([solved, warning]).toEqual([undefined, expect.stringMatching(LATER)]);
      await expect(call('keep', { path, solution })).rejects.toThrow(LATER);
    }
    expect((await call('startup', {})).recoveries).toHaveLength(1);
    await expect(call('recover', { id: UNSAVED })).rejects.toThrow(LATER);
    expect([contentsOf(home, { visibleOnly: true }), existsSync(unsaved)]).toEqual([before, true]);
  });

  it('are refused by the command line before it solves, and left as they are', () => {
    const { folder, outfield } = workspace(JSON.parse(textOf('sweep')));
    for (const ending of ['results', 'sweep']) {
      cpSync(join(FIXTURES, `sweep.${ending}`), join(folder, `ball.${ending}`), { recursive: true });
      makeLater(join(folder, `ball.${ending}`, 'results.json'));
    }
    const before = contentsOf(folder);
    for (const flags of [[], ['--no-sweep']])
      expect(outfield('run', 'ball.outfield', ...flags)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(new RegExp(`^error: .*${LATER.source}`)),
      });
    expect(contentsOf(folder)).toEqual(before);
  });
});
