/** Solves what is missing of a sweep on this computer. */
import { setMaxListeners } from 'node:events';
import { availableParallelism } from 'node:os';
import { largest, range } from '../../src-core/algebra/collections';
import { messageOf } from '../../src-core/project/errors';
import { MemoryBudget } from '../../src-core/study/memory';
import {
  mergeSweep,
  projectAt,
  refusalAt,
  type PointResult,
  type SweepPlan,
  type SweepResults,
} from '../../src-core/study/sweep';
import type { SweepEvent } from '../server/api';
import type { StudyJob } from '../worker/protocol';
import { Worker, type JobControl } from '../worker/supervisor';
import type { SweepFolder } from './folder';
import { laneCount, schedule, type Lane, type Share } from './schedule';
import { SHORT_OF_MEMORY, solveIn } from './solve-point';

/** How much more memory makes it worth solving again a point that ran short of it. */
const MORE_MEMORY = 1.25;
/** The merged files are rewritten in at most this share of the time. */
const WRITING_SHARE = 0.02;

export interface SweepRun extends Omit<StudyJob, 'project'> {
  signal: AbortSignal;
  onEvent(event: SweepEvent): void;
}

/** A fault that every point has is the project's. */
export function checkSomePointIsValid(plan: SweepPlan): void {
  if (plan.points.every((point) => refusalAt(plan, point))) throw refusalAt(plan, plan.points[0]);
}

/** The largest of these jobs' forecasts. One that is refused for another cause than its size counts for nothing. */
async function forecastBytes(jobs: StudyJob[], signal: AbortSignal): Promise<number> {
  const worker = new Worker();
  const forecasts = jobs.map((job) =>
    worker.run('check', job, { signal }).then(
      ({ forecast }) => forecast.memoryBytes,
      (error: unknown) => (SHORT_OF_MEMORY.test(messageOf(error)) ? Infinity : 0),
    ),
  );
  return largest(await Promise.all(forecasts).finally(() => worker.stop()), 0);
}

/** If it is cancelled, it gives what there is so far. */
export async function runSweep(
  folder: SweepFolder,
  { options, reachable, signal, onEvent }: SweepRun,
): Promise<SweepResults> {
  const { plan } = folder;
  checkSomePointIsValid(plan);
  const whole: Share = {
    threads: options.threads ?? availableParallelism(),
    memoryLimitBytes: new MemoryBudget(options.memoryLimitBytes, '').limit,
  };
  const points = plan.points.map((point): PointResult => {
    const found = folder.read(point);
    const hasMoreMemory = whole.memoryLimitBytes > MORE_MEMORY * (folder.memoryLimitOf(point) ?? Infinity);
    return found.status === 'failed' || hasMoreMemory
      ? { parameters: found.parameters, status: 'pending', folder: found.folder }
      : found;
  });
  const missing = range(points.length).filter((index) => points[index].status === 'pending');

  let nextWriting = 0;
  const writeMerged = (): SweepResults => {
    const [started, results] = [performance.now(), mergeSweep(plan, [...points])];
    folder.writeMerged(results);
    nextWriting = started + (performance.now() - started) / WRITING_SHARE;
    return results;
  };
  const jobOf = (index: number, share: Share): StudyJob => ({
    project: projectAt(plan, plan.points[index]),
    options: { ...options, ...share },
    reachable,
  });
  const openLane = (share: Share, isAlone: boolean): Lane<number> => {
    const worker = new Worker();
    return {
      close: () => worker.stop(),
      async solve(index) {
        onEvent({ index, progress: { stage: 'meshing', pass: 1, fraction: 0 } });
        const point = plan.points[index];
        const control: JobControl = { signal, onProgress: (progress) => onEvent({ index, progress }) };
        const isKept = await solveIn(
          folder.pathOf(point),
          worker,
          jobOf(index, share),
          control,
          (outcome) => {
            if (outcome.memoryLimitBytes && !isAlone) return false;
            folder.write(point, outcome);
            return true;
          },
        );
        if (!isKept) {
          onEvent({ index, isPutOff: true });
          return 'needs more memory';
        }
        points[index] = folder.read(point);
        if (performance.now() > nextWriting) writeMerged();
        onEvent({ index, point: points[index] });
        return 'done';
      },
    };
  };

  onEvent({ results: writeMerged() });
  setMaxListeners(0, signal);
  try {
    const isShared = missing.length > 1 && whole.threads > 1;
    const ends = isShared ? [missing[0], missing.at(-1)!].map((index) => jobOf(index, whole)) : [];
    await schedule(missing, whole, laneCount(whole, await forecastBytes(ends, signal)), openLane);
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  return writeMerged();
}
