import { constants } from 'node:os';

export const EXIT = { solved: 0, fault: 1, refused: 2, inaccurate: 3, unfinished: 4 };

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The user has stopped the command. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super(signal);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Until it is released, the signals that would end the process abort this one instead, as `Interrupted`. */
export function interruption(): { signal: AbortSignal; release(): void } {
  const stopping = new AbortController();
  const interrupt = (signal: NodeJS.Signals): void => stopping.abort(new Interrupted(signal));
  for (const name of SIGNALS) process.on(name, interrupt);
  return { signal: stopping.signal, release: () => SIGNALS.forEach((name) => process.off(name, interrupt)) };
}
