/** Results as tables for people. Imports no solver, so that the window can load it. */
import { writeCsv } from '../formats/csv';
import type { Project } from '../physics/declarations';
import { mutualCapacitance } from '../physics/electrostatics/mutual';
import { formatError, quantityFormat } from '../project/format-number';
import type { OutputResult, Results } from './results';

export interface Table {
  /** The output's. */
  name: string;
  /** Which form of it this is, if it has several. */
  form?: string;
  unit: string;
  error: string;
  /** Empty for a single number. */
  columns: string[];
  rows: { label: string; cells: string[] }[];
}

/** An output's numbers by row, with the labels of its rows and columns. */
export function gridOf({ value, axes }: OutputResult): {
  rows: string[];
  columns: string[];
  numbers: number[][];
} {
  if (axes.length === 2)
    return { rows: axes[0].labels, columns: axes[1].labels, numbers: value as number[][] };
  if (axes[0]?.name === 'component')
    return { rows: [''], columns: axes[0].labels, numbers: [value as number[]] };
  return {
    rows: axes[0]?.labels ?? [''],
    columns: [],
    numbers: [value].flat().map((entry) => [entry as number]),
  };
}

export function isCapacitance({ axes }: OutputResult): boolean {
  return axes.length === 2 && axes.every(({ name }) => name === 'conductor');
}

/** The outputs whose entries are each accurate on their own. */
export function perEntryNames({ outputs = [] }: Project): Set<string> {
  return new Set(outputs.filter((output) => 'perEntry' in output && output.perEntry).map(({ name }) => name));
}

export function tablesOf(results: Results, perEntry: ReadonlySet<string>): Table[] {
  return Object.entries(results.outputs).flatMap(([name, output]) => {
    const { rows, columns, numbers } = gridOf(output);
    const { unit, format } = quantityFormat(
      numbers.flat(),
      output.unit,
      output.errorEstimate,
      perEntry.has(name),
    );
    const table = (entries: number[][], form?: string): Table => ({
      name,
      form,
      unit,
      error: formatError(output.errorEstimate),
      columns,
      rows: entries.map((row, k) => ({ label: rows[k], cells: row.map(format) })),
    });
    if (!isCapacitance(output) || rows.length < 2) return [table(numbers)];
    return [
      table(numbers, 'Maxwell form'),
      table(mutualCapacitance(numbers), 'mutual form; diagonal to ground or infinity'),
    ];
  });
}

/** With every digit. */
export function csvOf(name: string, output: OutputResult): string {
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
