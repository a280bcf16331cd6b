/** Outputs against the frequency, of the solve that is running or else of the last one. */
import { largest, range, smallest } from '../../src-core/algebra/collections';
import { siPrefix } from '../../src-core/project/format-number';
import { entriesIn, isPhasor, peakOf, type Entry } from '../../src-core/study/entries';
import type { Nested, OutputResult } from '../../src-core/study/results';
import { withUnit } from '../../src-core/study/sweep-table';
import { frequencyAxisOf, placesAlong, rowLabel } from '../../src-core/study/tables';
import { projectOf, type AppState } from '../document/store';
import { hasLogarithmicRange, studyFrequencies } from '../document/waves';
import { MAX_CURVES } from '../sweep/curves';
import type { ChartData } from './Chart';
import { nameOfReading, readEntry, READINGS, unitOfReading, type Reading } from './readings';

const BOTH_PARTS = 'both parts';
/** A longer sweep is a line without marks. */
const MOST_MARKED = 60;

export type Shown = Reading | typeof BOTH_PARTS;

/** An output's entries, each at every frequency so far. */
export interface Response {
  name: string;
  output: OutputResult;
  entries: { label: string; values: Entry[] }[];
  /** The usual one first; none for a real output. */
  readings: Shown[];
  /** Of the whole study, in Hz. */
  span: [number, number];
  isLogarithmic: boolean;
}

function readingsOf({ value, unit, referenceImpedance }: OutputResult): Shown[] {
  if (!isPhasor(entriesIn(value)[0])) return [];
  const first: Shown = referenceImpedance ? 'decibels' : unit === 'Ω' ? BOTH_PARTS : 'size';
  return [...new Set<Shown>([first, ...READINGS, BOTH_PARTS])];
}

/** None unless the study has several frequencies. */
export function responsesOf(state: AppState): Response[] {
  const { solving, solved } = state;
  const project = solving?.project ?? solved?.project ?? projectOf(state);
  return Object.entries((solving ? solving.outputs : solved?.results.outputs) ?? {}).flatMap(
    ([name, output]) => {
      const all = (solving && studyFrequencies(project)) || frequencyAxisOf(output)?.values;
      if (!all || all.length < 2) return [];
      const [inner, rows] = [output.axes.slice(1), (output.value as Nested[]).map(entriesIn)];
      return {
        name,
        output,
        entries: placesAlong(inner).map((places, k) => ({
          label: rowLabel(inner, places),
          values: rows.map((row) => row[k]),
        })),
        readings: readingsOf(output),
        span: [smallest(all), largest(all)],
        isLogarithmic: hasLogarithmicRange(project),
      };
    },
  );
}

/** The entries that are drawn until one is chosen: all of a few, or else the one that gets largest. */
export function firstEntries({ entries, output }: Response): number[] {
  if (entries.length <= MAX_CURVES / 2) return range(entries.length);
  const peaks = entries.map(({ values }) => peakOf(values, output.unit));
  return [peaks.indexOf(largest(peaks))];
}

export function responseChart(
  response: Response,
  { shown = response.readings[0] as Shown | undefined, chosen = firstEntries(response), isLog = false } = {},
): ChartData {
  const { name, output, entries, span, isLogarithmic } = response;
  const [frequencies, hertz] = [
    frequencyAxisOf(output)!.values!,
    siPrefix(span[isLogarithmic ? 0 : 1], 'Hz'),
  ];
  const order = range(frequencies.length).sort((a, b) => frequencies[a] - frequencies[b]);
  const reading = shown === BOTH_PARTS ? undefined : shown;
  const parts: Reading[] = shown === BOTH_PARTS ? ['real part', 'imaginary part'] : [shown ?? 'size'];
  const curves = chosen.flatMap((entry) =>
    parts.map((part) => ({
      name: [entries.length > 1 && entries[entry].label, parts.length > 1 && part].filter(Boolean).join(', '),
      values: order.map((k) => readEntry(entries[entry].values[k], part)),
    })),
  );
  const unit = unitOfReading(output.unit, reading);
  const { factor, prefix } = siPrefix(largest(curves.flatMap(({ values }) => values.map(Math.abs))), unit);
  return {
    title: `${name} against frequency`,
    x: {
      label: `Frequency (${hertz.prefix}Hz)`,
      log: isLogarithmic,
      span: span.map((end) => end / hertz.factor),
    },
    y: { label: withUnit(nameOfReading(name, reading), prefix + unit), log: isLog },
    series: curves.map((curve) => ({
      name: curve.name,
      isMarked: order.length <= MOST_MARKED,
      points: order.map((k, place) => [frequencies[k] / hertz.factor, curve.values[place] / factor]),
    })),
  };
}
