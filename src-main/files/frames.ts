/** The frames of a transient study, as a file of its results. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decodeSolution } from '../../src-core';
import { InputError, unlessRefused } from '../../src-core/project/errors';
import { seriesOf } from '../../src-core/study/solution-file';
import { hasRecords } from '../../src-core/time/journal';
import type { Content } from './atomic';
import { FRAMES_FILE, SOLUTION_FILE, type StoredResults } from './stored-results';

/** Tells of a file whether it holds all of a solution's frames, undamaged. */
function judgeFor({ solution }: StoredResults): (path: string) => boolean {
  const series = unlessRefused(() => seriesOf(decodeSolution(solution)));
  return (path) => !!series && hasRecords(path, series.positions, series.checksums);
}

export const lacksFrames = (stored: StoredResults): boolean =>
  stored.frames !== undefined && !judgeFor(stored)(stored.frames);

/** The file of frames, unless the folder has it or there is none. Refuses results whose frames are gone. */
export function framesFor(folder: string, stored: StoredResults): [name: string, content: Content][] {
  const [{ frames }, target, solution] = [stored, join(folder, FRAMES_FILE), join(folder, SOLUTION_FILE)];
  if (frames === undefined) return [];
  const isWhole = judgeFor(stored);
  if (isWhole(target)) return [];
  if (isWhole(frames)) return [[FRAMES_FILE, { copyOf: frames }]];
  if (existsSync(solution) && readFileSync(solution).equals(stored.solution)) return [];
  throw new InputError(
    '',
    `the results were not written to ${JSON.stringify(folder)}, since their frames are missing or damaged; solve again`,
  );
}
