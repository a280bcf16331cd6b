/** Results that open with their project: NAME.results, with a note of what they were solved from. */
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { z } from 'zod';
import {
  encodeSolution,
  seriesOf,
  validateProject,
  type Project,
  type Results,
  type Study,
} from '../../src-core';
import { fieldPart, solvedPart } from '../../src-core/project/dependence';
import { unlessRefused } from '../../src-core/project/errors';
import type { Parameters } from '../../src-core/project/expressions/evaluator';
import { relink } from '../../src-core/project/imports';
import { readUserFile } from '../../src-core/study/environment';
import { linkedPath } from '../../src-core/study/linked-path';
import { settle } from './exchange';
import { tried } from './owners';

export const SOURCE_FILE = 'source.json';
export const SOLUTION_FILE = 'solution.bin';
export const FRAMES_FILE = 'frames.bin';

const sourceSchema = z.object({ version: z.literal(1), outputs: z.string(), field: z.string() });

/** Digests of all that the outputs depend on, and of all that the field does. */
export type Source = z.infer<typeof sourceSchema>;

export interface StoredResults {
  results: Results;
  /** Encoded. */
  solution: Uint8Array;
  /** The path of a transient study's frames. */
  frames?: string;
  source?: Source;
}

export function storedOf({ results, solution }: Study, source?: Source): StoredResults {
  return { results, solution: encodeSolution(solution), frames: seriesOf(solution)?.file, source };
}

const nested: z.ZodType<unknown> = z.lazy(() =>
  z.union([z.number(), z.object({ re: z.number(), im: z.number() }), z.array(nested)]),
);

/** As much as the window needs to show them. */
const resultsSchema = z.looseObject({
  version: z.literal(1),
  outputs: z.record(
    z.string(),
    z.looseObject({
      value: nested,
      unit: z.string(),
      errorEstimate: z.number().nullable(),
      axes: z.array(z.object({ name: z.string(), labels: z.array(z.string()) })),
    }),
  ),
  solver: z.looseObject({
    unknowns: z.number(),
    seconds: z.looseObject({ total: z.number() }),
    peakMemoryBytes: z.number(),
  }),
  warnings: z.array(z.string()),
});

export function resultsFolderOf(file: string): string {
  return `${file.slice(0, file.length - extname(file).length)}.results`;
}

export const sweepFolderOf = (file: string): string => resultsFolderOf(file).replace(/results$/, 'sweep');

export const digest = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex');

/** Keys are sorted, so that a digest outlives a change of their order in the schema. */
function sortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).toSorted(([a], [b]) => (a < b ? -1 : 1)));
}

/** A linked file counts by its content, not by its path. */
export function sourceOf(given: Project, baseDir = '.', overrides?: Parameters): Source {
  const project = validateProject(given);
  if (overrides) project.parameters = { ...project.parameters, ...overrides };
  // The solve refuses a file that cannot be read; here it only must not match.
  relink(
    project,
    (file) => unlessRefused(() => digest(readUserFile(linkedPath(baseDir, file), file, ''))) ?? file,
  );
  const [outputs, field] = [solvedPart, fieldPart].map((part) =>
    digest(JSON.stringify(part(project), sortedKeys)),
  );
  return { version: 1, outputs, field };
}

export function readSource(folder: string): Source | undefined {
  try {
    return sourceSchema.parse(JSON.parse(readFileSync(join(folder, SOURCE_FILE), 'utf8')));
  } catch {
    return undefined;
  }
}

/** A folder's results.json, if it is whole and of one solve. */
export function readOutputs(folder: string): Results | undefined {
  settle(folder);
  try {
    const results = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8')) as Results;
    resultsSchema.parse(results);
    return results;
  } catch {
    return undefined;
  }
}

/** Nothing if they are absent or damaged: they can be computed again, and must not keep a project from opening. */
export function readResults(folder: string): StoredResults | undefined {
  const changedAt = () => tried(() => statSync(join(folder, 'results.json'), { bigint: true }).ctimeNs);
  const [before, results] = [changedAt(), readOutputs(folder)];
  const stored = tried(
    () =>
      results && {
        results,
        solution: readFileSync(join(folder, SOLUTION_FILE)),
        frames: results.solver.timeSteps === undefined ? undefined : resolve(folder, FRAMES_FILE),
        source: readSource(folder),
      },
  );
  // Another process may have replaced them between two of these files.
  return changedAt() === before ? stored : readResults(folder);
}
