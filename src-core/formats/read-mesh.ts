import { InputError } from '../project/errors';
import { FormatError } from './byte-reader';
import type { MeshFile } from './mesh-file';
import { readMsh } from './msh';
import { readStl } from './stl';

const READERS = new Map([
  ['.msh', readMsh],
  ['.stl', readStl],
]);

export const MESH_EXTENSIONS = [...READERS.keys()];

export function extensionOf(name: string): string {
  return /\.[^./\\]*$/.exec(name)?.[0].toLowerCase() ?? '';
}

/** Reads by the name's extension. `place` is what a refusal names first. */
export function readMeshFile(name: string, bytes: Uint8Array, place = ''): MeshFile {
  try {
    const read = READERS.get(extensionOf(name));
    if (!read) throw new FormatError(`its type is not one of ${MESH_EXTENSIONS.join(', ')}`);
    if (!bytes.length) throw new FormatError('it is empty');
    const file = read(bytes);
    if (!file.blocks.some((block) => block.kind !== 'point' && block.nodes.length))
      throw new FormatError('it holds no elements');
    return file;
  } catch (error) {
    throw error instanceof FormatError
      ? new InputError(place, `cannot read ${JSON.stringify(name)}: ${error.message}`)
      : error;
  }
}
