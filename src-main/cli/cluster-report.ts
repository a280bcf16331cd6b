/** A cluster job's state, as text and as JSON. */
import { isAbsolute, join, relative } from 'node:path';
import type { Results, SweepResults } from '../../src-core';
import { perEntryNames } from '../../src-core/study/tables';
import type { Job } from '../cluster/job';
import { describeResources } from '../cluster/resources';
import { logOf, type Submission } from '../cluster/submissions';
import {
  countOf,
  describeTasks,
  isActive,
  isDue,
  isInterrupted,
  isOpen,
  TASK_STATES,
  type Task,
} from '../cluster/survey';
import { joined, resultsText } from './report';
import { firstOf, sweepText } from './sweep';

export function shownPath(path: string): string {
  const way = relative('.', path) || '.';
  return way.startsWith('../../') || isAbsolute(way) ? path : way;
}

/** So that a command that is shown can be pasted. */
const forShell = (path: string): string =>
  /^[\w./][\w./-]*$/.test(path) ? path : `'${path.replace(/^-/, './-').replaceAll("'", "'\\''")}'`;

const slurmIdOf = ({ last }: Task): string | undefined =>
  last?.submission.slurmId ? `${last.submission.slurmId}_${last.place}` : undefined;

export function jobReport(job: Job, tasks: Task[], results?: string) {
  const isSolved = tasks.every(({ state }) => state === 'solved');
  return {
    version: 1,
    kind: 'job',
    status: tasks.some(isOpen) ? 'unfinished' : isSolved ? 'solved' : 'failed',
    folder: job.path,
    results,
    tasks: tasks.map((task) => {
      const { index, state, reason, last } = task;
      const { attempt, memoryBytes, seconds, threads } = last?.submission ?? {};
      const log = last && logOf(last.submission, last.place);
      const place = job.tasks.placeOf(index);
      return {
        ...place,
        state,
        reason,
        slurmId: slurmIdOf(task),
        attempt,
        memoryBytes,
        seconds,
        threads,
        log,
      };
    }),
  } as const;
}

export function submissionText(job: Job, submission: Submission): string {
  const { tasks, slurmId, name, attempt } = submission;
  const what = `${countOf(job.tasks.noun, tasks.length)}${attempt > 1 ? ` again (attempt ${attempt})` : ''}`;
  return `Submitted ${what} as Slurm job ${slurmId || name}, each with ${describeResources(submission)}`;
}

function adviceOn(job: Job, tasks: Task[], isCollected: boolean): string[] {
  const folder = forShell(shownPath(job.path));
  const [again, collect] = [`outfield run ${folder} --slurm`, `outfield collect ${folder}`];
  if (tasks.some(({ state }) => state === 'unknown'))
    return ['There is no Slurm here to tell what has become of the rest.'];
  if (tasks.every(({ last }) => !last) && tasks.some(isDue))
    return [`To submit it, on the cluster: ${again}`];
  if (tasks.some(isDue)) return [`To submit the rest: ${collect}`];
  if (tasks.some(isActive)) return [`To wait for it and merge the results: ${collect} --wait`];
  const hasFailed = tasks.some((task) => task.state === 'failed' || isInterrupted(task));
  return [
    ...(hasFailed ? [`To try again, with other flags if need be: ${again}`] : []),
    ...(isCollected ? [] : [`To merge the results: ${collect}`]),
  ];
}

export function jobText(job: Job, tasks: Task[], isCollected: boolean): string {
  const troubles = tasks
    .filter((task) => task.state === 'failed' || isInterrupted(task))
    .map(({ index, state, reason, last }) => {
      const log = shownPath(join(job.path, logOf(last!.submission, last!.place)));
      return `  ${job.tasks.labelOf(index)}: ${TASK_STATES[state]}${reason && !isCollected ? `: ${reason}` : ''} (see ${log})`;
    });
  const waits = new Set(tasks.flatMap(({ state, reason }) => (state === 'queued' && reason) || []));
  if (isCollected && tasks.every(({ state }) => state === 'solved')) return '';
  return joined([
    `${shownPath(job.path)} has ${describeTasks(job, tasks)}`,
    ...(waits.size ? [`  Slurm's reasons for the wait: ${[...waits].join(', ')}`] : []),
    ...firstOf(troubles, 'tasks'),
    ...adviceOn(job, tasks, isCollected),
  ]);
}

/** As a local run prints them. */
export function mergedText(job: Job, merged: Results | SweepResults, folder: string): string {
  const perEntry = perEntryNames(job.copy.project);
  return 'points' in merged
    ? sweepText(merged, perEntry, shownPath(folder))
    : resultsText(merged, perEntry, shownPath(folder));
}
