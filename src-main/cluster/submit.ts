/** Hands a job's tasks to Slurm. */
import { groupBy, range } from '../../src-core/algebra/collections';
import { InputError, unlessRefused } from '../../src-core/project/errors';
import { SCRIPT_FILE, type Job, type JobSettings } from './job';
import { GROWTH, resourcesFor } from './resources';
import { scriptArguments } from './script';
import { arraySize, checkSlurmIsThere, limitsOf, queuedUnder, submitArray, type Resources } from './slurm';
import { claim, confirm, logOf, withdraw, type Batch, type Submission } from './submissions';
import { isDue, isInterrupted, survey, type Task, type TaskState } from './survey';

export interface SubmitRequest {
  settings: JobSettings;
  /** Set when the user asks: all that is not finished is then tried afresh, and with just these, where they are given. */
  afresh?: Partial<Resources>;
  onSubmitted(submission: Submission): void;
}

/** What it had last time, and more of what it lacked. */
function nextResources({ state, last }: Task, first: Resources, limits: Resources): Resources {
  if (!last) return first;
  const { memoryBytes, seconds, threads } = last.submission;
  const grown = (had: number, factor: number, most: number): number =>
    Math.max(had, Math.min(most, factor * had));
  return {
    memoryBytes: grown(memoryBytes, state === 'out-of-memory' ? GROWTH.memory : 1, limits.memoryBytes),
    seconds: grown(seconds, state === 'out-of-time' ? GROWTH.time : 1, limits.seconds),
    threads,
  };
}

/** A transient study goes on from its checkpoint, so the same time again does help it. */
function exhaustedBy({ memoryBytes, seconds }: Resources, limits: Resources, { copy }: Job): TaskState[] {
  const ends: TaskState[] = [];
  if (memoryBytes >= limits.memoryBytes) ends.push('out-of-memory');
  if (seconds >= limits.seconds && copy.project.study?.type !== 'transient') ends.push('out-of-time');
  return ends;
}

/** Tasks that ask for the same share an array, as far as its size allows. */
function batchesOf(job: Job, tasks: Task[], { settings, afresh }: SubmitRequest): Batch[] {
  checkSlurmIsThere();
  const { partition } = settings.sbatch ?? {};
  const [limits, size] = [limitsOf(partition === true ? undefined : partition), arraySize()];
  const { sbatch: _sbatch, out: _out, ...chosen } = settings;
  const first = { ...resourcesFor(job.forecast, limits), ...chosen };
  const wanted = tasks.map((task) => ({
    index: task.index,
    asked: {
      ...nextResources(task, first, limits),
      ...afresh,
      attempt: afresh ? 1 : (task.last?.submission.attempt ?? 0) + 1,
    },
  }));
  return [...groupBy(wanted, ({ asked }) => JSON.stringify(asked)).values()].flatMap((alike) =>
    range(Math.ceil(alike.length / size)).map((k) => ({
      ...alike[0].asked,
      exhausted: exhaustedBy(alike[0].asked, limits, job),
      tasks: alike.slice(k * size, (k + 1) * size).map(({ index }) => index),
    })),
  );
}

function send(job: Job, submission: Submission, { sbatch = {} }: JobSettings): Submission {
  const { name, number, tasks } = submission;
  let slurmId = '';
  try {
    slurmId = submitArray({
      ...submission,
      count: tasks.length,
      folder: job.path,
      log: logOf(submission, '%a'),
      options: sbatch,
      command: [SCRIPT_FILE, ...scriptArguments(name)],
    });
  } catch (error) {
    // A busy Slurm may take an array and then fail to say so.
    if (!(error instanceof InputError && unlessRefused(() => queuedUnder([name]).size))) {
      withdraw(job, number);
      throw error;
    }
  }
  const sent = { ...submission, slurmId };
  confirm(job, sent);
  return sent;
}

/** Submits what is due, and never a task that is in the queue. Gives the state of all afterwards. */
export function submit(job: Job, request: SubmitRequest): Task[] {
  const { tasks, number } = survey(job);
  const due = tasks.filter((task) =>
    request.afresh ? isDue(task) || isInterrupted(task) || task.state === 'failed' : isDue(task),
  );
  if (!due.length) return tasks;
  for (const [k, batch] of batchesOf(job, due, request).entries()) {
    const submission = claim(job, number + k + 1, batch);
    // Another command is at work, so what is due must be found out again.
    if (!submission) return submit(job, request);
    request.onSubmitted(send(job, submission, request.settings));
  }
  return survey(job).tasks;
}
