import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '../../src-core/project/errors';
import { fileFault } from '../../src-core/study/environment';
import { removeFolder, temporaryPath, tried } from './owners';

export type Content = string | Uint8Array | { copyOf: string };

const PIECE_BYTES = 2 ** 20;

export function opened(path: string, flags: string, work: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags);
  try {
    work(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function fill(descriptor: number, content: Content): void {
  if (typeof content === 'string' || !('copyOf' in content)) return writeFileSync(descriptor, content);
  const piece = Buffer.alloc(PIECE_BYTES);
  opened(content.copyOf, 'r', (source) => {
    for (let count; (count = readSync(source, piece));) writeFileSync(descriptor, piece.subarray(0, count));
  });
}

/** Writes a new file through to the disk. It gets the permissions of the one that it is to replace, which must be writable. */
export function writeSuccessor(path: string, content: Content, replaced: string): void {
  const stats = statSync(replaced, { throwIfNoEntry: false });
  if (stats) accessSync(replaced, constants.W_OK);
  opened(path, 'wx', (descriptor) => {
    // Some disks have no permissions, and refuse to set them.
    if (stats) tried(() => fchmodSync(descriptor, stats.mode));
    fill(descriptor, content);
    fsyncSync(descriptor);
  });
}

/** Makes renames outlast a loss of power, on the systems that can. */
export const syncFolder = (folder: string): void => tried(() => opened(folder, 'r', fsyncSync));

/** Writes beside the file and then renames, so that a fault leaves the old content whole. Links and permissions are kept. */
export function writeAtomically(path: string, content: Content): void {
  let temporary: string | undefined;
  try {
    const target = existsSync(path) ? realpathSync(path) : path;
    temporary = temporaryPath(dirname(target));
    writeSuccessor(temporary, content, target);
    renameSync(temporary, target);
    syncFolder(dirname(target));
  } catch (error) {
    if (temporary) removeFolder(temporary);
    throw new InputError('', `cannot write ${JSON.stringify(path)}: ${fileFault(error)}`);
  }
}
