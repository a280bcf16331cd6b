/** What a task asks Slurm for. */
import { largest, range } from '../../src-core/algebra/collections';
import { resolveProject, type Project } from '../../src-core/physics/declarations';
import { formatBytes, formatShort } from '../../src-core/project/format-number';
import { finestAccuracy } from '../../src-core/project/model';
import { frequenciesOf } from '../../src-core/project/resolve/model';
import { planSweep, projectAt } from '../../src-core/study/sweep';
import { checkSomePointIsValid } from '../sweep/run-sweep';
import type { StudyJob } from '../worker/protocol';
import { Worker } from '../worker/supervisor';
import type { Resources } from './slurm';

/** Of the first pass of a job's largest task. */
export interface JobForecast {
  memoryBytes: number;
  seconds: number;
  refines: boolean;
}

/** On a forecast, which knows only the first pass. */
const MARGINS = { refined: { memory: 4, time: 40 }, fixed: { memory: 1.5, time: 5 } };
/** For the programs themselves, and for starting them from a shared disk. */
const BASE = { memoryBytes: 1e9, seconds: 600 };
/** A task gets several threads once its first pass is this long. */
const SHARED = { seconds: 10, threads: 4 };
/** From one try to the next. */
export const GROWTH = { memory: 2, time: 3 };
/** A node's memory is not known yet, and that of this computer is beside the point. */
const AMPLE_BYTES = 1e12;
/** Of the process that watches the solver. */
const WATCHER_BYTES = 150e6;

/** The points that are likely to be the largest: the first, the last, and the end of each axis from the first. */
function extremesOf(project: Project): Project[] {
  const plan = planSweep(project);
  checkSomePointIsValid(plan);
  const counts = plan.parameters.map(({ values }) => values.length);
  const ends = range(counts.length).map((k) =>
    counts.slice(k + 1).reduce((stride, count) => stride * count, counts[k] - 1),
  );
  const last = plan.points.length - 1;
  return [...new Set([0, ...ends, last >> 1, last])].map((index) => projectAt(plan, plan.points[index]));
}

/** Refuses a project of which none of the sampled points can be meshed. */
export async function forecastOf(job: StudyJob, signal?: AbortSignal): Promise<JobForecast> {
  const isSweep = !!job.project.sweep;
  const [projects, worker] = [isSweep ? extremesOf(job.project) : [job.project], new Worker()];
  const options = { ...job.options, memoryLimitBytes: AMPLE_BYTES };
  const ends = await Promise.allSettled(
    projects.map(async (project): Promise<JobForecast> => {
      const { forecast } = await worker.run('check', { ...job, project, options }, { signal });
      return {
        memoryBytes: forecast.memoryBytes,
        seconds: forecast.seconds * ((isSweep && frequenciesOf(project)?.length) || 1),
        refines: finestAccuracy(resolveProject(project)) !== undefined,
      };
    }),
  ).finally(() => worker.stop());
  signal?.throwIfAborted();
  const found = ends.flatMap((end) => (end.status === 'fulfilled' ? end.value : []));
  if (!found.length) throw (ends[0] as PromiseRejectedResult).reason;
  return {
    memoryBytes: largest(found.map(({ memoryBytes }) => memoryBytes)),
    seconds: largest(found.map(({ seconds }) => seconds)),
    refines: found.some(({ refines }) => refines),
  };
}

/** For a first try. */
export function resourcesFor({ memoryBytes, seconds, refines }: JobForecast, limits: Resources): Resources {
  const margin = MARGINS[refines ? 'refined' : 'fixed'];
  const roundedUp = (value: number, step: number): number => step * Math.ceil(value / step);
  return {
    memoryBytes: Math.min(limits.memoryBytes, roundedUp(BASE.memoryBytes + margin.memory * memoryBytes, 1e8)),
    seconds: Math.min(limits.seconds, roundedUp(BASE.seconds + margin.time * seconds, 60)),
    threads: Math.min(limits.threads, seconds < SHARED.seconds ? 1 : SHARED.threads),
  };
}

/** As on a computer of its own, the solver plans with 80% of what is left for it. */
export const solverShareOf = ({ memoryBytes }: Resources): number =>
  0.8 * Math.max(memoryBytes / 2, memoryBytes - WATCHER_BYTES);

/** "1.2 GB, 15 min and 1 thread" */
export function describeResources({ memoryBytes, seconds, threads }: Resources): string {
  const minutes = Math.ceil(seconds / 60);
  const time = minutes < 120 ? `${minutes} min` : `${formatShort(minutes / 60, 3)} h`;
  return `${formatBytes(memoryBytes)}, ${time} and ${threads} thread${threads === 1 ? '' : 's'}`;
}
