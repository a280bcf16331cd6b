import { randomUUID } from 'node:crypto';
import type { Progress, Results } from '../../src-core';
import { InputError } from '../../src-core/project/errors';
import type { FieldGrid } from '../../src-core/project/field-grid';
import type { Jobs, StudyJob } from '../worker/protocol';
import { Worker } from '../worker/supervisor';

/** Solutions that are kept for pictures, as for several tabs. */
const KEPT = 4;

/** The workers: one for each solve, one for files and previews, and one that keeps a solution open for pictures. */
export class Solver {
  readonly drawing = new Worker();
  private readonly viewer = new Worker();
  private readonly solving = new Set<Worker>();
  private readonly solutions = new Map<string, Uint8Array>();
  private loaded?: string;
  private pictures: Promise<unknown> = Promise.resolve();

  async solve(
    job: StudyJob,
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<{ results: Results; solution: string }> {
    const worker = new Worker();
    this.solving.add(worker);
    try {
      const [{ results, solution }, id] = [
        await worker.run('solve', job, { signal, onProgress }),
        randomUUID(),
      ];
      this.solutions.set(id, solution);
      for (const old of [...this.solutions.keys()].slice(0, -KEPT)) this.solutions.delete(old);
      return { results, solution: id };
    } finally {
      worker.stop();
      this.solving.delete(worker);
    }
  }

  picture<Kind extends 'surface' | 'slice'>(
    id: string,
    kind: Kind,
    request: Jobs[Kind][0],
    signal: AbortSignal,
  ): Promise<FieldGrid> {
    const result = this.pictures.then(async () => {
      signal.throwIfAborted();
      const solution = this.solutions.get(id);
      if (!solution) throw new InputError('', 'this solution is no longer kept; solve again');
      if (this.loaded !== id || !this.viewer.isRunning) await this.viewer.run('load', { solution });
      this.loaded = id;
      return this.viewer.run(kind, request);
    });
    this.pictures = result.catch(() => {});
    return result;
  }

  stop(): void {
    for (const worker of [this.drawing, this.viewer, ...this.solving]) worker.stop();
  }
}
