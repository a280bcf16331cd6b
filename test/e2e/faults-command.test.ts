import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readResults, sourceOf } from '../../src-main/files/stored-results';
import { CLI } from '../support/app';
import { workspace } from '../support/command-line';
import { childrenOf } from '../support/e2e';
import { IN_FULL } from '../support/experiments';
import {
  BOUND_BY_PERMISSIONS,
  contentsOf,
  HUNGRY,
  lacksPermissions,
  lacksSmallDisk,
  limited,
  makeReadOnly,
  withFault,
  withSmallDisk,
} from '../support/faults';
import { scratchFolder } from '../support/meshes';
import { longPulse } from '../support/pulses';
import { wires } from '../support/sweeps';

const RUN = ['run', 'ball.outfield'];
const OTHER = [...RUN, '--set', 'distance=5'];
const COMPARE = ['compare', 'ball.outfield', '--levels', '1', '--method', 'order=1'];
const PROJECT = wires(undefined, { accuracy: undefined });

/** A project with results, and a way to run commands there with something before them. */
function solvedOnce(first = RUN) {
  const { folder, outfield } = workspace(PROJECT);
  expect(outfield(...first).status).toBe(0);
  const temporary = scratchFolder();
  const options = (env = {}) => ({ cwd: folder, env: { ...process.env, TMPDIR: temporary, ...env } });
  const run = (prefix, args, env?) => {
    const [command, ...rest] = [...prefix, process.execPath, CLI, ...args];
    return spawnSync(command, rest, { ...options(env), encoding: 'utf8' });
  };
  const start = (args) => spawn(process.execPath, [CLI, ...args], options());
  return { folder, run, start, temporary, results: join(folder, 'ball.results'), before: contentsOf(folder) };
}

/** The message is the last line, with no trace of a stack before it. */
function expectRefusal({ status, stderr }, message) {
  expect(stderr.replace(/^(\[|Sweeping).*\n/gm, '')).toMatch(new RegExp(`^error: .*${message}.*\\n$`));
  expect(status).toBe(2);
}

describe.skipIf(process.platform !== 'linux')('faults on the command line', () => {
  it.skipIf(lacksPermissions())('refuses a read-only folder before it solves', () => {
    const { folder, results, run, before } = solvedOnce();
    const mend = makeReadOnly(folder, results);
    for (const args of [OTHER, COMPARE, [...RUN, '--sweep', 'distance=4,5']]) {
      const outcome = run(BOUND_BY_PERMISSIONS, args);
      expectRefusal(outcome, 'cannot write to "ball\\.\\w+": permission is denied');
      expect(outcome.stderr).toMatch(/^error/);
    }
    mend();
    expect(contentsOf(folder)).toEqual(before);
  });

  it.skipIf(lacksSmallDisk())('keeps the last results on a disk that is full, or fills up', () => {
    const { folder, run, before } = solvedOnce();
    const [disk, pulse] = [scratchFolder(), join(scratchFolder(), 'pulse.outfield')];
    writeFileSync(pulse, JSON.stringify(longPulse()));
    /** Runs on a copy on the disk, with so much room left, and copies back what is then there. */
    const withRoom = (kilobytes, args) => {
      const copy = scratchFolder();
      const script = `cp -a . "$0/work" && cd "$0/work" && cat /dev/zero > ../filler 2> /dev/null
        truncate -s -${kilobytes}K ../filler; copy=$1; shift; "$@"; status=$?; cp -a . "$copy"; exit $status`;
      const outcome = run([...withSmallDisk(disk, 16_000), 'sh', '-c', script, disk, copy], args);
      return { ...outcome, found: contentsOf(copy) };
    };
    const [full, filling] = [withRoom(0, OTHER), withRoom(200, OTHER)];
    expect([full.stderr.includes('solving'), filling.stderr.includes('solving')]).toEqual([false, true]);
    for (const outcome of [full, filling]) {
      expectRefusal(outcome, 'cannot write to "ball.results": the disk is full');
      expect(outcome.found).toEqual(before);
    }
    const transient = withRoom(100, ['run', pulse, '--out', 'ball.results']);
    expectRefusal(transient, 'the frames cannot be written: the disk is full');
    expect(transient.found).toMatchObject(before);
    expect(contentsOf(folder)).toEqual(before);
  });

  it('keeps the last comparison under a limit on the size of files', () => {
    const { folder, run, before } = solvedOnce(COMPARE);
    const outcome = run(limited('-f', 8), [...COMPARE, '--method', 'order=2']);
    expectRefusal(outcome, 'cannot write to "ball.comparison": it would be larger than');
    expect(contentsOf(folder)).toEqual(before);
  });

  it('puts the last results back when its solver is killed while it replaces them', () => {
    const { folder, run, before, temporary } = solvedOnce();
    for (const where of ['^openSync.*slice-z', '^renameSync.*new.solution']) {
      expectRefusal(run([], OTHER, withFault({ kind: 'kill', where })), 'stopped unexpectedly \\(SIGKILL\\)');
      expect(contentsOf(folder)).toEqual(before);
    }
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('puts the last comparison back, and clears its litter, after the command itself was killed', () => {
    const { folder, run, before } = solvedOnce(COMPARE);
    const kill = (where) =>
      expect(run([], [...COMPARE, '--method', 'order=2'], withFault({ kind: 'kill', where })).signal).toBe(
        'SIGKILL',
      );
    kill('^renameSync.*new.comparison.csv');
    kill('^openSync.*comparison.csv');
    expect(contentsOf(folder, { visibleOnly: true })).toEqual(before);
    expect(run([], COMPARE).status).toBe(0);
    expect(Object.keys(contentsOf(folder))).toEqual(Object.keys(before));
  });

  it.runIf(IN_FULL)('has the old or the new results after a kill at any rename', { timeout: 900_000 }, () => {
    const { folder, results, run } = solvedOnce();
    const [kept, seen] = [scratchFolder(), new Set()];
    cpSync(results, kept, { recursive: true });
    for (let at = 1; ; at++) {
      const { status } = run(
        [],
        OTHER,
        withFault({ kind: 'kill', where: '^(renameSync|rmSync.*results)', at }),
      );
      const isNew =
        readResults(results).source.outputs === sourceOf(PROJECT, folder, { distance: '5' }).outputs;
      const [found, old] = [contentsOf(results, { visibleOnly: true }), contentsOf(kept)];
      expect(Object.keys(found)).toEqual(Object.keys(old));
      expect(Object.keys(old).map((name) => found[name] !== old[name])).toEqual(
        Object.keys(old).map(() => isNew),
      );
      seen.add(isNew);
      if (status === 0) break;
      rmSync(results, { recursive: true });
      cpSync(kept, results, { recursive: true });
    }
    expect(seen.size).toBe(2);
  });

  it("says that Node's heap is full, or that the system gives no more memory", () => {
    const { folder, run, before } = solvedOnce();
    const hungry = (kind) => {
      const path = join(scratchFolder(), 'hungry.outfield');
      writeFileSync(path, JSON.stringify(HUNGRY[kind].project));
      return ['run', path, '--out', 'ball.results', '--threads', '2', '--memory', '100GB'];
    };
    expectRefusal(
      run(HUNGRY.heap.prefix, hungry('heap')),
      "The solver ran out of memory: Node's heap is full",
    );
    expectRefusal(
      run(HUNGRY.native.prefix, hungry('native')),
      'The solver ran out of memory: the system would give it no more',
    );
    expect(contentsOf(folder)).toEqual(before);
  });

  it('ends its solver when it is interrupted, and keeps the last results', async () => {
    const { folder, start, before, temporary } = solvedOnce();
    const path = join(scratchFolder(), 'long.outfield');
    writeFileSync(path, JSON.stringify(longPulse()));
    const child = start(['run', path, '--out', 'ball.results']);
    await once(child.stderr, 'data');
    const [solver] = childrenOf(child);
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([143, null]);
    expect(() => process.kill(solver, 0)).toThrow('ESRCH');
    expect(contentsOf(folder)).toMatchObject(before);
    expect(readdirSync(temporary)).toEqual([]);
  });

  it('solves without a temporary folder, and under a limit on its addresses', () => {
    const { run, folder } = solvedOnce();
    expect(
      run(limited('-v', 4e6), [...OTHER, '--threads', '2'], { TMPDIR: join(folder, 'missing') }).status,
    ).toBe(0);
  });
});
