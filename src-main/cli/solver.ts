/** A command solves in a process of its own, so that one is left to say why, and to tidy up, if that dies. */
import { constants } from 'node:os';
import { settle } from '../files/exchange';
import { removeLitter } from '../files/owners';
import type { Jobs } from '../worker/protocol';
import { Worker } from '../worker/supervisor';
import { ProgressBar } from './progress';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The user has stopped the command. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super(signal);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** With a bar for its progress. `folder` is where the job writes. */
export async function inSolver<Kind extends keyof Jobs>(
  kind: Kind,
  job: Jobs[Kind][0],
  folder?: string,
): Promise<Jobs[Kind][1]> {
  const [worker, bar, stopping] = [
    new Worker({ isInForeground: true }),
    new ProgressBar(process.stderr),
    new AbortController(),
  ];
  const interrupt = (signal: NodeJS.Signals): void => stopping.abort(new Interrupted(signal));
  for (const name of SIGNALS) process.on(name, interrupt);
  try {
    return await worker.run(kind, job, { signal: stopping.signal, onProgress: bar.update });
  } catch (error) {
    if (folder) for (const tidy of [settle, removeLitter]) tidy(folder);
    throw stopping.signal.reason ?? error;
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt);
    bar.clear();
    worker.stop();
  }
}
