import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { decodeJson } from '../../src-core/formats/encoding';
import type { GmshSettings } from '../../src-core/meshing/gmsh/program';
import { InputError } from '../../src-core/project/errors';
import { object } from '../../src-core/project/schema/parts';
import { parseJson, parseWith } from '../../src-core/project/schema/validate';
import { readUserFile } from '../../src-core/study/environment';

export const gmshSchema = object({
  path: z.string().min(1).optional(),
  seconds: z.number().positive('must be positive').max(1e6, 'is too long').optional(),
});

const schema = object({ gmsh: gmshSchema.optional() });

export function settingsPath(): string {
  return join(
    process.env.XDG_CONFIG_HOME || process.env.APPDATA || join(homedir(), '.config'),
    'outfield',
    'settings.json',
  );
}

export function cachePath(): string {
  return join(
    process.env.XDG_CACHE_HOME || process.env.LOCALAPPDATA || join(homedir(), '.cache'),
    'outfield',
  );
}

/** From the user's settings file. OUTFIELD_GMSH comes before it. */
export function gmshSettings(): GmshSettings {
  const path = settingsPath();
  try {
    const { gmsh } = existsSync(path)
      ? parseWith(schema, parseJson(decodeJson(readUserFile(path, path, ''))))
      : {};
    return { ...gmsh, path: process.env.OUTFIELD_GMSH || gmsh?.path };
  } catch (error) {
    throw error instanceof InputError ? new InputError(path, error.message) : error;
  }
}
