/** A job's folder. It holds all that its tasks need, and may be moved while none is queued. */
import { existsSync, renameSync } from 'node:fs';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { z } from 'zod';
import { stringifyProject, type Project } from '../../src-core';
import { InputError, quoted } from '../../src-core/project/errors';
import { readableJson } from '../../src-core/project/stringify';
import { fileFault } from '../../src-core/study/environment';
import { writeAtomically } from '../files/atomic';
import type { NamedFile } from '../files/field-files';
import { removeFolder, temporaryPath } from '../files/owners';
import { openProject, PROJECT_EXTENSION } from '../files/projects';
import { makeFolder } from '../files/results';
import { resultsFolderOf } from '../files/stored-results';
import { readJson } from '../sweep/folder';
import type { StudyJob } from '../worker/protocol';
import { FrequencyTasks } from './frequency-tasks';
import { digestOfJob, withOwnFiles, type JobProject } from './job-project';
import { PointTasks } from './point-tasks';
import { forecastOf, type JobForecast } from './resources';
import { INSTRUCTIONS, SCRIPT } from './script';
import { objectionTo } from './slurm';
import type { Tasks } from './tasks';

const [JOB_FILE, SETTINGS_FILE] = ['job.json', 'settings.json'];
const PROJECT_FILE = `project${PROJECT_EXTENSION}`;
export const SCRIPT_FILE = 'task.sh';

const jobSchema = z.object({
  version: z.literal(1),
  digest: z.string(),
  links: z.record(z.string(), z.string()),
  forecast: z.object({ memoryBytes: z.number(), seconds: z.number(), refines: z.boolean() }),
  /** The same digest of the file that it was made from, before any flag changed its values. */
  origin: z.string(),
});

const amount = z.number().positive();
export const resourcesSchema = z.object({ memoryBytes: amount, seconds: amount, threads: amount.int() });

const settingsSchema = resourcesSchema.partial().extend({
  sbatch: z
    .record(
      z.string().refine((name) => !objectionTo(name)),
      z.union([z.string(), z.literal(true)]),
    )
    .optional(),
  /** The folder of the merged results, from the job's. */
  out: z.string().optional(),
});

/** What flags have set, which holds for later submissions too. */
export type JobSettings = z.infer<typeof settingsSchema>;

export const jobFolderOf = (file: string): string => resultsFolderOf(file).replace(/results$/, 'job');
export const isJobFolder = (path: string): boolean => existsSync(join(path, JOB_FILE));

/** The job's folder, if a path is that or the project in it. */
export const jobFolderAt = (path: string): string | undefined =>
  [path, ...(basename(path) === PROJECT_FILE ? [dirname(path)] : [])].find(isJobFolder);

/** The files of a job for this project. `origin` is the project as its file has it. */
export async function jobFiles(
  job: StudyJob,
  origin = job.project,
  signal?: AbortSignal,
): Promise<NamedFile[]> {
  if (!job.project.sweep && job.project.study?.type !== 'frequency')
    throw new InputError(
      '',
      'there is nothing to divide among tasks: a job needs a sweep or a frequency study',
    );
  const { baseDir } = job.options;
  const forecast = await forecastOf(job, signal);
  const { project, files, links } = withOwnFiles(job);
  const [digest, ofOrigin] = [job.project, origin].map((own) => digestOfJob(own, baseDir));
  return [
    [JOB_FILE, readableJson({ version: 1, digest, links, forecast, origin: ofOrigin })],
    [PROJECT_FILE, stringifyProject(project)],
    [SCRIPT_FILE, SCRIPT],
    ['README.txt', INSTRUCTIONS],
    ...files,
  ];
}

/** The folder appears whole, or not at all. Tells whether it was this call that made it. */
export function createJob(path: string, files: NamedFile[], prepare: (job: Job) => void): boolean {
  const draft = temporaryPath(dirname(resolve(path)));
  try {
    for (const [name, content] of files) {
      makeFolder(dirname(join(draft, name)));
      writeAtomically(join(draft, name), content);
    }
    prepare(new Job(draft));
    renameSync(draft, path);
    return true;
  } catch (error) {
    if (isJobFolder(path)) return false;
    const cause = existsSync(path) ? 'something else has that name' : fileFault(error);
    throw new InputError('', `cannot make the job ${quoted(path)}: ${cause}`);
  } finally {
    removeFolder(draft);
  }
}

export class Job {
  /** Absolute. */
  readonly path: string;
  readonly copy: JobProject;
  readonly tasks: Tasks;
  readonly forecast: JobForecast;
  private readonly digests: { digest: string; origin: string };

  /** From its folder, the project in that, or the project that it lies beside. */
  static find(given: string): Job {
    const path = jobFolderAt(given) ?? jobFolderAt(jobFolderOf(given));
    if (path === undefined)
      throw new InputError('', `${quoted(given)} is not a job's folder, and has none beside it`);
    return new Job(path);
  }

  constructor(path: string) {
    this.path = resolve(path);
    const stored = readJson(join(path, JOB_FILE), jobSchema);
    if (!stored)
      throw new InputError(join(path, JOB_FILE), 'it is damaged, or of a newer version of Outfield');
    const [file, baseDir] = [join(this.path, PROJECT_FILE), this.path];
    const project = openProject(file);
    if (digestOfJob(project, baseDir) !== stored.digest)
      throw new InputError(
        '',
        `the project or a linked file in ${quoted(path)} has changed since the job was made, so its results would be mixed. Undo that, or make a new job`,
      );
    [this.copy, this.forecast, this.digests] = [
      { file, baseDir, project, links: stored.links },
      stored.forecast,
      stored,
    ];
    this.tasks = project.sweep ? new PointTasks(this.copy) : new FrequencyTasks(this.copy);
  }

  /** Where the project that it was made from is, unless one of them has been moved or renamed. */
  get originFile(): string {
    return this.path.slice(0, this.path.length - extname(this.path).length) + PROJECT_EXTENSION;
  }

  resultsFolder({ out } = this.settings()): string {
    return out === undefined ? this.tasks.resultsFolderOf(this.originFile) : resolve(this.path, out);
  }

  /** Whether it solves just this project. */
  solves(project: Project, baseDir?: string): boolean {
    return digestOfJob(project, baseDir) === this.digests.digest;
  }

  /** Whether it was made from this one, perhaps with other values. */
  comesFrom(project: Project, baseDir: string): boolean {
    return digestOfJob(project, baseDir) === this.digests.origin;
  }

  settings(): JobSettings {
    const file = join(this.path, SETTINGS_FILE);
    const settings = existsSync(file) ? readJson(file, settingsSchema) : {};
    if (!settings) throw new InputError(file, 'it is damaged; delete it, and give the flags again');
    return settings;
  }

  keepSettings(settings: JobSettings): void {
    writeAtomically(join(this.path, SETTINGS_FILE), readableJson(settings));
  }
}
