/** A command solves in a process of its own, so that one is left to say why, and to tidy up, if that dies. */
import { settle } from '../files/exchange';
import { removeLitter } from '../files/owners';
import type { Jobs } from '../worker/protocol';
import { Worker } from '../worker/supervisor';
import { interruption } from './exit';
import { ProgressBar } from './progress';

/** With a bar for its progress. `folder` is where the job writes. */
export async function inSolver<Kind extends keyof Jobs>(
  kind: Kind,
  job: Jobs[Kind][0],
  folder?: string,
): Promise<Jobs[Kind][1]> {
  const [worker, bar, { signal, release }] = [
    new Worker({ isInForeground: true }),
    new ProgressBar(process.stderr),
    interruption(),
  ];
  try {
    return await worker.run(kind, job, { signal, onProgress: bar.update });
  } catch (error) {
    if (folder) for (const tidy of [settle, removeLitter]) tidy(folder);
    throw signal.reason ?? error;
  } finally {
    release();
    bar.clear();
    worker.stop();
  }
}
