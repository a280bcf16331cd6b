import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { planSweep, runStudy } from '../../src-core';
import { autosave } from '../../src-main/files/app-state';
import { writeAtomically } from '../../src-main/files/atomic';
import { replaceFiles, settle } from '../../src-main/files/exchange';
import { OWNER, removeLitter } from '../../src-main/files/owners';
import { saveProject } from '../../src-main/files/projects';
import { copyResults, writeResults } from '../../src-main/files/results';
import { readResults, sourceOf, storedOf } from '../../src-main/files/stored-results';
import { SweepFolder } from '../../src-main/sweep/folder';
import { contentsOf } from '../support/faults';
import { breakDisk } from '../support/faulty-disk.mjs';
import { scratchFolder } from '../support/meshes';
import { chargeOn } from '../support/projects';
import { pulsed } from '../support/pulses';
import { wires } from '../support/sweeps';

const solved = async (project) =>
  storedOf(await runStudy(project, { workDir: scratchFolder() }), sourceOf(project));
const coarse = (distance, name) =>
  wires(undefined, {
    parameters: { distance, voltage: 1 },
    accuracy: undefined,
    outputs: [chargeOn('a', name)],
  });
const visible = (folder) => contentsOf(folder, { visibleOnly: true });
const isPartOf = (part, whole) => Object.entries(part).every(([name, digest]) => whole[name] === digest);

/** Tells whether the fault struck, and what was thrown. */
function under(fault, work) {
  const mend = breakDisk(fault);
  let error;
  try {
    work();
  } catch (thrown) {
    error = thrown;
  }
  return { hasStruck: mend(), error };
}

/** Lets `change` meet a full disk, and a halt as by a kill, at each of its steps in turn. `own` is where it writes. */
function expectAllOrNothing(prepare, change, own = '.') {
  const [original, folder] = [scratchFolder(), scratchFolder()];
  const place = join(folder, own);
  vi.stubEnv('XDG_CONFIG_HOME', original);
  prepare(original);
  vi.stubEnv('XDG_CONFIG_HOME', folder);
  const reset = () => {
    rmSync(folder, { recursive: true });
    cpSync(original, folder, { recursive: true });
  };
  reset();
  change(folder);
  const [before, after] = [contentsOf(original), contentsOf(folder)];
  expect(after).not.toEqual(before);
  const seen = new Set();
  for (const kind of ['once', 'halt'])
    for (let at = 1; ; at++) {
      reset();
      const { hasStruck, error } = under({ kind, at }, () => change(folder));
      if (!hasStruck) break;
      const [where, found] = [`${kind} at step ${at}`, visible(folder)];
      seen.add(error?.message.replace(/^cannot write .*: /, ''));
      // Only a process that goes on can tidy up.
      expect(kind === 'once' && error ? contentsOf(folder) : before, where).toEqual(before);
      expect(isPartOf(found, before) || isPartOf(found, after), where).toBe(true);
      // The undoing is cut short as well, a step later each time.
      for (let again = 1; under({ kind: 'halt', at: again }, () => settle(place)).hasStruck; again += 2);
      expect(visible(folder), where).toEqual(error ? before : after);
    }
  expect([...seen].filter(Boolean)).toEqual(['the disk is full']);
}

afterEach(() => vi.unstubAllEnvs());

describe('a fault at any step of a write leaves all or nothing', () => {
  it('of a project', () =>
    expectAllOrNothing(
      (folder) => saveProject(join(folder, 'a.outfield'), coarse(4, 'Q')),
      (folder) => saveProject(join(folder, 'a.outfield'), coarse(5, 'Q')),
    ));

  it('of an autosave', () => {
    vi.spyOn(Date, 'now').mockReturnValue(1e12);
    expectAllOrNothing(
      () => autosave('a', { project: coarse(4, 'Q') }),
      () => autosave('a', { project: coarse(5, 'Q') }),
    );
    vi.restoreAllMocks();
  });

  it("of a transient study's results, with their frames and series", async () => {
    const [first, second] = [await solved(pulsed({ count: 2 })), await solved(pulsed({ count: 1 }))];
    const fields = (text, ...numbers) => [
      ...numbers.map((k) => [`series/surface-0000${k}.vtu`, text]),
      ['surface.pvd', text],
    ];
    expectAllOrNothing(
      (folder) => {
        writeResults(folder, first, fields('old', 1, 2));
        writeFileSync(join(folder, 'notes.txt'), 'mine');
      },
      (folder) => writeResults(folder, second, fields('new', 1)),
    );
  });

  it("of a sweep's point, and of its table", async () => {
    const sweepIn = (folder, voltage) =>
      new SweepFolder(
        folder,
        planSweep(wires([{ name: 'distance', values: [4] }], { parameters: { distance: 4, voltage } })),
      );
    const [first, second] = [await solved(coarse(4, 'Q')), await solved(coarse(5, 'other'))];
    const writePoint = (sweep, outcome) => sweep.write(sweep.plan.points[0], outcome);
    const writeTable = (sweep) => sweep.writeMerged(sweep.readAll());
    const prepare = (folder) => {
      writePoint(sweepIn(folder, 1), { stored: first });
      writeTable(sweepIn(folder, 1));
    };
    for (const outcome of [{ stored: second }, { failure: 'It failed.' }])
      expectAllOrNothing(prepare, (folder) => writePoint(sweepIn(folder, 2), outcome), 'points/distance=4');
    expectAllOrNothing(prepare, (folder) => writeTable(sweepIn(folder, 2)));

    const sweep = sweepIn(scratchFolder(), 1);
    writePoint(sweep, { stored: first, memoryLimitBytes: 1 });
    writePoint(sweep, { failure: 'Its second try was killed.' });
    expect(sweep.readAll().points[0].outputs).toHaveProperty('Q');
  });

  it('of results that are copied along with their project', async () => {
    const [from, first] = [scratchFolder(), await solved(coarse(4, 'Q'))];
    writeResults(from, await solved(coarse(5, 'other')));
    expectAllOrNothing(
      (folder) => writeResults(folder, first),
      (folder) => copyResults(from, folder),
    );
  });
});

describe('a folder of results', () => {
  it('keeps a first solve whose fields find no room', async () => {
    const [folder, stored] = [scratchFolder(), await solved(coarse(4, 'Q'))];
    const { error } = under({ kind: 'once', where: 'vtu' }, () =>
      writeResults(folder, stored, [['surface.vtu', 'field']]),
    );
    expect(error.message).toMatch(/results are stored, but not their files for ParaView: .* disk is full/);
    expect(readResults(folder).source).toEqual(stored.source);
  });

  it("leaves a stranger's source.json alone when a sweep's table is written there", () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'source.json'), '{}');
    const sweep = new SweepFolder(folder, planSweep(wires([{ name: 'distance', values: [4] }])));
    for (let times = 0; times < 2; times++) sweep.writeMerged(sweep.readAll());
    expect(readdirSync(folder).toSorted()).toEqual(['results.json', 'source.json', 'sweep.csv']);
  });

  it('loses no folder that has the name of one of its files', () => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'Q.csv'));
    writeFileSync(join(folder, 'Q.csv', 'mine'), '');
    expect(() => replaceFiles(folder, [['Q.csv', '']])).toThrow('"Q.csv" is a folder');
    expect(Object.keys(contentsOf(folder))).toEqual([join('Q.csv', 'mine')]);
  });

  it.skipIf(process.platform === 'win32').each(['../beyond', 'link/beyond'])(
    'moves nothing beyond itself for a plan that names %s',
    (name) => {
      const home = scratchFolder();
      const [folder, exchange] = [join(home, 'a'), join(home, 'a', '.outfield-exchange')];
      mkdirSync(join(exchange, 'old', 'link'), { recursive: true });
      symlinkSync(home, join(folder, 'link'));
      writeFileSync(join(exchange, 'old', name), '');
      writeFileSync(join(exchange, `${OWNER}.json`), JSON.stringify({ leaving: [name], coming: [] }));
      settle(folder);
      expect(readdirSync(home)).toEqual(['a']);
    },
  );
});

describe('temporary files', () => {
  it('go once their process has, or after two weeks if it ran elsewhere', () => {
    const [folder, host] = [scratchFolder(), OWNER.split('-')[0]];
    const owners = [`${host}-${process.ppid}`, '00000000-1', `${host}-99999999`, '00000000-2'];
    const paths = owners.map((owner) => join(folder, `.outfield-${owner}-01234567.tmp`));
    for (const path of paths) writeFileSync(path, '');
    utimesSync(paths[3], 0, 0);
    writeFileSync(join(folder, '.mine.tmp'), 'mine');
    writeAtomically(join(folder, 'a'), '');
    expect(paths.map(existsSync)).toEqual([true, true, false, false]);
    removeLitter(folder);
    expect(readFileSync(join(folder, '.mine.tmp'), 'utf8')).toBe('mine');
  });
});
