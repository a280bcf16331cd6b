import { fork, spawnSync, type ChildProcess } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, setPriority, tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Progress } from '../../src-core';
import { InputError } from '../../src-core/project/errors';
import { ROOT } from '../install';
import type { Jobs, Reply } from './protocol';

/** The process ended in the middle of a job. */
export class SolverEnded extends Error {}

export interface JobControl {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

/** A solver process that is started when needed, and again after it has ended. Jobs wait their turn. */
export class Worker {
  private child?: ChildProcess;
  private queue: Promise<unknown> = Promise.resolve();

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
        const onMessage = (reply: Reply): void => {
          if ('progress' in reply) return onProgress?.(reply.progress);
          detach();
          if ('answer' in reply) resolve(reply.answer as Jobs[Kind][1]);
          else
            reject(
              'refusal' in reply
                ? new InputError(reply.refusal.place, reply.refusal.reason)
                : new Error(reply.fault),
            );
        };
        const onEnd = (cause: unknown, killer?: string | null): void => {
          detach();
          reject(
            new SolverEnded(
              `The solver stopped unexpectedly (${killer ?? String(cause)}), perhaps for lack of memory. The project is unchanged.`,
            ),
          );
        };
        const onAbort = (): void => this.stop();
        const detach = (): void => {
          child.off('message', onMessage).off('exit', onEnd).off('error', onEnd);
          signal?.removeEventListener('abort', onAbort);
        };
        child.on('message', onMessage).on('exit', onEnd).on('error', onEnd);
        signal?.addEventListener('abort', onAbort);
        child.send({ kind, request });
      });
    const result = this.queue.then(job);
    this.queue = result.catch(() => {});
    return result;
  }

  /** Ends the process, and any Gmsh that it started. */
  stop(): void {
    const pid = this.child?.pid;
    this.child = undefined;
    if (pid === undefined) return;
    if (process.platform === 'win32') spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
    else {
      try {
        process.kill(-pid, 'SIGKILL');
      } catch {
        // It has ended already.
      }
    }
  }

  private start(): ChildProcess {
    // A process that is killed cannot tidy up, so it gets a temporary folder that is removed from here.
    const scratch = mkdtempSync(join(tmpdir(), 'outfield-'));
    const child = fork(join(ROOT, 'dist', 'worker.js'), {
      serialization: 'advanced',
      detached: process.platform !== 'win32',
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      env: { ...process.env, TMPDIR: scratch, TEMP: scratch },
    });
    try {
      // A solver takes every core, and must leave the window its share.
      if (child.pid) setPriority(child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // It runs at a low priority already, or has ended.
    }
    const forget = (): void => {
      if (this.child === child) this.stop();
      rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
    };
    return child.on('exit', forget).on('error', forget);
  }
}
