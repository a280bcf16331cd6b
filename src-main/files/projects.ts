import { existsSync } from 'node:fs';
import { dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { decodeJson } from '../../src-core/formats/encoding';
import { extensionOf } from '../../src-core/formats/read-mesh';
import {
  parseProject,
  stringifyProject,
  validateProject,
  type Project,
} from '../../src-core/physics/declarations';
import type { LengthUnit } from '../../src-core/project/constants';
import { attempt, InputError } from '../../src-core/project/errors';
import { relink } from '../../src-core/project/imports';
import { readUserFile } from '../../src-core/study/environment';
import { linkedPath } from '../../src-core/study/linked-path';
import { IMPORT_EXTENSIONS, projectForMesh } from '../../src-core/study/starter';
import { writeAtomically } from './atomic';
import { digest } from './stored-results';

export const PROJECT_EXTENSION = '.outfield';

export function isMeshFile(path: string): boolean {
  return IMPORT_EXTENSIONS.includes(extensionOf(path));
}

/** Tells whether a file has changed. Nothing for one that is gone. */
export function stampOf(path: string): string | undefined {
  return existsSync(path) ? digest(readUserFile(path, path, '')) : undefined;
}

/** A project file, or a new project around a mesh file. */
export function openProject(path: string, meshUnit?: LengthUnit): Project {
  const bytes = readUserFile(path, path, '');
  if (isMeshFile(path)) return projectForMesh(path, bytes, meshUnit);
  const project = attempt(() => parseProject(decodeJson(bytes)));
  if (!(project instanceof InputError)) return project;
  if (extensionOf(path) === PROJECT_EXTENSION || bytes.subarray(0, 100).includes('{')) throw project;
  throw new InputError(
    '',
    `${JSON.stringify(path)} is not a project, and its type is not one of ${IMPORT_EXTENSIONS.join(', ')}`,
  );
}

/** Saves, and returns the project as saved: its relative links, which started at `baseDir`, still find their files. */
export function saveProject(path: string, given: Project, baseDir = dirname(path)): Project {
  const project = validateProject(given);
  if (resolve(baseDir) !== resolve(dirname(path)))
    relink(project, (file) =>
      isAbsolute(file) ? file : relative(dirname(path), linkedPath(baseDir, file)).replaceAll(sep, '/'),
    );
  writeAtomically(path, stringifyProject(project));
  return project;
}
