/** Results and checks as text for a terminal. */
import type { CheckReport, Results } from '../../src-core';
import { extentOf } from '../../src-core/geometry/bounds';
import { formatBytes, formatShort } from '../../src-core/project/format-number';
import { describeSize, describeOutcome } from '../../src-core/study/describe';
import { valueWithUnit } from '../../src-core/study/entries';
import { tablesOf, type Table } from '../../src-core/study/tables';

export const MAX_ROWS = 40;

/** Control characters in a user's text would act on the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '\uFFFD');
}

/** The first column to the left, the others to the right. */
export function aligned(grid: string[][]): string[] {
  const widths = (grid[0] ?? []).map((_, column) => Math.max(...grid.map((row) => row[column].length)));
  return grid.map(
    (row) =>
      `  ${row.map((cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]))).join('  ')}`,
  );
}

function tableLines({ name, form, unit, error, columns, rows }: Table): string[] {
  if (rows.length === 1 && rows[0].cells.length === 1)
    return [`${name}${form ? ` ${form}` : ''} = ${valueWithUnit(rows[0].cells[0], unit)}  (${error})`];
  const grid = [
    ...(columns.length ? [['', ...columns]] : []),
    ...rows.slice(0, MAX_ROWS).map(({ label, cells }) => [label, ...cells]),
  ];
  return [
    `${name}${unit && ` in ${unit}`}${form ? `, ${form}` : ''}  (${error})`,
    ...aligned(grid),
    ...(rows.length > MAX_ROWS ? [`  … and ${rows.length - MAX_ROWS} more rows, in the CSV file`] : []),
  ];
}

export function joined(lines: string[]): string {
  return `${lines.map(printable).join('\n')}\n`;
}

export function resultsText(results: Results, perEntry: ReadonlySet<string>, folder: string): string {
  return joined([
    ...tablesOf(results, perEntry).flatMap((table) => [...tableLines(table), '']),
    ...results.warnings.map((warning) => `Warning: ${warning}`),
    describeOutcome(results),
    `Results are in ${folder}`,
  ]);
}

export function checkText({ imports, forecast, warnings }: CheckReport, lengthUnit: string): string {
  const kinds = ['points', 'lines', 'surface', 'volume'];
  return joined([
    ...imports.flatMap(({ file, format, bounds, elements, groups, notes }) => [
      `${file}: ${format}, ${extentOf(bounds)
        .map((length) => formatShort(length))
        .join(' × ')} ${lengthUnit}`,
      `  elements: ${elements.map(({ kind, count }) => `${count} ${kind}`).join(', ')}`,
      ...groups.map(
        ({ name, dimension, elements: count }) =>
          `  group ${JSON.stringify(name)}: ${kinds[dimension]}, ${count} elements`,
      ),
      ...notes.map((note) => `  ${note}`),
    ]),
    ...warnings.map((warning) => `Warning: ${warning}`),
    'The project is valid.',
    `First pass: ${describeSize(forecast)}`,
    `Forecast: ${formatBytes(forecast.memoryBytes)} of memory, about ${formatShort(Math.max(0.1, forecast.seconds), 1)} s; refinement adds to both`,
  ]);
}
