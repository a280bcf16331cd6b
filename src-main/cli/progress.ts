import type { Progress } from '../../src-core';
import { describeProgress } from '../../src-core/study/describe';
import { paced } from '../pacing';
import { printable } from './report';

const WIDTH = 24;

/** Between the reports of steps in time. */
const SECONDS = { terminal: 0.1, log: 5 };

/** A bar for each pass: redrawn in place on a terminal, and a line for each stage in a log. */
export class ProgressBar {
  readonly update: (progress: Progress) => void;
  private last?: Progress;

  constructor(private readonly stream: NodeJS.WriteStream) {
    this.update = paced((progress) => this.show(progress), SECONDS[stream.isTTY ? 'terminal' : 'log']);
  }

  private show(progress: Progress): void {
    const { stream, last } = this;
    this.last = progress;
    // A log stays empty until the input has been accepted, so that a refusal is its only line.
    const isNews =
      progress.task || progress.time || (progress.fraction >= 0.2 && progress.stage !== last?.stage);
    if (!stream.isTTY && !isNews) return;
    const filled = Math.round(WIDTH * progress.fraction);
    const line = `[${'#'.repeat(filled)}${'-'.repeat(WIDTH - filled)}] ${printable(describeProgress(progress))}`;
    stream.write(stream.isTTY ? `\r${line.slice(0, (stream.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  }

  clear(): void {
    if (this.stream.isTTY && this.last) this.stream.write('\r\x1b[K');
  }
}
