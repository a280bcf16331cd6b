/** Results as tables for people. Imports no solver, so that the window can load it. */
import { largest, range } from '../algebra/collections';
import { writeCsv } from '../formats/csv';
import { writeTouchstone } from '../formats/touchstone';
import type { Project } from '../physics/declarations';
import { mutualCapacitance } from '../physics/electrostatics/mutual';
import type { Axis } from '../physics/physics';
import { VANISHING } from '../project/constants';
import { formatError, formatPoint, formatShort } from '../project/format-number';
import { entriesIn, entryFormat, isPhasor, partsOf, peakOf, sizeOf, type Entry } from './entries';
import type { LineCurves } from './pictures/types';
import type { Nested, OutputResult, Phasor, Results } from './results';

export interface Table {
  /** The output's. */
  name: string;
  /** Which form of it this is, if it has several; or its only frequency, or the place of a peak. */
  form?: string;
  unit: string;
  error: string;
  /** Empty for a single number. */
  columns: string[];
  rows: { label: string; cells: string[] }[];
  /** Of a transient study: how many times the rows cover, and the place of the one with the largest entry. */
  history?: { times: number; peak: number };
}

/** So many points or directions stand side by side in a table of frequencies or times. */
const MOST_COLUMNS = 4;

export const frequencyAxisOf = ({ axes: [first] }: OutputResult): Axis | undefined =>
  first?.name === 'frequency' ? first : undefined;

const timeAxisOf = ({ axes: [first] }: OutputResult): Axis | undefined =>
  first?.name === 'time' ? first : undefined;

const HEADINGS: Record<string, string> = { frequency: 'frequency (Hz)', time: 'time (s)' };

/** For each entry in its order, its place along each axis. */
export function placesAlong(axes: readonly Axis[]): number[][] {
  return axes.reduce<number[][]>(
    (outer, { labels }) => outer.flatMap((places) => labels.map((_, k) => [...places, k])),
    [[]],
  );
}

/**
 * Components make the columns, or else the terms of balances, or the species in time; or a matrix's second axis, or one
 * after the frequency or the time that is no longer than `widest`. It is −1 if none does.
 */
function columnAxisOf(output: OutputResult, widest: number): number {
  const [{ axes }, last] = [output, output.axes.length - 1];
  if (axes[last]?.name === 'component' || (last > 0 && axes[last].name === 'term')) return last;
  if (timeAxisOf(output) && axes[1]?.name === 'species') return 1;
  const isSeries = frequencyAxisOf(output) ?? timeAxisOf(output);
  return last === 1 && (!isSeries || axes[1].labels.length <= widest) ? 1 : -1;
}

/** An output's entries by row. All axes but that of the columns make rows. */
export function gridOf(
  output: OutputResult,
  widest = 0,
): {
  rowAxes: Axis[];
  /** By row, its place along each of `rowAxes`. */
  rows: number[][];
  columns: string[];
  numbers: Entry[][];
} {
  const { axes, value } = output;
  const across = columnAxisOf(output, widest);
  const [rowAxes, columns] = [axes.filter((_, k) => k !== across), axes[across]?.labels ?? []];
  const rows = placesAlong(rowAxes);
  const [entries, width] = [entriesIn(value), columns.length || 1];
  const stride = across < 0 ? 1 : placesAlong(axes.slice(across + 1)).length;
  const numbers = rows.map((_, k) =>
    range(width).map((column) => entries[(k - (k % stride)) * width + column * stride + (k % stride)]),
  );
  return { rowAxes, rows, columns, numbers };
}

/** Leaves out the first `skipped` axes. */
export function rowLabel(axes: readonly Axis[], places: readonly number[], skipped = 0): string {
  return places
    .map((place, k) => axes[k].labels[place])
    .slice(skipped)
    .join(', ');
}

function isCapacitance({ axes }: OutputResult): boolean {
  return axes.length === 2 && axes.every(({ name }) => name === 'conductor');
}

/** The outputs whose entries are each accurate on their own. */
export function perEntryNames({ outputs = [] }: Project): Set<string> {
  return new Set(outputs.filter((output) => 'perEntry' in output && output.perEntry).map(({ name }) => name));
}

/** To four digits of its largest coordinate, since a peak is too flat for more. */
function roughPlace(point: readonly number[]): string {
  const step = 10 ** (Math.floor(Math.log10(largest(point.map(Math.abs)) || 1)) - 3);
  const rounded = point.map((coordinate) => 0 + step * Math.round(coordinate / step));
  return point.length > 1 ? formatPoint(rounded) : `x = ${formatShort(rounded[0], 6)}`;
}

/** What its error is relative to where an output vanishes, and else 0. */
export const leastSizeOf = ({ naturalScale = 0 }: OutputResult): number => VANISHING * naturalScale;

/** Symmetry leaves noise in an output that vanishes, and in the lesser components of a vector. Within the error, that is 0. */
function withoutNoise(row: Entry[], output: OutputResult, size: number): Entry[] {
  const isVector = output.axes.at(-1)?.name === 'component';
  if (!output.naturalScale && !isVector) return row;
  const kept = output.naturalScale ? Infinity : peakOf(row, output.unit);
  return row.map((entry) => (sizeOf(entry) < Math.min(kept, (output.errorEstimate ?? 0) * size) ? 0 : entry));
}

export function tablesOf(results: Results, perEntry: ReadonlySet<string>): Table[] {
  return Object.entries(results.outputs).flatMap(([name, output]) => {
    const frequencies = frequencyAxisOf(output);
    const only = frequencies?.labels.length === 1 ? `at ${frequencies.labels[0]}` : undefined;
    const { rowAxes, rows, columns, numbers } = gridOf(output, only ? 0 : MOST_COLUMNS);
    const isPerEntry = perEntry.has(name);
    const sizeOfAll = (entries: Entry[]): number =>
      output.naturalScale && !isPerEntry ? leastSizeOf(output) : peakOf(entries, output.unit);
    const whole = sizeOfAll(numbers.flat());
    const { unit, format } = entryFormat([whole], output.unit, output.errorEstimate, isPerEntry);
    // Each frequency is solved to the accuracy on its own.
    const sizes = frequencies && (output.value as Nested[]).map((own) => sizeOfAll(entriesIn(own)));
    const peaks =
      timeAxisOf(output) && (output.value as Nested[]).map((own) => peakOf(entriesIn(own), output.unit));
    const table = (entries: Entry[][], form?: string): Table => ({
      name,
      form,
      unit,
      error: formatError(output.errorEstimate),
      columns,
      ...(peaks && { history: { times: peaks.length, peak: peaks.indexOf(largest(peaks)) } }),
      rows: entries.map((row, k) => ({
        label: rowLabel(rowAxes, rows[k], only ? 1 : 0),
        cells: (isPerEntry ? row : withoutNoise(row, output, sizes?.[rows[k][0]] ?? whole)).map((entry) =>
          format(entry, sizes?.[rows[k][0]]),
        ),
      })),
    });
    if (!isCapacitance(output) || rows.length < 2)
      return [table(numbers, only ?? (output.location && `at ${roughPlace(output.location)}`))];
    return [
      table(numbers, 'Maxwell form'),
      table(mutualCapacitance(numbers as number[][]), 'mutual form; diagonal to ground or infinity'),
    ];
  });
}

/** With every digit. A complex number takes two columns, a frequency is in Hz, and a time in s. */
export function csvOf(name: string, output: OutputResult): string {
  const { rowAxes, rows, columns, numbers } = gridOf(output);
  const parts = isPhasor(numbers[0]?.[0]) ? [' re', ' im'] : [''];
  const header = [
    ...rowAxes.map((axis) => HEADINGS[axis.name] ?? axis.name),
    ...(columns.length ? columns : [name]).flatMap((column) => parts.map((part) => column + part)),
    'unit',
    'errorEstimate',
  ];
  return writeCsv([
    header,
    ...numbers.map((row, k) => [
      ...rows[k].map((place, axis) => (rowAxes[axis].values ?? rowAxes[axis].labels)[place]),
      ...row.flatMap(partsOf),
      output.unit,
      output.errorEstimate,
    ]),
  ]);
}

/** Nothing unless the output is a reflection. */
export function touchstoneOf(name: string, output: OutputResult): string | undefined {
  const { value, referenceImpedance, errorEstimate } = output;
  if (referenceImpedance === undefined) return undefined;
  return writeTouchstone(
    frequencyAxisOf(output)!.values!.map((frequency, k) => ({ frequency, ...(value as Phasor[])[k] })),
    referenceImpedance,
    [`Outfield, output ${name}`, `Estimated relative error: ${errorEstimate?.toPrecision(2) ?? 'none'}`],
  );
}

/** The fields of a line. An x stands twice where layers meet, or a field jumps. */
export function curvesCsv({ x, fields }: LineCurves, heading = 'x'): string {
  return writeCsv([
    [heading, ...fields.map(({ name, unit }) => (unit ? `${name} (${unit})` : name))],
    ...Array.from(x, (own, k) => [
      own,
      ...fields.map(({ values }) => (Number.isNaN(values[k]) ? null : values[k])),
    ]),
  ]);
}
