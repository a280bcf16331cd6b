/** The folder in which a transient study works, and the frames that it leaves there. */
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import type { Project } from '../physics/declarations';
import type { StoredWave, StoredWaves } from '../physics/waves/solver';
import { solvedPart } from '../project/dependence';
import { InputError } from '../project/errors';
import { readRecord } from '../time/journal';
import { RUN_FILE, type Workspace } from '../time/recording';
import { fileFault, type StudyOptions } from './environment';
import type { Results } from './results';

function folderFor({ workDir }: StudyOptions): string {
  try {
    if (workDir === undefined) return mkdtempSync(join(tmpdir(), 'outfield-frames-'));
    mkdirSync(workDir, { recursive: true });
    return resolve(workDir);
  } catch (error) {
    throw new InputError(
      '',
      `the frames cannot be written to ${JSON.stringify(workDir ?? tmpdir())}: ${fileFault(error)}`,
    );
  }
}

/** Once the study has ended, only the frames of its last mesh are left in the folder. */
export function inWorkspace(
  project: Project,
  options: StudyOptions,
  solve: (project: Project, workspace: Workspace) => { results: Results; solution: StoredWave },
): { results: Results; solution: StoredWaves } {
  const key = createHash('sha256')
    .update(JSON.stringify([solvedPart(project), options.overrides ?? {}]))
    .digest('hex');
  const folder = folderFor(options);
  try {
    const { results, solution } = solve(project, { folder, key });
    const kept = solution.series && basename(solution.series.file);
    for (const name of readdirSync(folder))
      if (RUN_FILE.test(name) && name !== kept) rmSync(join(folder, name));
    return { results, solution: { frames: [solution] } };
  } catch (error) {
    if (options.workDir === undefined) rmSync(folder, { recursive: true, force: true });
    throw error;
  }
}

/** The stored solution with the field of one of its times, read from disk. */
export function instantOf(stored: StoredWave, index: number): StoredWave {
  const { part } = readRecord(stored.series!.file, stored.series!.positions[index]) as { part: unknown };
  return { ...stored, data: { ...(stored.data as object), parts: [part] } };
}
