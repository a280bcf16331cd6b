import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../src-core/project/errors';

export class Forbidden extends InputError {}

/** With links resolved, also for a file that does not exist yet. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  return existsSync(absolute) || dirname(absolute) === absolute
    ? realpathSync(absolute)
    : join(realPath(dirname(absolute)), basename(absolute));
}

/** Whether a path is one of these, or below one without passing through a hidden folder. */
export function isReachable(path: string, reachable: readonly string[]): boolean {
  const real = realPath(path);
  return reachable.some((root) => {
    const way = relative(root, real);
    return !isAbsolute(way) && !way.split(sep).some((part) => part.startsWith('.'));
  });
}

export function checkReachable(path: string, reachable: readonly string[]): void {
  if (!isReachable(path, reachable))
    throw new Forbidden('', `${JSON.stringify(path)} is outside the files that this window may reach`);
}
