import type { Progress } from '../../src-core';
import { describeProgress } from '../../src-core/study/describe';
import { printable } from './report';

const WIDTH = 24;

/** A bar for each pass: redrawn in place on a terminal, and a line for each stage in a log. */
export class ProgressBar {
  private last?: Progress;

  constructor(private readonly stream: NodeJS.WriteStream) {}

  readonly update = (progress: Progress): void => {
    const { stream, last } = this;
    this.last = progress;
    // A log stays empty until the input has been accepted, so that a refusal is its only line.
    if (!stream.isTTY && !progress.task && (progress.fraction < 0.2 || progress.stage === last?.stage))
      return;
    const filled = Math.round(WIDTH * progress.fraction);
    const line = `[${'#'.repeat(filled)}${'-'.repeat(WIDTH - filled)}] ${printable(describeProgress(progress))}`;
    stream.write(stream.isTTY ? `\r${line.slice(0, (stream.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  };

  clear(): void {
    if (this.stream.isTTY && this.last) this.stream.write('\r\x1b[K');
  }
}
