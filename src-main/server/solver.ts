import { randomUUID } from 'node:crypto';
import { dirname, join } from 'node:path';
import type { Progress } from '../../src-core';
import { InputError } from '../../src-core/project/errors';
import { privateFolder, removeFolder } from '../files/owners';
import { RunFolder } from '../files/run-folder';
import type { StoredResults } from '../files/stored-results';
import type { Jobs, PictureKind, StudyJob } from '../worker/protocol';
import { Worker } from '../worker/supervisor';
import type { Outcomes } from './api';

/** Solutions that are kept for pictures, as for several tabs. */
const KEPT = 4;

/** The workers: one for each solve, and long-lived ones, so that no kind of work waits for another. */
export class Solver {
  readonly drawing = new Worker();
  readonly checking = new Worker();
  /** Opens files, and makes and edits meshes. */
  readonly tasks = new Worker();
  private readonly viewer = new Worker();
  private readonly solving = new Set<Worker>();
  private readonly solutions = new Map<string, StoredResults>();
  /** The files of frames that were solved here, which go with their solutions. */
  private readonly ownFrames = new Set<string>();
  private readonly stopping = new AbortController();
  /** Ends the jobs that have workers of their own. */
  readonly stopped = this.stopping.signal;
  private scratch?: string;
  private loaded?: string;
  private pictures: Promise<unknown> = Promise.resolve();

  /** In a worker of its own, which gives back all its memory. */
  async alone<Kind extends 'solve' | 'compare'>(
    kind: Kind,
    job: Jobs[Kind][0],
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<Jobs[Kind][1]> {
    const worker = new Worker();
    this.solving.add(worker);
    try {
      return await worker.run(kind, job, { signal, onProgress });
    } finally {
      worker.stop();
      this.solving.delete(worker);
    }
  }

  /** Keeps the solution. A transient study that is stopped leaves its checkpoints for the next solve of the same project. */
  async solve(
    job: StudyJob,
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<Outcomes['solve']> {
    const run = RunFolder.for(job.project, job.options);
    try {
      const stored = await this.alone(
        'solve',
        { ...job, options: { ...job.options, workDir: run?.path } },
        signal,
        onProgress,
      );
      const frames = stored.frames && run?.takeFrames(stored.frames);
      if (frames) this.ownFrames.add(frames);
      run?.finish();
      return { results: stored.results, solution: this.keep({ ...stored, frames }) };
    } finally {
      run?.close();
    }
  }

  /** Gives the id by which pictures of it are asked for. */
  keep(stored: StoredResults): string {
    const id = randomUUID();
    this.solutions.set(id, stored);
    for (const old of [...this.solutions.keys()].slice(0, -KEPT)) this.forget(old);
    return id;
  }

  stored(id: string): StoredResults {
    const stored = this.solutions.get(id);
    if (!stored) throw new InputError('', 'this solution is no longer kept; solve again');
    return stored;
  }

  picture<Kind extends PictureKind>(
    kind: Kind,
    request: Jobs[Kind][0],
    signal: AbortSignal,
  ): Promise<Jobs[Kind][1]> {
    const result = this.pictures.then(async () => {
      signal.throwIfAborted();
      const { solution, frames } = this.stored(request.solution);
      if (this.loaded !== request.solution || !this.viewer.isRunning)
        await this.viewer.run('load', { solution, frames });
      this.loaded = request.solution;
      return this.viewer.run(kind, request);
    });
    this.pictures = result.catch(() => {});
    return result;
  }

  /** A place for files that last as long as the process. */
  scratchFolder(name: string): string {
    if (!this.scratch) {
      const folder = (this.scratch = privateFolder());
      // A job that is cancelled still writes what it has, so the folder outlasts `stop`.
      process.once('exit', () => removeFolder(folder));
    }
    return join(this.scratch, name);
  }

  stop(): void {
    this.stopping.abort();
    for (const worker of [this.drawing, this.checking, this.tasks, this.viewer, ...this.solving])
      worker.stop();
    for (const id of this.solutions.keys()) this.forget(id);
  }

  private forget(id: string): void {
    const { frames } = this.stored(id);
    this.solutions.delete(id);
    if (frames && this.ownFrames.delete(frames)) removeFolder(dirname(frames));
  }
}
