import { fork, spawnSync, type ChildProcess } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import type { Progress } from '../../src-core';
import { InputError } from '../../src-core/project/errors';
import { privateFolder, removeFolder, tried } from '../files/owners';
import { ROOT } from '../install';
import { endingBy, errorOf, lackOfMemoryIn } from './endings';
import type { Jobs, Reply } from './protocol';

export { SolverEnded } from './endings';

/** Of what a process writes to stderr in one job. */
const KEPT_CHARACTERS = 20_000;

export interface JobControl {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** A solver process that is started when needed, and again after it has ended. Jobs wait their turn. */
export class Worker {
  private child?: ChildProcess;
  private queue: Promise<unknown> = Promise.resolve();
  /** What the process has written to stderr. It is held back, since a lack of memory comes with pages of it. */
  private words = '';

  /** In the foreground it is part of a command: it has that one's priority, and the terminal's keys reach it. */
  constructor(private readonly manner: { isInForeground?: boolean } = {}) {}

  get isRunning(): boolean {
    return this.child !== undefined;
  }

  run<Kind extends keyof Jobs>(
    kind: Kind,
    request: Jobs[Kind][0],
    { signal, onProgress }: JobControl = {},
  ): Promise<Jobs[Kind][1]> {
    const job = (): Promise<Jobs[Kind][1]> =>
      new Promise((resolve, reject) => {
        signal?.throwIfAborted();
        const child = (this.child ??= this.start());
        const fail = (words: string, otherwise: Error): void => {
          const lack = lackOfMemoryIn(words);
          if (!lack) this.passOnWords();
          else if (this.child === child) this.stop();
          reject(lack ?? otherwise);
        };
        const onMessage = (reply: Reply): void => {
          if ('progress' in reply) return onProgress?.(reply.progress);
          detach();
          if ('fault' in reply) return fail(reply.fault.message, errorOf(reply.fault));
          this.passOnWords();
          if ('answer' in reply) resolve(reply.answer as Jobs[Kind][1]);
          else reject(new InputError(reply.refusal.place, reply.refusal.reason));
        };
        const onEnd = (cause: unknown, killer?: string | null): void => {
          detach();
          fail(this.words, endingBy(killer ?? cause));
        };
        const onAbort = (): void => this.stop();
        const detach = (): void => {
          child.off('message', onMessage).off('close', onEnd).off('error', onEnd);
          signal?.removeEventListener('abort', onAbort);
        };
        child.on('message', onMessage).on('close', onEnd).on('error', onEnd);
        signal?.addEventListener('abort', onAbort);
        // If it dies before it has read this, its end tells why.
        child.send({ kind, request }, () => {});
      });
    const result = this.queue.then(job);
    this.queue = result.catch(() => {});
    return result;
  }

  /** Ends the process, and any Gmsh that it started. */
  stop(): void {
    const [child, pid] = [this.child, this.child?.pid];
    this.child = undefined;
    if (pid === undefined) return;
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    // It may have ended already.
    else if (this.manner.isInForeground) child?.kill('SIGKILL');
    else tried(() => process.kill(-pid, 'SIGKILL'));
  }

  private passOnWords(): void {
    if (this.words) process.stderr.write(this.words);
    this.words = '';
  }

  private start(): ChildProcess {
    // A process that is killed cannot tidy up, so it gets a temporary folder that is removed from here. Most need none.
    const [scratch, { isInForeground }] = [tried(privateFolder), this.manner];
    const child = fork(join(ROOT, 'dist', 'worker.js'), {
      serialization: 'advanced',
      detached: process.platform !== 'win32' && !isInForeground,
      execArgv: process.execArgv.filter((flag) => /^--max[-_]old[-_]space[-_]size=/.test(flag)),
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      env: { ...process.env, ...(scratch && { TMPDIR: scratch, TEMP: scratch }) },
    });
    this.words = '';
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.words = (this.words + text).slice(-KEPT_CHARACTERS);
    });
    // A solver takes every core, and must leave the window its share. It may run at a low priority already.
    if (child.pid && !isInForeground)
      tried(() => setPriority(child.pid!, constants.priority.PRIORITY_BELOW_NORMAL));
    const forget = (): void => {
      if (this.child === child) this.stop();
      if (scratch) removeFolder(scratch);
    };
    return child.on('exit', forget).on('error', forget);
  }
}
