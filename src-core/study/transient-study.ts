/** The folder in which a transient study works, and the frames that it leaves there. */
import { createHash } from 'node:crypto';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { version } from '../../package.json';
import type { Project } from '../physics/declarations';
import type { FieldPart, StoredSolution } from '../physics/scalar/stored';
import type { StoredWave } from '../physics/waves/solver';
import { solvedPart } from '../project/dependence';
import { InputError, unlessRefused } from '../project/errors';
import { linkedImports } from '../project/imports';
import { checksumsAt, readRecord } from '../time/journal';
import { removeRuns, type Series, type Workspace } from '../time/recording';
import { fileFault, toolsFor, type StudyOptions } from './environment';
import type { Progress, Results } from './results';

export function folderFor({ workDir }: Pick<StudyOptions, 'workDir'>): string {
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

/** The project holds its waveforms. An import that cannot be read is refused later, with its place. */
function keyOf(project: Project, options: StudyOptions): string {
  const hash = createHash('sha256').update(
    JSON.stringify([version, solvedPart(project), options.overrides ?? {}]),
  );
  for (const { file } of linkedImports(project))
    hash.update(unlessRefused(() => toolsFor(options).readFile(file, '')) ?? '');
  return hash.digest('hex');
}

/** Adds to a study's progress what its runs in time tell. */
function progressInTime({ onProgress }: StudyOptions) {
  let last: Progress = { stage: 'meshing', pass: 1, fraction: 0 };
  let [time, isResumed]: [Progress['time']?, true?] = [];
  return {
    onProgress(progress: Progress): void {
      last = progress;
      onProgress?.({ ...progress, time: progress.stage === 'solving' ? time : undefined, isResumed });
      time = undefined;
    },
    onTime(value: number, end: number): void {
      time = { value, end };
    },
    onResume(reached?: string): void {
      isResumed = true;
      const task = `Going on from the checkpoint ${reached ? `at ${reached}` : 'of a finished mesh'}`;
      onProgress?.({ stage: 'solving', pass: last.pass, fraction: last.fraction, task, isResumed });
    },
  };
}

/** In a temporary folder, only the frames of the last mesh are left once the study has ended. */
export function inWorkspace<Stored extends { series?: Series }>(
  project: Project,
  options: StudyOptions,
  solve: (
    project: Project,
    options: StudyOptions,
    workspace: Workspace,
  ) => { results: Results; solution: Stored },
): { results: Results; solution: Stored } {
  const [key, { onProgress, ...listeners }] = [keyOf(project, options), progressInTime(options)];
  const folder = folderFor(options);
  let kept: string | undefined;
  try {
    const { results, solution } = solve(project, { ...options, onProgress }, { folder, key, ...listeners });
    const series = solution.series && {
      ...solution.series,
      checksums: checksumsAt(solution.series.file, solution.series.positions),
    };
    kept = series?.file;
    return { results, solution: { ...solution, series } };
  } finally {
    if (options.workDir === undefined) {
      if (kept) removeRuns(folder, kept);
      else rmSync(folder, { recursive: true, force: true });
    }
  }
}

function partAt({ file, positions, checksums }: Series, index: number): unknown {
  return (readRecord(file, positions[index], checksums?.[index]) as { part: unknown }).part;
}

/** The stored solution with the field of one of its times, read from disk. */
export function instantOf(stored: StoredWave, index: number): StoredWave {
  return { ...stored, data: { ...(stored.data as object), parts: [partAt(stored.series!, index)] } };
}

/** The same for heat and transport, with the field of one species. A steady solution has no times to choose from. */
export function scalarFieldOf(stored: StoredSolution, index: number, species: number): StoredSolution {
  const parts = stored.series
    ? (partAt(stored.series, index) as FieldPart[])
    : stored.species?.map(({ part }) => part);
  return parts ? { ...stored, ...parts[species] } : stored;
}
