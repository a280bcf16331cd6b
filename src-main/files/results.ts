import {
  accessSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Results, SweepResults } from '../../src-core';
import { InputError } from '../../src-core/project/errors';
import { readableJson } from '../../src-core/project/stringify';
import { fileFault } from '../../src-core/study/environment';
import { csvOf, touchstoneOf } from '../../src-core/study/tables';
import { writeAtomically } from './atomic';
import { CURVES_FILE, SERIES_FOLDER, type NamedFile } from './field-files';
import { placingOfFrames } from './frames';
import { FRAMES_FILE, readSource, SOLUTION_FILE, SOURCE_FILE, type StoredResults } from './stored-results';

export const SWEEP_TABLE = 'sweep.csv';

const GRIDS = ['surface', 'volume', 'slice-x', 'slice-y', 'slice-z'];
const FIELD_FILES = [CURVES_FILE, ...GRIDS.flatMap((grid) => [`${grid}.vtu`, `${grid}.pvd`])];
const SERIES_FILE = new RegExp(`^(${GRIDS.join('|')})-\\d{5}\\.vtu$`);

function refusal(folder: string, cause: string): InputError {
  return new InputError('--out', `cannot write to ${JSON.stringify(folder)}: ${cause}`);
}

/** Finds out before a long solve that its results could not be written. Makes nothing. */
export function checkResultsFolder(folder: string): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw refusal(folder, 'a file is in the way');
  try {
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw refusal(folder, fileFault(error));
  }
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
      : [...outputFiles(results).map(([name]) => name), ...FIELD_FILES, FRAMES_FILE, ...seriesIn(folder)];
  } catch {
    return [];
  }
}

function removeFiles(folder: string, names: readonly string[]): void {
  for (const name of names) rmSync(join(folder, name), { force: true });
  const series = join(folder, SERIES_FOLDER);
  if (
    names.some((name) => dirname(name) === SERIES_FOLDER) &&
    existsSync(series) &&
    !readdirSync(series).length
  )
    rmdirSync(series);
}

export function removeResults(folder: string): void {
  removeFiles(folder, [SOURCE_FILE, ...earlierFiles(folder), SOLUTION_FILE, 'results.json']);
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw refusal(folder, fileFault(error));
  }
}

/** Without `fields`, the folder keeps those that it has of the same study. */
export function writeResults(folder: string, stored: StoredResults, fields?: Iterable<NamedFile>): void {
  const { results, solution, frames, source } = stored;
  const files = new Map<string, string | Uint8Array>(outputFiles(results));
  files.set(SOLUTION_FILE, solution).set('results.json', readableJson(results));
  const placeFrames = placingOfFrames(folder, stored);
  makeFolder(folder);
  const keepsFields = !fields && readSource(folder)?.outputs === source?.outputs;
  const isReplaced = (name: string): boolean => files.has(name) || (name === FRAMES_FILE && !!frames);
  const stale = keepsFields ? [] : earlierFiles(folder).filter((name) => !isReplaced(name));
  // It goes first and comes back after all that is read again, so that a half-written folder never passes for a project's results.
  rmSync(join(folder, SOURCE_FILE), { force: true });
  placeFrames();
  for (const [name, content] of files) writeAtomically(join(folder, name), content);
  removeFiles(folder, stale);
  if (source) writeAtomically(join(folder, SOURCE_FILE), readableJson(source));
  for (const [name, content] of fields ?? []) {
    // A series takes a while.
    const now = readSource(folder);
    if (now && now.outputs !== source?.outputs)
      throw refusal(folder, 'another run has put its results there meanwhile');
    makeFolder(dirname(join(folder, name)));
    writeAtomically(join(folder, name), content);
  }
}
