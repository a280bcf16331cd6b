/** The state of each task, from its own files, Slurm's queue and its log. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Results } from '../../src-core';
import { range } from '../../src-core/algebra/collections';
import { attempt, InputError } from '../../src-core/project/errors';
import type { Job } from './job';
import { describeResources } from './resources';
import { causeInLog, NoSlurm, queuedUnder, type Queued } from './slurm';
import { isOnItsWay, logOf, submissionsOf, type Submission } from './submissions';
import { isComplete, type Ending } from './tasks';

/** `collect` gives up on a task after so many. */
const MOST_ATTEMPTS = 4;

const INTERRUPTIONS = ['killed', 'out-of-time', 'out-of-memory'] as const;

export type TaskState =
  | Results['status']
  | (typeof INTERRUPTIONS)[number]
  | 'failed'
  | 'unsubmitted'
  | 'queued'
  | 'running'
  | 'unknown';

export const TASK_STATES: Record<TaskState, string> = {
  solved: 'solved',
  'accuracy-not-reached': 'short of the accuracy',
  'not-converged': 'not converged',
  running: 'running',
  queued: 'queued',
  unsubmitted: 'not submitted',
  unknown: 'not finished',
  killed: 'killed',
  'out-of-time': 'out of time',
  'out-of-memory': 'out of memory',
  failed: 'failed',
};

export interface Task {
  index: number;
  state: TaskState;
  /** Why it waits, or why it has no results. */
  reason?: string;
  /** The last that it was part of, and its place there. */
  last?: { submission: Submission; place: number };
}

export interface Survey {
  tasks: Task[];
  /** Of the last submission. */
  number: number;
}

export const isInterrupted = ({ state }: Task): boolean => INTERRUPTIONS.some((own) => own === state);
export const isActive = ({ state }: Task): boolean => state === 'queued' || state === 'running';
/** Whether `collect` submits it. */
export function isDue(task: Task): boolean {
  if (!task.last) return task.state === 'unsubmitted';
  const { attempt: count, exhausted } = task.last.submission;
  return isInterrupted(task) && count < MOST_ATTEMPTS && !exhausted.includes(task.state);
}

export const isOpen = (task: Task): boolean => isActive(task) || isDue(task) || task.state === 'unknown';

function readLog(job: Job, last: Task['last']): string {
  const file = last && join(job.path, logOf(last.submission, last.place));
  return file && existsSync(file) ? readFileSync(file, 'utf8') : '';
}

/** Of one that is not in the queue, as far as that can be told. */
function endOf(
  ending: Ending | undefined,
  log: string,
  isQueueKnown: boolean,
): Pick<Task, 'state' | 'reason'> {
  // Slurm's signal may reach the solver first, and the task then takes it for a lack of memory.
  const cause = causeInLog(log);
  if (cause) return { state: cause };
  const refusal = /^error: (.*)/m.exec(log)?.[1];
  if (refusal) return { state: 'failed', reason: refusal };
  if (ending) return { state: ending.isShortOfMemory ? 'out-of-memory' : 'failed', reason: ending.failure };
  return { state: isQueueKnown ? 'killed' : 'unknown' };
}

/** Nothing where there is no Slurm, as in a folder that was copied home. A Slurm that does not answer is an error. */
function queueOf(submissions: Submission[]): Map<string, Queued> | undefined {
  const queue = submissions.length
    ? attempt(() => queuedUnder(submissions.map(({ name }) => name)))
    : new Map();
  if (queue instanceof NoSlurm) return undefined;
  if (queue instanceof InputError) throw queue;
  return queue;
}

export function survey(job: Job, asksSlurm = true): Survey {
  const [submissions, lasts] = [submissionsOf(job), new Map<number, Task['last']>()];
  for (const submission of submissions)
    submission.tasks.forEach((index, place) => lasts.set(index, { submission, place }));
  const endings = range(job.tasks.count).map((index) => job.tasks.endingOf(index));
  const open = new Set(
    endings.flatMap((ending, k) => (!isComplete(ending) && lasts.get(k)?.submission) || []),
  );
  // In this order, a task that moves on meanwhile is seen twice, and never missed.
  const onTheirWay = [...open].filter(isOnItsWay);
  const queue = asksSlurm ? queueOf([...open]) : undefined;
  const tasks = endings.map((earlier, index): Task => {
    const [last, ending] = [lasts.get(index), isComplete(earlier) ? earlier : job.tasks.endingOf(index)];
    if (isComplete(ending)) return { index, last, state: ending!.status! };
    if (!last) return { index, state: 'unsubmitted' };
    const queued = queue?.get(`${last.submission.name}_${last.place}`);
    if (queued || onTheirWay.includes(last.submission))
      return { index, last, state: queued?.isRunning ? 'running' : 'queued', reason: queued?.reason };
    return { index, last, ...endOf(ending, readLog(job, last), !!queue) };
  });
  return { tasks, number: submissions.at(-1)?.number ?? 0 };
}

/** "9 points: 7 solved, 2 running" */
export function describeTasks({ tasks: { noun, count } }: Job, tasks: readonly Task[]): string {
  const counts = Object.entries(TASK_STATES).flatMap(([state, words]) => {
    const { length } = tasks.filter((task) => task.state === state);
    return length ? `${length} ${words}` : [];
  });
  return `${countOf(noun, count)}: ${counts.join(', ')}`;
}

export const countOf = (noun: Job['tasks']['noun'], count: number): string =>
  `${count} ${count === 1 ? noun : { point: 'points', frequency: 'frequencies' }[noun]}`;

/** By task, why it will not get results unless the user steps in. */
export function failuresOf(tasks: readonly Task[]): Map<number, string> {
  const failed = tasks.filter((task) => task.state === 'failed' || (isInterrupted(task) && !isDue(task)));
  return new Map(
    failed.map(({ index, state, reason, last }) => [
      index,
      reason ??
        `The task was ${TASK_STATES[state]} at its last attempt, with ${describeResources(last!.submission)}.`,
    ]),
  );
}
