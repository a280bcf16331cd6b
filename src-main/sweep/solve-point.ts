import { InputError, messageOf } from '../../src-core/project/errors';
import { RunFolder } from '../files/run-folder';
import type { StudyJob } from '../worker/protocol';
import { SolverEnded, type JobControl, type Worker } from '../worker/supervisor';
import type { PointOutcome } from './folder';

/** As `MemoryBudget` words it, in a refusal or in a warning. */
export const SHORT_OF_MEMORY = /would need .* of memory/;

/** A process that has grown beyond this is replaced, so that the next point gets the memory back. */
const REUSED_BYTES = 400e6;

/** Whatever becomes of the point, or of one `frequency` of it, is its outcome. It throws only if it is cancelled. */
export async function solvePoint(
  worker: Worker,
  job: StudyJob & { frequency?: number },
  control: JobControl,
): Promise<PointOutcome> {
  const limitIf = (isShort: boolean) => ({
    memoryLimitBytes: isShort ? job.options.memoryLimitBytes : undefined,
  });
  try {
    const stored = await worker.run(job.frequency === undefined ? 'solve' : 'solveFrequency', job, control);
    const { warnings, solver } = stored.results;
    if (solver.peakMemoryBytes > REUSED_BYTES) worker.stop();
    return { stored, ...limitIf(warnings.some((warning) => SHORT_OF_MEMORY.test(warning))) };
  } catch (error) {
    control.signal?.throwIfAborted();
    const failure = messageOf(error);
    const isShort = error instanceof SolverEnded || SHORT_OF_MEMORY.test(failure);
    if (isShort || !(error instanceof InputError)) worker.stop();
    return { failure, ...limitIf(isShort) };
  }
}

/** A transient point keeps its checkpoints in its `folder`, and its frames last until `keep` has told whether it took the outcome. */
export async function solveIn(
  folder: string,
  worker: Worker,
  job: StudyJob,
  control: JobControl,
  keep: (outcome: PointOutcome) => boolean,
): Promise<boolean> {
  const run = RunFolder.for(job.project, job.options, folder);
  try {
    const outcome = await solvePoint(
      worker,
      { ...job, options: { ...job.options, workDir: run?.path } },
      control,
    );
    const isKept = keep(outcome);
    if (isKept && 'stored' in outcome) run?.finish();
    return isKept;
  } finally {
    run?.close();
  }
}
