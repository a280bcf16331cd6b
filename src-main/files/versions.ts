/** Files of a later Outfield are neither misread nor overwritten. */
import { readFileSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src-core/project/errors';
import { opened } from './atomic';
import { tried } from './owners';

const JSON_FILES = ['source.json', 'point.json', 'results.json', 'comparison.json'];
/** They start with seven letters, and a byte for the version. */
const BINARY_FILES = ['solution.bin', 'frames.bin'];

function headerOf(path: string): unknown {
  const header = Buffer.alloc(8);
  if (path.endsWith('.json')) return JSON.parse(readFileSync(path, 'utf8'));
  opened(path, 'r', (file) => readSync(file, header));
  return header.toString('latin1').startsWith('OUTF') && { version: header[7] };
}

/** `what` is the subject of the message. */
export function checkVersion(data: unknown, what: string): void {
  const { version } = (data ?? {}) as { version?: unknown };
  if (typeof version === 'number' && version > 1)
    throw new InputError(
      '',
      `${what} has format version ${version}, which is newer than the 1 that this Outfield reads, and is left as it is. Update Outfield.`,
    );
}

export function checkFolderVersion(folder: string): void {
  for (const path of [...JSON_FILES, ...BINARY_FILES].map((name) => join(folder, name)))
    checkVersion(
      tried(() => headerOf(path)),
      JSON.stringify(path),
    );
}
