/** Real faults for child processes, as root and as an ordinary user, and injected ones for each step of a write. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { body, chargeOn, circle, dielectric, held, planar, potentialAt, spatial } from './projects';

const works = ([command, ...args]: string[]) => spawnSync(command, [...args, 'true']).status === 0;

function lacks(what: string, isThere: boolean) {
  if (!isThere)
    process.stderr.write(`Skipping the tests that need ${what}, which this system does not allow.\n`);
  return !isThere;
}

/** Goes before a command, to make permissions bind it. Root gives up its right to override them. */
export const BOUND_BY_PERMISSIONS =
  process.getuid?.() === 0
    ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override']
    : ['env'];
export const lacksPermissions = () => lacks('a read-only folder', works(BOUND_BY_PERMISSIONS));

/** Goes before a command, to give it a limit of `ulimit`, in that one's unit. */
export const limited = (flag: string, value: number) => [
  'bash',
  '-c',
  `ulimit -c 0 ${flag} ${value} && exec "$@"`,
  'bash',
];

/** Goes before a command: it sees an empty disk of this size at `folder`, which goes when it ends. */
export const withSmallDisk = (folder: string, kilobytes: number) => [
  'unshare',
  '--map-root-user',
  '--mount',
  'sh',
  '-c',
  'mount -t tmpfs -o "size=$1k" tmpfs "$2" && shift 2 && exec "$@"',
  'sh',
  String(kilobytes),
  folder,
];
export const lacksSmallDisk = () =>
  lacks('a small disk of their own', works(withSmallDisk(resolve('docs'), 4)));

/** Projects that need more memory than they get under their `prefix`, though their forecasts let them start. */
export const HUNGRY = {
  heap: {
    prefix: [...limited('-c', 0), 'env', 'NODE_OPTIONS=--max-old-space-size=32'],
    project: planar([dielectric('a', circle(1), '2 + x')], [], [potentialAt([[0, 0]])], {
      physics: { background: { field: [1, 0] } },
      mesh: { size: 0.02 },
    }),
  },
  native: {
    prefix: limited('-d', 900_000),
    // Its dense matrix takes 2 GB.
    project: spatial([body('a', circle(1, [3, 0]))], [held('a')], [chargeOn('a')], {
      space: 'axisymmetric',
      mesh: { size: 4e-4 },
    }),
  },
};

/** Until the test ends, or the function that it returns is called. */
export function makeReadOnly(...folders: string[]) {
  const setMode = (mode: number) => folders.filter(existsSync).forEach((folder) => chmodSync(folder, mode));
  setMode(0o555);
  onTestFinished(() => setMode(0o755));
  return () => setMode(0o755);
}

/** A digest of each file below a folder, by its path. Hidden files count unless `visibleOnly`. */
export function contentsOf(folder: string, { visibleOnly = false } = {}): Record<string, string> {
  const names = existsSync(folder) ? (readdirSync(folder, { recursive: true }) as string[]) : [];
  const entries = names.toSorted().flatMap((name) => {
    const [path, isHidden] = [join(folder, name), /(^|[/\\])\./.test(name)];
    if (isHidden) return visibleOnly ? [] : [[name, 'hidden']];
    return statSync(path).isFile()
      ? [[name, createHash('md5').update(readFileSync(path)).digest('hex')]]
      : [];
  });
  return Object.fromEntries(entries);
}

/** The environment of a process that is killed, or whose disk fails, as `faulty-disk.mjs` describes. */
export const withFault = (fault: object) => ({
  NODE_OPTIONS: `--import ${JSON.stringify(resolve('test/support/faulty-disk.mjs'))}`,
  FAULTY_DISK: JSON.stringify(fault),
});
