/**
 * A job's record of the arrays that it has submitted. Each is written before sbatch runs, under the next number, which
 * only one command can take. So two commands never submit the same tasks, and one that is killed loses no array.
 */
import { randomUUID } from 'node:crypto';
import { existsSync, linkSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { InputError } from '../../src-core/project/errors';
import { readableJson } from '../../src-core/project/stringify';
import { fileFault } from '../../src-core/study/environment';
import { writeAtomically } from '../files/atomic';
import { cannotWriteTo } from '../files/exchange';
import { mayBeRunning, OWNER, temporaryPath } from '../files/owners';
import { makeFolder } from '../files/results';
import { readJson } from '../sweep/folder';
import { resourcesSchema, type Job } from './job';

const FOLDER = 'submissions';
/** For which sbatch is given time to answer. */
const PATIENCE_MILLISECONDS = 600e3;

const submissionSchema = resourcesSchema.extend({
  number: z.number().int(),
  /** Of the array in Slurm's queue. */
  name: z.string().regex(/^outfield-\w+$/),
  /** By their place in the array. */
  tasks: z.array(z.number().int()),
  /** From 1; `collect` counts on, and `run` starts again. */
  attempt: z.number().int(),
  /** The ends against which another attempt would not help, since the partition has no more to give. */
  exhausted: z.array(z.string()),
  /** The process that made it, and when. */
  by: z.object({ owner: z.string(), at: z.number() }),
  /** Once sbatch has answered. */
  slurmId: z.string().optional(),
});

export type Submission = z.infer<typeof submissionSchema>;
export type Batch = Omit<Submission, 'number' | 'name' | 'by'>;

const fileOf = ({ path }: Job, number: number): string => join(path, FOLDER, `${number}.json`);

/** From the job's folder. */
export const logOf = ({ number }: Submission, place: number | '%a'): string => `logs/${number}-${place}.log`;

/** The earliest first. */
export function submissionsOf(job: Job): Submission[] {
  const names = existsSync(join(job.path, FOLDER)) ? readdirSync(join(job.path, FOLDER)) : [];
  const numbers = names.filter((name) => /^\d+\.json$/.test(name)).map((name) => parseInt(name));
  return numbers
    .toSorted((a, b) => a - b)
    .flatMap((number) => {
      const submission = readJson(fileOf(job, number), submissionSchema);
      if (submission || !existsSync(fileOf(job, number))) return submission ?? [];
      throw new InputError(fileOf(job, number), 'it is damaged; delete it once none of its tasks is queued');
    });
}

/** Whether another command may be waiting for sbatch's answer to it. */
export function isOnItsWay({ slurmId, by }: Submission): boolean {
  return slurmId === undefined && mayBeRunning(by.owner) && Date.now() - by.at < PATIENCE_MILLISECONDS;
}

/** Nothing if another command has taken that number. */
export function claim(job: Job, number: number, batch: Batch): Submission | undefined {
  const name = `outfield-${randomUUID().slice(0, 8)}`;
  const submission = { number, name, ...batch, by: { owner: OWNER, at: Date.now() } };
  const draft = temporaryPath(join(job.path, FOLDER));
  for (const file of [draft, join(job.path, logOf(submission, 0))]) makeFolder(dirname(file));
  writeAtomically(draft, readableJson(submission));
  try {
    linkSync(draft, fileOf(job, number));
    return submission;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return undefined;
    throw cannotWriteTo(job.path, fileFault(error));
  } finally {
    rmSync(draft, { force: true });
  }
}

export function confirm(job: Job, submission: Submission): void {
  writeAtomically(fileOf(job, submission.number), readableJson(submission));
}

export function withdraw(job: Job, number: number): void {
  rmSync(fileOf(job, number), { force: true });
}
