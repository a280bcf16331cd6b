/** `outfield run --slurm`, `status` and `collect`. */
import { existsSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, type Project } from '../../src-core';
import { quoted, unlessRefused } from '../../src-core/project/errors';
import { evaluatorOf } from '../../src-core/project/resolve/model';
import { readableJson } from '../../src-core/project/stringify';
import { withParameters } from '../../src-core/study/sweep';
import {
  createJob,
  isJobFolder,
  Job,
  jobFiles,
  jobFolderOf,
  jobFolderAt,
  type JobSettings,
} from '../cluster/job';
import { checkSlurmIsThere, type Resources, type SbatchOptions } from '../cluster/slurm';
import { submissionsOf, type Submission } from '../cluster/submissions';
import { submit } from '../cluster/submit';
import { describeTasks, failuresOf, isActive, survey, type Task } from '../cluster/survey';
import { runTask, type TaskRequest } from '../cluster/task';
import { removeFolder } from '../files/owners';
import { openProject } from '../files/projects';
import { checkResultsFolder } from '../files/results';
import { jobReport, jobText, mergedText, shownPath, submissionText } from './cluster-report';
import { EXIT, interruption } from './exit';
import { ProgressBar } from './progress';
import { printable } from './report';
import { load, type Flags } from './study';
import { planOf } from './sweep-option';

export interface SlurmFlags extends Flags {
  slurm?: boolean;
  time?: number;
  partition?: string;
  account?: string;
  sbatch?: SbatchOptions;
  job?: string;
  submit: boolean;
}

/** Between two looks at the queue; it grows, since a cluster's controller serves many. */
const PAUSE = { first: 1000, growth: 1.3, longest: 60_000 };

const say = (line: string): void => console.error(printable(line));

const withoutAbsent = <Data extends object>(data: Data): Partial<Data> =>
  Object.fromEntries(Object.entries(data).filter(([, value]) => value !== undefined)) as Partial<Data>;

const resourcesIn = ({ memory, time, threads }: SlurmFlags): Partial<Resources> =>
  withoutAbsent({ memoryBytes: memory, seconds: time, threads });

function settingsIn(flags: SlurmFlags, path: string, earlier: JobSettings = {}): JobSettings {
  const named = withoutAbsent({ partition: flags.partition, account: flags.account });
  const twice = Object.keys(named).find((name) => flags.sbatch?.[name]);
  if (twice) throw new InputError(`--${twice}`, 'is given with --sbatch too');
  const sbatch = Object.entries({ ...earlier.sbatch, ...flags.sbatch, ...named });
  return {
    ...earlier,
    ...resourcesIn(flags),
    sbatch: Object.fromEntries(sbatch.filter(([, value]) => value !== '')),
    ...(flags.out !== undefined && { out: relative(path, flags.out) }),
  };
}

/** The job of this file and these flags, which is made unless it is there. */
async function jobFor(file: string, flags: SlurmFlags): Promise<{ job: Job; isNew: boolean }> {
  const own = jobFolderAt(file);
  if (own !== undefined) {
    const { set, sweep, noSweep, unit, job } = flags;
    const [flag] = Object.keys(withoutAbsent({ set, sweep, 'no-sweep': noSweep, unit, job }));
    if (flag) throw new InputError(`--${flag}`, 'cannot change a job that is already made');
    return { job: new Job(own), isNew: false };
  }
  const [origin, { baseDir, gmsh }] = load(file, flags);
  // Refuses to set a parameter that does not exist.
  evaluatorOf(origin, flags.set);
  const project: Project = planOf(origin, flags.set, flags)?.project ?? {
    ...(flags.set ? withParameters(origin, flags.set) : origin),
    sweep: undefined,
  };
  const path = flags.job ?? jobFolderOf(file);
  let isNew = false;
  if (!isJobFolder(path)) {
    const files = await jobFiles({ project, options: { baseDir, gmsh }, reachable: 'everything' }, origin);
    isNew = createJob(path, files, ({ tasks }) =>
      tasks.resumeFrom?.(flags.out ?? tasks.resultsFolderOf(file)),
    );
  }
  const job = new Job(path);
  if (job.solves(project, baseDir)) return { job, isNew };
  throw new InputError(
    '',
    `${quoted(path)} is the job of an earlier state of the project, or of other flags. Collect it and delete it, or name another folder with --job`,
  );
}

function print(
  job: Job,
  tasks: Task[],
  asJson: boolean | undefined,
  more?: { results: string; text: string },
) {
  const report = jobReport(job, tasks, more?.results);
  process.stdout.write(asJson ? readableJson(report) : (more?.text ?? '') + jobText(job, tasks, !!more));
  return { solved: EXIT.solved, failed: EXIT.inaccurate, unfinished: EXIT.unfinished }[report.status];
}

export async function runOnSlurm(file: string, flags: SlurmFlags): Promise<void> {
  if (flags.frames !== undefined)
    throw new InputError('--frames', 'has nothing to act on: a job writes no series');
  if (flags.submit) checkSlurmIsThere();
  const { job, isNew } = await jobFor(file, flags);
  try {
    const settings = settingsIn(flags, job.path, job.settings());
    checkResultsFolder(job.resultsFolder(settings));
    let count = 0;
    // What sbatch has refused must not be remembered.
    const onSubmitted = (submission: Submission): void => {
      if (!count++) job.keepSettings(settings);
      say(submissionText(job, submission));
    };
    const tasks = flags.submit
      ? submit(job, { settings, afresh: resourcesIn(flags), onSubmitted })
      : survey(job).tasks;
    if (!count) job.keepSettings(settings);
    if (!count && flags.submit)
      say(
        `Nothing was submitted: each ${job.tasks.noun} is finished, or stays in the queue as it was submitted.`,
      );
    print(job, tasks, flags.json);
  } catch (error) {
    if (isNew && !submissionsOf(job).length) removeFolder(job.path);
    throw error;
  }
}

export function status(given: string, { json }: { json?: boolean }): void {
  const job = Job.find(given);
  process.exitCode = print(job, survey(job).tasks, json);
}

/** Results of the project as it was never replace those of the project as it is, unless that is asked for. */
function checkOrigin(job: Job, folder: string, mayReplace: boolean): void {
  const [file, baseDir] = [job.originFile, dirname(job.originFile)];
  const now = existsSync(file) && unlessRefused(() => openProject(file));
  if (!now || job.comesFrom(now, baseDir) || job.tasks.fits(now, baseDir)) return;
  const change = `${quoted(shownPath(file))} has changed since the job was made`;
  if (!mayReplace && unlessRefused(() => job.tasks.findsResults(folder, now, baseDir)))
    throw new InputError(
      '',
      `${change}, and ${quoted(shownPath(folder))} has its newer results. Name another folder with --out`,
    );
  say(`Warning: ${change}. These results are of the project as it was then.`);
}

export async function collect(
  given: string,
  flags: { json?: boolean; out?: string; wait?: boolean; resubmit: boolean },
): Promise<void> {
  const job = Job.find(given);
  const folder = flags.out === undefined ? job.resultsFolder() : resolve(flags.out);
  checkResultsFolder(folder);
  const onSubmitted = (submission: Submission): void => say(submissionText(job, submission));
  const look = (): Task[] =>
    flags.resubmit ? submit(job, { settings: job.settings(), onSubmitted }) : survey(job).tasks;
  let [tasks, told] = [look(), ''];
  for (let pause = PAUSE.first; flags.wait && tasks.some(isActive); pause *= PAUSE.growth) {
    const news = describeTasks(job, tasks);
    if (news !== told) say((told = news));
    await sleep(Math.min(pause, PAUSE.longest));
    tasks = look();
  }
  checkOrigin(job, folder, flags.out !== undefined);
  const merged = job.tasks.merge({ folder, failures: failuresOf(tasks), withFields: true });
  process.exitCode = print(
    job,
    tasks,
    flags.json,
    merged && { results: folder, text: mergedText(job, merged, folder) },
  );
}

export async function task(request: TaskRequest): Promise<void> {
  const job = new Job('.');
  const index = await runTask(job, request, interruption().signal, new ProgressBar(process.stderr).update);
  const ending = job.tasks.endingOf(index);
  say(`Ended ${job.tasks.labelOf(index)}: ${ending?.status ?? ending?.failure ?? 'nothing was kept'}`);
  process.exitCode = ending?.status === 'solved' ? EXIT.solved : EXIT.inaccurate;
}
