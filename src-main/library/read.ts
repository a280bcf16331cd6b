/** Files, as a script reads them. Where the window would go on without what is damaged, these refuse it. */
import { dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import {
  decodeSolution,
  InputError,
  type Project,
  type Study,
  type StudyOptions,
  type SweepResults,
} from '../../src-core';
import { attempt } from '../../src-core/project/errors';
import { parseJson } from '../../src-core/project/schema/validate';
import { readUserFile } from '../../src-core/study/environment';
import { settle } from '../files/exchange';
import { lacksFrames } from '../files/frames';
import { openProject } from '../files/projects';
import { gmshSettings } from '../files/settings';
import { FRAMES_FILE, readOutputs, readResults as readStored, SOLUTION_FILE } from '../files/stored-results';

const sweepSchema = z.object({
  version: z.literal(1),
  kind: z.literal('sweep'),
  points: z.array(z.object({ status: z.string(), folder: z.string() })),
});

/** A project, or one around a mesh file, and the options under which the command line solves it: its folder, and the user's Gmsh. */
export function readProject(file: string): { project: Project; options: StudyOptions } {
  return { project: openProject(file), options: { baseDir: dirname(resolve(file)), gmsh: gmshSettings() } };
}

/** Nothing if its results.json is of another kind, or damaged. */
function sweepIn(folder: string): SweepResults | undefined {
  settle(folder);
  const path = join(folder, 'results.json');
  const text = readUserFile(path, path, '').toString();
  const data = attempt(() => parseJson(text));
  return sweepSchema.safeParse(data).success ? (data as SweepResults) : undefined;
}

function damaged(folder: string, file: string): InputError {
  return new InputError(
    '',
    `${JSON.stringify(join(folder, file))} is missing, damaged, or from a newer version of Outfield`,
  );
}

/** The study in a folder of results, such as NAME.results or a point of a sweep. */
export function readResults(folder: string): Study {
  const stored = readStored(folder);
  if (!stored && sweepIn(folder))
    throw new InputError('', `${JSON.stringify(folder)} holds a sweep; read it with readSweep`);
  if (!stored) throw damaged(folder, readOutputs(folder) ? SOLUTION_FILE : 'results.json');
  const solution = decodeSolution(stored.solution, stored.frames);
  if (lacksFrames(stored)) throw damaged(folder, FRAMES_FILE);
  return { results: stored.results, solution };
}

/** The outputs at every point of a sweep, from its folder NAME.sweep. */
export function readSweep(folder: string): SweepResults {
  const sweep = sweepIn(folder);
  if (sweep) return sweep;
  throw readOutputs(folder)
    ? new InputError('', `${JSON.stringify(folder)} holds one study; read it with readResults`)
    : damaged(folder, 'results.json');
}
