/** What runs on a node: one task of a job. */
import type { Progress } from '../../src-core';
import { InputError } from '../../src-core/project/errors';
import { gmshSettings } from '../files/settings';
import { version } from '../install';
import { Worker } from '../worker/supervisor';
import type { Job } from './job';
import { solverShareOf } from './resources';
import { submissionsOf } from './submissions';
import { isComplete } from './tasks';

/** As on a workstation. Node would size the solver's heap by the task's memory, and so allow fewer elements. */
const HEAP_MEBIBYTES = 4096;

export interface TaskRequest {
  /** Of its submission. */
  name: string;
  place: number;
  /** Of the Outfield that submitted it. */
  version: string;
}

/** Gives the task's index. If it is cancelled, it throws and leaves only a transient study's checkpoints. */
export async function runTask(
  job: Job,
  request: TaskRequest,
  signal: AbortSignal,
  onProgress: (progress: Progress) => void,
): Promise<number> {
  if (request.version !== version())
    throw new InputError(
      '',
      `this node has Outfield ${version()}, but ${request.version} submitted the task`,
    );
  // The folder may have been replaced by another job's, while the task waited or while it ran.
  const findSubmission = () => submissionsOf(job).find(({ name }) => name === request.name);
  const submission = findSubmission();
  const index = submission?.tasks[request.place];
  if (!submission || index === undefined)
    throw new InputError('', 'the task is not of the job in this folder');
  if (isComplete(job.tasks.endingOf(index))) return index;
  process.env.NODE_OPTIONS = `--max-old-space-size=${HEAP_MEBIBYTES} ${process.env.NODE_OPTIONS ?? ''}`;
  const worker = new Worker({ isInForeground: true });
  await job.tasks
    .solve(index, {
      worker,
      options: {
        baseDir: job.copy.baseDir,
        gmsh: gmshSettings(),
        threads: submission.threads,
        memoryLimitBytes: solverShareOf(submission),
      },
      control: { signal, onProgress },
      // Results that were only short of memory are worth more than a failure.
      mayKeep: (hasResults) => !!findSubmission() && (hasResults || !job.tasks.endingOf(index)?.status),
    })
    .finally(() => worker.stop());
  return index;
}
