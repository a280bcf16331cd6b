/** Results and checks as text for a terminal. */
import type { CheckReport, Results } from '../../src-core';
import { extentOf } from '../../src-core/geometry/bounds';
import { formatBytes, formatShort } from '../../src-core/project/format-number';
import { describeSize, describeOutcome } from '../../src-core/study/describe';
import { valueWithUnit } from '../../src-core/study/entries';
import { tablesOf, type Table } from '../../src-core/study/tables';
import { spreadOver } from './thinning';

export const MAX_ROWS = 40;
const HISTORY_TIMES = 10;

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

/** Of a long history, times that are evenly spread, and that of its peak. */
function shownRows({ rows, history }: Table): { shown: Table['rows']; note?: string } {
  if (history && rows.length > 2 * HISTORY_TIMES) {
    const each = rows.length / history.times;
    const spread = spreadOver(history.times, Math.min(HISTORY_TIMES, Math.floor(MAX_ROWS / each) - 1));
    const times = new Set([...spread, history.peak]);
    if (each <= MAX_ROWS && times.size < history.times)
      return {
        shown: rows.filter((_, k) => times.has(Math.floor(k / each))),
        note: `${times.size} of ${history.times} times, with that of the peak; the CSV file has all`,
      };
  }
  const rest = rows.length - MAX_ROWS;
  return {
    shown: rows.slice(0, MAX_ROWS),
    note: rest > 0 ? `and ${rest} more rows, in the CSV file` : undefined,
  };
}

function tableLines(table: Table): string[] {
  const [{ name, form, unit, error, columns, rows }, { shown, note }] = [table, shownRows(table)];
  if (rows.length === 1 && rows[0].cells.length === 1)
    return [`${name}${form ? ` ${form}` : ''} = ${valueWithUnit(rows[0].cells[0], unit)}  (${error})`];
  const grid = [
    ...(columns.length ? [['', ...columns]] : []),
    ...shown.map(({ label, cells }) => [label, ...cells]),
  ];
  return [
    `${name}${unit && ` in ${unit}`}${form ? `, ${form}` : ''}  (${error})`,
    ...aligned(grid),
    ...(note ? [`  … ${note}`] : []),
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
