import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Results, SweepResults } from '../../src-core';
import { InputError, refusalOf } from '../../src-core/project/errors';
import { readableJson } from '../../src-core/project/stringify';
import { fileFault } from '../../src-core/study/environment';
import { csvOf, touchstoneOf } from '../../src-core/study/tables';
import type { Content } from './atomic';
import { cannotWriteTo, isExchange, replaceFiles, settle } from './exchange';
import { CURVES_FILE, SERIES_FOLDER, type NamedFile } from './field-files';
import { framesFor } from './frames';
import { isTemporary, removeFolder, temporaryPath } from './owners';
import { FRAMES_FILE, readSource, SOLUTION_FILE, SOURCE_FILE, type StoredResults } from './stored-results';
import { checkFolderVersion } from './versions';

export const SWEEP_TABLE = 'sweep.csv';

const GRIDS = ['surface', 'volume', 'slice-x', 'slice-y', 'slice-z'];
const FIELD_FILES = [CURVES_FILE, ...GRIDS.flatMap((grid) => [`${grid}.vtu`, `${grid}.pvd`])];
const SERIES_FILE = new RegExp(`^(${GRIDS.join('|')})-\\d{5}\\.vtu$`);

/** More than a disk keeps within its list of files. */
const PROBE_BYTES = 8192;

/** Finds out by a trial, before a long solve, that the folder is read-only or its disk full. Leaves nothing. */
export function checkWritableFolder(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw cannotWriteTo(folder, 'a file is in the way');
  const probe = temporaryPath(existing);
  try {
    writeFileSync(probe, new Uint8Array(PROBE_BYTES), { flag: 'wx' });
  } catch (error) {
    throw cannotWriteTo(folder, fileFault(error));
  } finally {
    removeFolder(probe);
  }
}

/** The same, and that it holds no results of a later Outfield. */
export function checkResultsFolder(folder: string): void {
  settle(folder);
  checkFolderVersion(folder);
  const refusal = refusalOf(() => checkWritableFolder(folder));
  if (refusal) throw new InputError('--out', refusal.reason);
}

/** File names that are safe everywhere, and differ even where case is ignored. */
function fileStems(outputs: readonly string[]): string[] {
  const taken = new Set<string>();
  return outputs.map((output) => {
    const plain = output
      .replace(/[^\p{L}\p{N}_-]/gu, '_')
      .replace(/^(-|(con|prn|aux|nul|com\d|lpt\d)$)/i, '_$1');
    const stem = [...plain].slice(0, 50).join('');
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

/** A table for each output, and a Touchstone file for each reflection. */
function outputFiles({ outputs }: Results): [name: string, content: string][] {
  const stems = fileStems(Object.keys(outputs));
  return Object.entries(outputs).flatMap(([name, output], k) => {
    const [table, touchstone] = [csvOf(name, output), touchstoneOf(name, output)];
    const files: [string, string][] = [[`${stems[k]}.csv`, table]];
    return touchstone ? [...files, [`${stems[k]}.s1p`, touchstone]] : files;
  });
}

function seriesIn(folder: string): string[] {
  const series = join(folder, SERIES_FOLDER);
  const names = statSync(series, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(series) : [];
  return names.filter((name) => SERIES_FILE.test(name)).map((name) => `${SERIES_FOLDER}/${name}`);
}

/** The files that an earlier run left in the folder, which must not pass for this run's. */
function earlierFiles(folder: string): string[] {
  try {
    const results = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8')) as Results | SweepResults;
    return 'points' in results
      ? [SWEEP_TABLE]
      : [
          SOURCE_FILE,
          'results.json',
          SOLUTION_FILE,
          ...outputFiles(results).map(([name]) => name),
          ...FIELD_FILES,
          FRAMES_FILE,
          ...seriesIn(folder),
        ];
  } catch {
    return [];
  }
}

/** All that a run has left in the folder, with those first that vouch for the others. Refuses a later Outfield's. */
export function resultFilesIn(folder: string): string[] {
  checkFolderVersion(folder);
  return earlierFiles(folder);
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw cannotWriteTo(folder, fileFault(error));
  }
}

function* inTurn<Item>(...lists: Iterable<Item>[]): Generator<Item> {
  for (const list of lists) yield* list;
}

/**
 * Replaces the folder's results as one. Without `fields`, it keeps those that it has of the same study. The `notes`
 * come last, and may vouch for the rest.
 */
export function writeResults(
  folder: string,
  stored: StoredResults,
  fields?: Iterable<NamedFile>,
  notes: readonly NamedFile[] = [],
): void {
  const { results, solution, frames, source } = stored;
  settle(folder);
  const files: [string, Content][] = [
    ...framesFor(folder, stored),
    ...outputFiles(results),
    [SOLUTION_FILE, solution],
    ['results.json', readableJson(results)],
    ...(source ? [[SOURCE_FILE, readableJson(source)] satisfies NamedFile] : []),
    ...notes,
  ];
  const isOfThisStudy = (): boolean => readSource(folder)?.outputs === source?.outputs;
  const stale = (): string[] => {
    const earlier = resultFilesIn(folder).filter((name) => name !== FRAMES_FILE || !frames);
    return !fields && isOfThisStudy() ? [] : earlier;
  };
  if (!fields || existsSync(join(folder, 'results.json')))
    return replaceFiles(folder, inTurn<[string, Content]>(fields ?? [], files), stale);
  // With no earlier results to lose, the solve is made safe first, since its fields take far more time and room.
  replaceFiles(folder, files, stale);
  try {
    replaceFiles(folder, fields, () => {
      if (isOfThisStudy()) return [];
      throw cannotWriteTo(folder, 'another run has put its results there meanwhile');
    });
  } catch (error) {
    if (!(error instanceof InputError && isOfThisStudy())) throw error;
    throw new InputError('', `the results are stored, but not their files for ParaView: ${error.message}`);
  }
}

/** Copies a folder of results or of a sweep. Each folder in it is replaced as one, after those below it. */
export function copyResults(from: string, to: string): void {
  settle(from);
  const entries = readdirSync(from, { withFileTypes: true }).filter(
    ({ name }) => !isTemporary(name) && !isExchange(name),
  );
  checkFolderVersion(to);
  for (const entry of entries)
    if (entry.isDirectory()) copyResults(join(from, entry.name), join(to, entry.name));
  const names = entries.filter((entry) => entry.isFile()).map(({ name }) => name);
  // What vouches for other files is JSON.
  names.sort((a, b) => Number(a.endsWith('.json')) - Number(b.endsWith('.json')));
  replaceFiles(
    to,
    names.map((name) => [name, { copyOf: join(from, name) }]),
    () => resultFilesIn(to),
  );
}
