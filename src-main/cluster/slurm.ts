/** Slurm's commands. Each is started without a shell, and none needs its accounting. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { largest } from '../../src-core/algebra/collections';
import { InputError, quoted, unlessRefused } from '../../src-core/project/errors';

export class NoSlurm extends InputError {}

/** What one task asks for. */
export interface Resources {
  memoryBytes: number;
  seconds: number;
  threads: number;
}

/** Long options of sbatch by name, with a value or without. */
export type SbatchOptions = Record<string, string | true>;

const MEBIBYTE = 2 ** 20;
/** Slurm's own default. */
const USUAL_ARRAY_SIZE = 1001;
const LONGEST_ANSWER_BYTES = 2 ** 28;
/** These would hide jobs or partitions, or change how they are listed. */
const LISTING_VARIABLE = /^(SQUEUE|SINFO)_/;

/** Options that Outfield gives itself, or that would keep it from following its tasks; with the flag to use instead. */
const RESERVED: Record<string, string> = {
  mem: '--memory',
  'mem-per-cpu': '--memory',
  'mem-per-gpu': '--memory',
  time: '--time',
  'cpus-per-task': '--threads',
  ...Object.fromEntries(
    'array chdir clusters error help job-name output parsable quiet test-only usage version wait wrap'
      .split(' ')
      .map((name) => [name, '']),
  ),
};

/** Why an option cannot be passed on, if it cannot. Like sbatch, it knows an option by the start of its name. */
export function objectionTo(name: string): string | undefined {
  if (!/^[a-z][a-z\d-]*$/.test(name))
    return 'It must be a long option of sbatch, such as qos=long or exclusive.';
  const reserved = Object.keys(RESERVED).find((own) => own.startsWith(name));
  if (reserved === undefined) return undefined;
  return RESERVED[reserved]
    ? `Use ${RESERVED[reserved]} for that.`
    : `With --${reserved}, Outfield could not follow its tasks.`;
}

function ask(program: string, args: string[], cwd?: string): string {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !LISTING_VARIABLE.test(name)),
  );
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: LONGEST_ANSWER_BYTES,
  });
  if ((error as NodeJS.ErrnoException | undefined)?.code === 'ENOENT')
    throw new NoSlurm(
      '',
      `Slurm's ${program} is not on PATH. Run this on a cluster's login node; --no-submit makes a job folder to copy there`,
    );
  if (status === 0) return stdout;
  const said = error?.message ?? stderr.replaceAll(`${program}: `, '').replace(/^(error|fatal): /gm, '');
  throw new InputError('', `${program} refused: ${said.trim().split('\n').join('; ')}`);
}

const rowsOf = (text: string): string[][] =>
  text
    .split('\n')
    .filter((line) => line.includes('|'))
    .map((line) => line.trim().split('|'));

export const checkSlurmIsThere = (): void => void ask('sbatch', ['--version']);

/** Of a time as Slurm writes it: MINUTES, MINUTES:SECONDS, H:M:S, or DAYS-H with or without :M and :S. */
export function secondsOf(text: string): number | undefined {
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(text) ?? [];
  const parts = clock?.split(':').map(Number);
  if (!parts) return undefined;
  const [hours, minutes = 0, seconds = 0] = days === undefined && parts.length < 3 ? [0, ...parts] : parts;
  return 60 * (60 * (24 * Number(days ?? 0) + hours) + minutes) + seconds;
}

/** The most tasks in one array. */
export function arraySize(): number {
  const settings = unlessRefused(() => ask('scontrol', ['show', 'config'])) ?? '';
  const size = Math.min(
    Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(settings)?.[1] ?? USUAL_ARRAY_SIZE),
    Number(/\bmax_array_tasks=(\d+)/i.exec(settings)?.[1] ?? Infinity),
  );
  if (!size) throw new InputError('', 'this cluster allows no job arrays: its MaxArraySize is 0');
  return size;
}

/** The most that a task can have in these partitions, or in the default one; without bound where Slurm does not tell. */
export function limitsOf(partitions = process.env.SBATCH_PARTITION): Resources {
  const listed = unlessRefused(() =>
    ask('sinfo', ['--noheader', '--all', '--exact', '--format=%P|%c|%m|%l']),
  );
  const kinds = rowsOf(listed ?? '').filter(([name]) =>
    partitions ? partitions.split(',').includes(name.replace(/\*$/, '')) : name.endsWith('*'),
  );
  const most = (values: number[]): number => largest(values, 0) || Infinity;
  return {
    threads: most(kinds.map(([, cores]) => parseInt(cores))),
    // A node whose memory is not configured lists 1.
    memoryBytes: most(kinds.map(([, , size]) => (parseInt(size) > 1 ? MEBIBYTE * parseInt(size) : 0))),
    seconds: most(kinds.map(([, , , time]) => secondsOf(time) ?? Infinity)),
  };
}

export interface ArrayRequest extends Resources {
  name: string;
  count: number;
  /** Absolute. The tasks start there. */
  folder: string;
  /** From the folder, with %a for a task's place in the array. */
  log: string;
  options: SbatchOptions;
  command: string[];
}

/** Slurm reads % in the path of a log as a pattern, and after a backslash none at all. */
function logPattern({ folder, log }: ArrayRequest): string {
  if (folder.includes('\\'))
    throw new InputError('', `Slurm cannot keep logs in ${quoted(folder)}, since its path has a backslash`);
  return join(folder.replaceAll('%', '%%'), log);
}

/** Gives Slurm's number for the array. */
export function submitArray(request: ArrayRequest): string {
  const { name, count, folder, options, command } = request;
  const all: SbatchOptions = {
    ...options,
    parsable: true,
    'job-name': name,
    array: `0-${count - 1}`,
    chdir: folder,
    output: logPattern(request),
    error: logPattern(request),
    mem: `${Math.ceil(request.memoryBytes / MEBIBYTE)}M`,
    time: String(Math.ceil(request.seconds / 60)),
    'cpus-per-task': String(request.threads),
  };
  const flags = Object.entries(all).map(([key, value]) =>
    value === true ? `--${key}` : `--${key}=${value}`,
  );
  const answer = ask('sbatch', [...flags, ...command], folder);
  return /^(\d+)(;.*)?$/m.exec(answer)?.[1] ?? '';
}

export interface Queued {
  isRunning: boolean;
  /** Why it waits, in Slurm's word. */
  reason?: string;
}

/**
 * The tasks that Slurm has not finished with, by NAME_PLACE. They are asked for by name, since Slurm refuses a number
 * that it has forgotten, and on another cluster a number is someone else's.
 */
export function queuedUnder(names: readonly string[]): Map<string, Queued> {
  const args = ['--noheader', '--all', '--array', `--name=${names.join()}`, '--format=%j_%K|%T|%r'];
  return new Map(
    rowsOf(ask('squeue', args)).map(([task, state, reason]) => [
      task,
      {
        isRunning: state === 'RUNNING' || state === 'COMPLETING',
        reason: state === 'PENDING' && reason !== 'None' ? reason : undefined,
      },
    ]),
  );
}

/** As Slurm tells at the end of a task's log. One that outgrows its memory is "cancelled" too. */
export function causeInLog(log: string): 'out-of-memory' | 'out-of-time' | 'killed' | undefined {
  const said = log.match(/^(slurmstepd\S*|\[\d[^\]]*\]) error: .*/gm)?.join('\n') ?? '';
  if (/oom.kill|exceeded .*memory limit/i.test(said)) return 'out-of-memory';
  if (said.includes('DUE TO TIME LIMIT')) return 'out-of-time';
  return said.includes('CANCELLED AT') ? 'killed' : undefined;
}
