/** A sweep's outputs as columns, a point to a row. Imports no solver, so that the window can load it. */
import { groupBy, range, remembered } from '../algebra/collections';
import { writeCsv } from '../formats/csv';
import { entryFormat, isPhasor, partsOf, peakOf, valueWithUnit, type Entry } from './entries';
import type { Nested, OutputResult } from './results';
import type { PointResult, SweepResults } from './sweep';
import { frequencyAxisOf, leastSizeOf } from './tables';

/** One entry of an output, at every point. */
export interface SweepEntry {
  /** Empty for an output's only entry. */
  label: string;
  values: (Entry | null)[];
  /** Its place along the frequencies; 0 in a static study. */
  frequency: number;
}

export interface SweepOutput {
  name: string;
  unit: string;
  entries: SweepEntry[];
  errorEstimates: (number | null)[];
  /** By point, as `leastSizeOf`. */
  leastSizes: number[];
}

export const withUnit = (label: string, unit: string): string => (unit ? `${label} (${unit})` : label);

export const entryName = ({ name }: SweepOutput, { label }: SweepEntry): string =>
  label ? `${name}[${label}]` : name;

function indexed(value: Nested, above: number[] = []): [index: number[], value: Entry][] {
  return Array.isArray(value) ? value.flatMap((own, k) => indexed(own, [...above, k])) : [[above, value]];
}

/** A label that changes from point to point, as that of a probe that moves, gives way to a number. */
function labelAt(index: number[], outputs: OutputResult[]): string {
  const parts = index.flatMap((position, depth) => {
    const axes = outputs.map((output) => output.axes[depth]);
    if (axes.every(({ labels }) => labels.length === 1)) return [];
    const labels = new Set(axes.flatMap((axis) => axis.labels[position] ?? []));
    return labels.size === 1 ? [...labels] : [`${axes[0].name} ${position + 1}`];
  });
  return parts.join(', ');
}

export function sweepOutputs(points: readonly PointResult[]): SweepOutput[] {
  const byName = points.map(({ outputs = {} }) => new Map(Object.entries(outputs)));
  return [...new Set(byName.flatMap((outputs) => [...outputs.keys()]))].map((name) => {
    const atPoints = byName.map((outputs) => outputs.get(name));
    const [known, entries] = [atPoints.filter((own) => own !== undefined), new Map<string, SweepEntry>()];
    atPoints.forEach((output, k) => {
      for (const [index, value] of output ? indexed(output.value) : []) {
        const start = () => ({
          label: labelAt(index, known),
          values: points.map(() => null),
          frequency: frequencyAxisOf(output!) ? index[0] : 0,
        });
        remembered<string, SweepEntry>(entries, index.join(), start).values[k] = value;
      }
    });
    return {
      name,
      unit: known[0].unit,
      entries: [...entries.values()],
      errorEstimates: atPoints.map((output) => output?.errorEstimate ?? null),
      leastSizes: atPoints.map((output) => (output ? leastSizeOf(output) : 0)),
    };
  });
}

/** By entry at one point, with their unit, to the digits that its estimate supports. */
export function cellsAt(
  { unit, entries, errorEstimates, leastSizes }: SweepOutput,
  point: number,
  perEntry: boolean,
): string[] {
  const values = entries.map((entry) => entry.values[point]);
  const groups = groupBy(entries.keys(), (k) => entries[k].frequency);
  const sizes = new Map(
    [...groups].map(([frequency, own]) => [
      frequency,
      (!perEntry && leastSizes[point]) ||
        peakOf(
          own.flatMap((k) => values[k] ?? []),
          unit,
        ),
    ]),
  );
  const shown = entryFormat([...sizes.values()], unit, errorEstimates[point], perEntry);
  return values.map((value, k) => {
    const text = value === null ? '' : shown.format(value, sizes.get(entries[k].frequency));
    return text && valueWithUnit(text, shown.unit);
  });
}

/** With every digit. */
export function sweepCsv({ parameters, points }: SweepResults): string {
  const columns: { head: string; cells: (string | number | null)[] }[] = [
    ...parameters.map(({ name, unit }) => ({
      head: withUnit(name, unit),
      cells: points.map((point) => point.parameters[name]),
    })),
    ...sweepOutputs(points).flatMap((output) => [
      ...output.entries.flatMap((entry) =>
        (entry.values.some(isPhasor) ? [' re', ' im'] : ['']).map((part, k) => ({
          head: withUnit(entryName(output, entry) + part, output.unit),
          cells: entry.values.map((value) => (value === null ? null : partsOf(value)[k])),
        })),
      ),
      { head: `${output.name} errorEstimate`, cells: output.errorEstimates },
    ]),
    { head: 'status', cells: points.map(({ status }) => status) },
    { head: 'message', cells: points.map(({ failure, warnings = [] }) => failure ?? warnings.join(' ')) },
  ];
  return writeCsv([
    columns.map(({ head }) => head),
    ...range(points.length).map((k) => columns.map(({ cells }) => cells[k])),
  ]);
}
