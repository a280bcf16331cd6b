import { InputError } from '../project/errors';
import { FormatError, hasConvertedLineEnds } from './byte-reader';
import { checkCount } from './capacity';
import { decodeText, isWideText, WIDE_TEXT } from './encoding';
import type { MeshFile } from './mesh-file';
import { readMsh } from './msh';
import { readObj } from './obj';
import { readPly } from './ply';
import { readStl } from './stl';

const READERS = new Map([
  ['.msh', readMsh],
  ['.stl', readStl],
  ['.obj', readObj],
  ['.ply', readPly],
]);

export const MESH_EXTENSIONS = [...READERS.keys()];

export function extensionOf(name: string): string {
  return /\.[^./\\]*$/.exec(name)?.[0].toLowerCase() ?? '';
}

/** Does some work on a file, and turns a fault in its content into a refusal that names `place` and the file. */
export function naming<Result>(verb: string, name: string, place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof FormatError
      ? new InputError(place, `cannot ${verb} ${JSON.stringify(name)}: ${error.message}`)
      : error;
  }
}

/** A fault that comes from how a file was saved or copied is named as such. */
export function withCauses<File>(bytes: Uint8Array, read: (bytes: Uint8Array) => File): File {
  if (!bytes.length) throw new FormatError('it is empty');
  try {
    return read(bytes);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    const start = decodeText(bytes.subarray(0, 256));
    if (isWideText(start)) throw new FormatError(WIDE_TEXT);
    if (start.startsWith('version https://git-lfs'))
      throw new FormatError('it is only a pointer of Git LFS; fetch the file with "git lfs pull"');
    if (hasConvertedLineEnds(bytes))
      error.message += '; it is binary, and its line ends seem to have been converted as if it were text';
    throw error;
  }
}

/** Reads by the name's extension. `place` is what a refusal names first. */
export function readMeshFile(name: string, bytes: Uint8Array, place = ''): MeshFile {
  return naming('read', name, place, () => {
    const read = READERS.get(extensionOf(name));
    if (!read) throw new FormatError(`its type is not one of ${MESH_EXTENSIONS.join(', ')}`);
    const file = withCauses(bytes, read);
    checkCount(file.blocks.length, 'sets of groups');
    if (!file.blocks.some((block) => block.kind !== 'point' && block.nodes.length))
      throw new FormatError('it holds no elements');
    return file;
  });
}
