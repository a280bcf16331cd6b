/** Running cluster jobs from the command line, and comparing their results with a local run's. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect } from 'vitest';
import { Job, SCRIPT_FILE } from '../../src-main/cluster/job';
import { scriptArguments } from '../../src-main/cluster/script';
import { claim, confirm, submissionsOf } from '../../src-main/cluster/submissions';
import { CLI } from './app';
import { scratchFolder } from './meshes';
import { lacksSlurm } from './programs';
import { startSlurm, withoutSlurmVariables } from './slurm';

/** If a shell ever reads it, a file named "ran" appears. */
export const AWKWARD = `é "a" 'b' $(touch ran) \`touch ran\`; %j%%\n#SBATCH --mem=1`;

/** A suite whose tests share a Slurm, and each find its queue empty. */
export function describeOnSlurm(name, tests: (slurm: Awaited<ReturnType<typeof startSlurm>>) => void) {
  describe.skipIf(lacksSlurm())(`on a real Slurm: ${name}`, () => {
    const slurm = {} as Awaited<ReturnType<typeof startSlurm>>;
    beforeAll(async () => void Object.assign(slurm, await startSlurm()), 180_000);
    afterEach(() => slurm.cancelAll?.(), 180_000);
    afterAll(() => slurm.stop?.(), 180_000);
    tests(slurm);
  });
}

/** A folder with these files. Without a `slurm`, its commands find none on PATH. */
export function jobSpace(files: Record<string, unknown>, slurm?: { env: object }, below = '') {
  const home = scratchFolder();
  const folder = join(home, below);
  const at = (...names: string[]) => join(folder, ...names);
  const write = (name, content) => {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), typeof content === 'string' ? content : JSON.stringify(content));
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  const env = { ...(slurm?.env ?? { ...withoutSlurmVariables(), PATH: home }), XDG_CONFIG_HOME: home };
  const outfieldWith = async (more: object, ...args: string[]) => {
    const child = spawn(process.execPath, [CLI, ...args], { cwd: folder, env: { ...env, ...more } });
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, 'close'),
    ]);
    return {
      status,
      stdout,
      stderr,
      ...(args.includes('--json') && stdout && { report: JSON.parse(stdout) }),
    };
  };
  return { home, at, write, env, outfieldWith, outfield: (...args: string[]) => outfieldWith({}, ...args) };
}

export const filesUnder = (folder: string) =>
  (readdirSync(folder, { recursive: true }) as string[])
    .filter((name) => statSync(join(folder, name)).isFile())
    .toSorted();

/** Byte for byte, but for the time and the memory that the solves took. */
export function expectSameFiles(folder: string, local: string) {
  const content = (root: string, name: string) => {
    const bytes = readFileSync(join(root, name), 'latin1');
    if (!name.endsWith('results.json')) return bytes;
    return JSON.stringify(
      JSON.parse(bytes),
      (key, value) => (/^(seconds|peakMemoryBytes)$/.test(key) ? 0 : value),
      1,
    );
  };
  expect(filesUnder(folder)).toEqual(filesUnder(local));
  for (const name of filesUnder(local)) {
    const [found, wanted] = [folder, local].map((root) => content(root, name));
    if (/\.(bin|vtu)$/.test(name)) expect(found === wanted, name).toBe(true);
    else expect(found, name).toBe(wanted);
  }
}

/** Variables under which the solver of the task at this place of an array hangs before it answers, and makes a file. */
export function hangingAt(place: number, marker: string) {
  const preload = join(scratchFolder(), 'hang.cjs');
  writeFileSync(
    preload,
    `const send = process.send?.bind(process);
    if (send && process.env.SLURM_ARRAY_TASK_ID === '${place}')
      process.send = (reply) =>
        'answer' in reply ? require('fs').writeFileSync(${JSON.stringify(marker)}, '') : send(reply);`,
  );
  return { NODE_OPTIONS: `--require ${JSON.stringify(preload)}` };
}

/** Solves some tasks of a job as nodes would, under a submission that no Slurm knows. */
export async function solveTasks(folder: string, tasks: number[]) {
  const job = new Job(folder);
  const batch = { tasks, attempt: 1, exhausted: [], memoryBytes: 2e9, seconds: 60, threads: 1 };
  const submission = claim(job, submissionsOf(job).length + 1, batch)!;
  confirm(job, { ...submission, slurmId: '1' });
  for (const place of tasks.keys()) {
    const child = spawn('/bin/sh', [SCRIPT_FILE, ...scriptArguments(submission.name)], {
      cwd: folder,
      env: { ...process.env, XDG_CONFIG_HOME: folder, SLURM_ARRAY_TASK_ID: String(place) },
      stdio: 'ignore',
    });
    await once(child, 'close');
  }
}

export const statesOf = ({ report }) => report.tasks.map(({ state }) => state);
