/** What a process leaves on disk bears its name, so that others can tell when nobody needs it any more. */
import { createHash, randomUUID } from 'node:crypto';
import { lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../../src-core/project/errors';
import { fileFault } from '../../src-core/study/environment';

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
export const OWNER = `${HOST}-${process.pid}`;

const TEMPORARY = /^\.outfield-([0-9a-f]{8}-\d+)-[0-9a-f]{8}\.tmp$/;
/** Whether a process of another computer still runs cannot be told, so what it left is kept for this long. */
export const KEPT_MILLISECONDS = 14 * 24 * 3600e3;

/** For what another process may move or remove meanwhile, and what must not cost a result. */
export function tried<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

export const removeFolder = (path: string): void =>
  tried(() => rmSync(path, { recursive: true, force: true, maxRetries: 3 }));

export function isRunningElsewhere(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    // It is another user's.
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

const isLocal = (owner: string): boolean => owner.startsWith(`${HOST}-`);

export function mayBeRunning(owner: string): boolean {
  return owner === OWNER || !isLocal(owner) || isRunningElsewhere(Number(owner.split('-')[1]));
}

export const isTemporary = (name: string): boolean => TEMPORARY.test(name);

/** Removes the temporary files and folders of processes that were killed. */
export function removeLitter(folder: string): void {
  for (const name of tried(() => readdirSync(folder)) ?? []) {
    const [path, owner] = [join(folder, name), TEMPORARY.exec(name)?.[1]];
    if (!owner) continue;
    const isOld = () => tried(() => Date.now() - lstatSync(path).mtimeMs > KEPT_MILLISECONDS);
    if (isLocal(owner) ? !mayBeRunning(owner) : isOld()) removeFolder(path);
  }
}

/** A new name in a folder, which is first cleared of litter. */
export function temporaryPath(folder: string): string {
  removeLitter(folder);
  return join(folder, `.outfield-${OWNER}-${randomUUID().slice(0, 8)}.tmp`);
}

/** A new folder among the system's temporary files, which the caller removes. */
export function privateFolder(): string {
  const path = temporaryPath(tmpdir());
  try {
    mkdirSync(path, { mode: 0o700 });
    return path;
  } catch (error) {
    throw new InputError(
      '',
      `cannot write to the temporary folder ${JSON.stringify(tmpdir())}: ${fileFault(error)}`,
    );
  }
}
