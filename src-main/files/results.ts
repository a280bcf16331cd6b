import { accessSync, constants, existsSync, mkdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { encodeSolution, SolutionView, type OutputResult, type Results, type Study } from '../../src-core';
import { writeCsv } from '../../src-core/formats/csv';
import { writeVtu } from '../../src-core/formats/vtu';
import { InputError } from '../../src-core/project/errors';
import { readableJson } from '../../src-core/project/stringify';
import { fileFault } from '../../src-core/study/environment';
import { gridOf } from '../../src-core/study/tables';
import { writeAtomically } from './atomic';

const SLICE_RESOLUTION = { planar: 128, spatial: 48 };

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
function tableNames(outputs: readonly string[]): string[] {
  const taken = new Set<string>();
  return outputs.map((output) => {
    const plain = output
      .replace(/[^\p{L}\p{N}_-]/gu, '_')
      .replace(/^(-|(con|prn|aux|nul|com\d|lpt\d)$)/i, '_$1');
    const stem = [...plain].slice(0, 50).join('');
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}`;
    taken.add(name.toLowerCase());
    return `${name}.csv`;
  });
}

function tableOf(name: string, output: OutputResult): string {
  const { rows, columns, numbers } = gridOf(output);
  const labelled = rows[0] !== '';
  const header = [
    ...(labelled ? [output.axes[0].name] : []),
    ...(columns.length ? columns : [name]),
    'unit',
    'errorEstimate',
  ];
  return writeCsv([
    header,
    ...numbers.map((row, k) => [...(labelled ? [rows[k]] : []), ...row, output.unit, output.errorEstimate]),
  ]);
}

/** The files that an earlier run left in the folder, which must not pass for this run's. */
function earlierFiles(folder: string): string[] {
  try {
    const { outputs } = JSON.parse(readFileSync(join(folder, 'results.json'), 'utf8')) as Results;
    return [...tableNames(Object.keys(outputs)), 'volume.vtu', 'slice-x.vtu', 'slice-y.vtu'];
  } catch {
    return [];
  }
}

export function writeResults(folder: string, { results, solution }: Study): void {
  const view = new SolutionView(solution);
  const isPlanar = solution.mesh.dimension === 2;
  const outputs = Object.entries(results.outputs);
  const files = new Map<string, string | Uint8Array>(
    tableNames(outputs.map(([name]) => name)).map((file, k) => [file, tableOf(...outputs[k])]),
  );
  const volume = view.volume();
  files.set('surface.vtu', writeVtu(view.surface()));
  if (volume) files.set('volume.vtu', writeVtu(volume));
  for (const axis of isPlanar ? ([2] as const) : ([0, 1, 2] as const)) {
    const resolution = SLICE_RESOLUTION[isPlanar ? 'planar' : 'spatial'];
    const slice = view.slice({ axis, position: 0.5, resolution, withField: true });
    if (slice.cells.length) files.set(`slice-${'xyz'[axis]}.vtu`, writeVtu(slice));
  }
  files.set('solution.bin', encodeSolution(solution)).set('results.json', readableJson(results));
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw refusal(folder, fileFault(error));
  }
  const stale = earlierFiles(folder).filter((name) => !files.has(name));
  for (const [name, content] of files) writeAtomically(join(folder, name), content);
  for (const name of stale) rmSync(join(folder, name), { force: true });
}
