import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Results, SweepResults } from '../../src-core';
import { InputError } from '../../src-core/project/errors';
import { readableJson } from '../../src-core/project/stringify';
import { fileFault } from '../../src-core/study/environment';
import { csvOf, touchstoneOf } from '../../src-core/study/tables';
import { writeAtomically } from './atomic';
import type { NamedFile } from './field-files';
import { readSource, SOURCE_FILE, type StoredResults } from './stored-results';

export const SWEEP_TABLE = 'sweep.csv';

const FIELD_FILES = ['surface.vtu', 'volume.vtu', 'slice-x.vtu', 'slice-y.vtu', 'slice-z.vtu'];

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

/** The files that an earlier run left in the folder, which must not pass for this run's. */
function earlierFiles(folder: string): string[] {
  try {
    const results = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8')) as Results | SweepResults;
    return 'points' in results
      ? [SWEEP_TABLE]
      : [...outputFiles(results).map(([name]) => name), ...FIELD_FILES];
  } catch {
    return [];
  }
}

export function removeResults(folder: string): void {
  for (const name of [SOURCE_FILE, ...earlierFiles(folder), 'solution.bin', 'results.json'])
    rmSync(join(folder, name), { force: true });
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw refusal(folder, fileFault(error));
  }
}

export function writeResults(
  folder: string,
  { results, solution, source }: StoredResults,
  fields: Iterable<NamedFile> = [],
): void {
  const files = new Map<string, string | Uint8Array>([...outputFiles(results), ...fields]);
  files.set('solution.bin', solution).set('results.json', readableJson(results));
  if (source) files.set(SOURCE_FILE, readableJson(source));
  makeFolder(folder);
  const isSameStudy = readSource(folder)?.outputs === source?.outputs;
  const stale = isSameStudy ? [] : earlierFiles(folder).filter((name) => !files.has(name));
  // It goes first and comes back last, so that a folder that is half written never passes for a project's results.
  rmSync(join(folder, SOURCE_FILE), { force: true });
  for (const [name, content] of files) writeAtomically(join(folder, name), content);
  for (const name of stale) rmSync(join(folder, name), { force: true });
}
