/** `outfield compare`. */
import { readdirSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';
import { validateProject, type Comparison, type Project, type StudyOptions } from '../../src-core';
import { writeCsv } from '../../src-core/formats/csv';
import { writeVtu } from '../../src-core/formats/vtu';
import { formatCount, formatShort } from '../../src-core/project/format-number';
import { readableJson } from '../../src-core/project/stringify';
import {
  comparisonRows,
  describeErrors,
  differenceRows,
  hasResiduals,
  isOfLine,
  limitOf,
  residualRows,
} from '../../src-core/study/comparison';
import { differenceGrid } from '../../src-core/study/comparison-samples';
import { replaceFiles } from '../files/exchange';
import type { NamedFile } from '../files/field-files';
import { checkResultsFolder } from '../files/results';
import { aligned, joined } from './report';
import { inSolver } from './solver';

export interface CompareFlags {
  method?: object[];
  levels?: number;
  exact?: string;
  species?: string;
  json?: boolean;
}

/** "interior=ldg,order=2", or the same as JSON. The schema checks the keys and values. */
export function methodOption(text: string, earlier: object[] = []): object[] {
  const refusal = new InvalidArgumentError(
    'It must be KEY=VALUE pairs with commas between them, such as interior=ldg,order=2, or a JSON object.',
  );
  if (text.trimStart().startsWith('{')) {
    try {
      return [...earlier, JSON.parse(text) as object];
    } catch {
      throw refusal;
    }
  }
  const pairs = text.split(',').map((pair) => pair.split('=').map((part) => part.trim()));
  if (pairs.some((pair) => pair.length !== 2 || !pair[0] || !pair[1])) throw refusal;
  if (new Set(pairs.map(([key]) => key)).size < pairs.length)
    throw new InvalidArgumentError('A key stands twice in it.');
  return [
    ...earlier,
    Object.fromEntries(
      pairs.map(([key, value]) => [key, Number.isNaN(Number(value)) ? value : Number(value)]),
    ),
  ];
}

function comparisonText(comparison: Comparison, folder: string): string {
  const { methods, warnings } = comparison;
  const ofLine = (...cells: string[]): string[] => (isOfLine(comparison) ? cells : []);
  const rateText = (rate: number | null): string =>
    rate === null ? 'no rate' : `rate ${rate.toFixed(2)} in h`;
  return joined([
    ...methods.flatMap(({ label, runs, rate, failure }) => [
      `${label}  (${rateText(rate)})`,
      ...aligned([
        ...(runs.length
          ? [['level', 'unknowns', 'seconds', 'iterations', 'error', ...ofLine('condition', 'limit')]]
          : []),
        ...runs.map(({ level, unknowns, seconds, iterations, error, condition, limitedByRounding }) => [
          String(level),
          formatCount(unknowns),
          formatShort(seconds, 2),
          iterations ? String(iterations) : 'direct',
          error?.toExponential(2) ?? 'reference',
          ...ofLine(condition?.toExponential(1) ?? '', limitOf(limitedByRounding)),
        ]),
      ]),
      ...(failure ? [`  ${failure}`] : []),
      '',
    ]),
    ...warnings.map((warning) => `Warning: ${warning}`),
    describeErrors(comparison),
    `Results are in ${folder}`,
  ]);
}

function* comparisonFiles(comparison: Comparison, json: string): Generator<NamedFile> {
  if (isOfLine(comparison)) yield ['differences.csv', writeCsv(differenceRows(comparison))];
  else
    for (const [k, { difference }] of comparison.methods.entries())
      if (difference.length) yield [`difference-${k + 1}.vtu`, writeVtu(differenceGrid(comparison, k))];
  yield ['comparison.csv', writeCsv(comparisonRows(comparison))];
  if (hasResiduals(comparison)) yield ['residuals.csv', writeCsv(residualRows(comparison))];
  yield ['comparison.json', json];
}

/** Tells whether every method ran at every level. */
export async function compare(
  project: Project,
  options: StudyOptions,
  folder: string,
  flags: CompareFlags,
): Promise<boolean> {
  const {
    method: methods = project.comparison?.methods,
    levels = project.comparison?.levels,
    exact = project.comparison?.exact,
    species = project.comparison?.species,
  } = flags;
  const wanted = validateProject({ ...project, comparison: { methods, levels, species, exact } });
  checkResultsFolder(folder);
  const comparison = await inSolver('compare', { project: wanted, options, reachable: 'everything' });
  const json = readableJson({
    ...comparison,
    raster: undefined,
    methods: comparison.methods.map((own) => ({ ...own, difference: undefined })),
  });
  replaceFiles(folder, comparisonFiles(comparison, json), () =>
    readdirSync(folder).filter((name) => /^(difference-\d+\.vtu|(residuals|differences)\.csv)$/.test(name)),
  );
  process.stdout.write(flags.json ? json : comparisonText(comparison, folder));
  return comparison.methods.every(({ failure }) => !failure);
}
