import { randomUUID } from 'node:crypto';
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
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../src-core/project/errors';
import { fileFault } from '../../src-core/study/environment';

const PIECE_BYTES = 2 ** 20;

/** Writes beside the file and then renames, so that a fault leaves the old content whole. Links and permissions are kept. */
function replace(path: string, fill: (descriptor: number) => void): void {
  let temporary: string | undefined;
  try {
    const exists = existsSync(path);
    const target = exists ? realpathSync(path) : path;
    if (exists) accessSync(target, constants.W_OK);
    const name = join(dirname(target), `.${randomUUID()}.tmp`);
    const descriptor = openSync(name, 'wx');
    temporary = name;
    try {
      if (exists) fchmodSync(descriptor, statSync(target).mode);
      fill(descriptor);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(name, target);
  } catch (error) {
    if (temporary) rmSync(temporary, { force: true });
    throw new InputError('', `cannot write ${JSON.stringify(path)}: ${fileFault(error)}`);
  }
}

export function writeAtomically(path: string, content: string | Uint8Array): void {
  replace(path, (descriptor) => writeFileSync(descriptor, content));
}

/** A piece at a time. */
export function copyAtomically(from: string, to: string): void {
  replace(to, (descriptor) => {
    const [source, piece] = [openSync(from, 'r'), Buffer.alloc(PIECE_BYTES)];
    try {
      for (let count; (count = readSync(source, piece));) writeFileSync(descriptor, piece.subarray(0, count));
    } finally {
      closeSync(source);
    }
  });
}
