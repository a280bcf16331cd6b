import { readFileSync, statSync } from 'node:fs';
import { MOST_FILE_BYTES } from '../formats/capacity';
import { fileFault } from '../formats/file-faults';
import { Gmsh, type GmshSettings } from '../meshing/gmsh/program';
import type { Tools } from '../meshing/imports/importer';
import { InputError } from '../project/errors';
import type { Parameters } from '../project/expressions/evaluator';
import { formatBytes } from '../project/format-number';
import { faultOfLink, linkedPath } from './linked-path';
import type { Progress } from './results';

export interface StudyOptions {
  /** What imports are relative to; the working directory if left out. */
  baseDir?: string;
  /** Values that replace the project's parameters. */
  overrides?: Parameters;
  /** All cores if left out. */
  threads?: number;
  /** 80% of the free memory if left out. */
  memoryLimitBytes?: number;
  gmsh?: GmshSettings;
  /**
   * Where a transient study keeps its frames and checkpoints; a new temporary folder if left out. A run that was stopped
   * goes on from what it finds there. The solution reads its frames from there, so the caller removes it when done.
   * It serves one run at a time.
   */
  workDir?: string;
  /** Throws to refuse an import or a waveform, by its absolute path. */
  checkAccess?(path: string): void;
  onProgress?(progress: Progress): void;
}

export { fileFault };

/** Reads a regular file within the size limit. `name` is how the user wrote it. */
export function readUserFile(
  path: string,
  name: string,
  place: string,
  checkAccess?: (path: string) => void,
): Buffer {
  try {
    checkAccess?.(path);
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    if (stats.size > MOST_FILE_BYTES)
      throw new Error(`it is larger than the limit of ${formatBytes(MOST_FILE_BYTES)}`);
    // The system's own files tell no size, and some of them never end.
    return stats.size ? readFileSync(path) : Buffer.alloc(0);
  } catch (error) {
    throw new InputError(place, `cannot read ${JSON.stringify(name)}: ${fileFault(error)}`);
  }
}

export function toolsFor({ baseDir = '.', checkAccess, gmsh, onProgress }: StudyOptions): Tools {
  return {
    readFile: (file, place) =>
      readUserFile(linkedPath(baseDir, file), file, place, (path) => {
        checkAccess?.(path);
        const fault = faultOfLink(baseDir, file);
        if (fault) throw new Error(fault);
      }),
    gmsh: new Gmsh(gmsh, (task) =>
      onProgress?.({ stage: 'meshing', pass: 1, fraction: 0, task: `Gmsh is working to ${task}` }),
    ),
  };
}
