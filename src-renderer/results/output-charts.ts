/** Outputs against the frequency or the time, of the solve that is running or else of the last one. */
import { largest, range, smallest } from '../../src-core/algebra/collections';
import type { Project } from '../../src-core/physics/declarations';
import type { Axis } from '../../src-core/physics/physics';
import { siPrefix } from '../../src-core/project/format-number';
import { entriesIn, isPhasor, peakOf, type Entry } from '../../src-core/study/entries';
import type { Nested, OutputResult, Results } from '../../src-core/study/results';
import { withUnit } from '../../src-core/study/sweep-table';
import { frequencyAxisOf, placesAlong, rowLabel } from '../../src-core/study/tables';
import { memoLast } from '../document/memo';
import { projectOf, type AppState } from '../document/store';
import { hasLogarithmicRange, studyFrequencies } from '../document/waves';
import { MAX_CURVES } from '../sweep/curves';
import type { ChartData } from './Chart';
import { nameOfReading, readEntry, READINGS, unitOfReading, type Reading } from './readings';
import { timeAxisOf } from './time';

const AXES = { frequency: { label: 'Frequency', unit: 'Hz' }, time: { label: 'Time', unit: 's' } };
const BOTH_PARTS = 'both parts';
/** A longer sweep is a line without marks. */
const MOST_MARKED = 60;

export type Shown = Reading | typeof BOTH_PARTS;

/** An output's entries, each at every time, or every frequency so far. */
export interface Response {
  name: string;
  output: OutputResult;
  along: keyof typeof AXES;
  entries: { label: string; values: Entry[] }[];
  /** Of an output with species and another axis: the entries of each species, and of each place on that axis. */
  groups?: { label: string; entries: number[]; isOfAllSpecies: boolean }[];
  /** The usual one first; none for a real output. */
  readings: Shown[];
  /** Of the whole study, in Hz or s. */
  span: [number, number];
  isLogarithmic: boolean;
}

function readingsOf({ value, unit, referenceImpedance }: OutputResult): Shown[] {
  if (!isPhasor(entriesIn(value)[0])) return [];
  const first: Shown = referenceImpedance ? 'decibels' : unit === 'Ω' ? BOTH_PARTS : 'size';
  return [...new Set<Shown>([first, ...READINGS, BOTH_PARTS])];
}

function groupsOf([species, ...others]: Axis[]): Response['groups'] {
  if (species?.name !== 'species' || !others.length) return undefined;
  const [places, count] = [placesAlong(others), species.labels.length];
  return [
    ...places.map((place, k) => ({
      label: `${rowLabel(others, place)}, all species`,
      entries: range(count).map((own) => own * places.length + k),
      isOfAllSpecies: true,
    })),
    ...species.labels.map((name, own) => ({
      label: `All of ${name}`,
      entries: places.map((_, k) => own * places.length + k),
      isOfAllSpecies: false,
    })),
  ].filter(({ entries }) => entries.length > 1 && entries.length <= MAX_CURVES);
}

export const seriesAxisOf = (output: OutputResult) => frequencyAxisOf(output) ?? timeAxisOf(output);

const responses = memoLast(
  (outputs: Results['outputs'] | undefined, project: Project, isSolving: boolean): Response[] =>
    Object.entries(outputs ?? {}).flatMap(([name, output]) => {
      const all = (isSolving && studyFrequencies(project)) || seriesAxisOf(output)?.values;
      const along = timeAxisOf(output) ? 'time' : 'frequency';
      if (!all || (along === 'frequency' && all.length < 2)) return [];
      const [inner, rows] = [output.axes.slice(1), (output.value as Nested[]).map(entriesIn)];
      return {
        name,
        output,
        along,
        entries: placesAlong(inner).map((places, k) => ({
          label: rowLabel(inner, places),
          values: rows.map((row) => row[k]),
        })),
        groups: groupsOf(inner),
        readings: readingsOf(output),
        span: [along === 'time' ? 0 : smallest(all), largest(all)],
        isLogarithmic: hasLogarithmicRange(project),
      };
    }),
);

/** None unless the study has times, or several frequencies. */
export function responsesOf(state: AppState): Response[] {
  const { solving, solved } = state;
  const project = solving?.project ?? solved?.project ?? projectOf(state);
  return responses(solving ? solving.outputs : solved?.results.outputs, project, !!solving);
}

/** Of the horizontal axis. */
export const prefixOf = ({ along, span, isLogarithmic }: Response) =>
  siPrefix(span[isLogarithmic ? 0 : 1], AXES[along].unit);

/** The entries that are drawn until one is chosen: all of a few, or else the one that gets largest, for all species. */
export function firstEntries({ entries, groups, output }: Response): number[] {
  if (entries.length <= (output.axes.at(-1)?.name === 'species' ? MAX_CURVES : MAX_CURVES / 2))
    return range(entries.length);
  const peaks = entries.map(({ values }) => peakOf(values, output.unit));
  const strongest = peaks.indexOf(largest(peaks));
  return groups?.find((own) => own.isOfAllSpecies && own.entries.includes(strongest))?.entries ?? [strongest];
}

export function responseChart(
  response: Response,
  { shown = response.readings[0] as Shown | undefined, chosen = firstEntries(response), isLog = false } = {},
): ChartData {
  const { name, output, along, entries, span, isLogarithmic } = response;
  const [places, across] = [seriesAxisOf(output)!.values!, prefixOf(response)];
  const order = range(places.length).sort((a, b) => places[a] - places[b]);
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
    title: `${name} against ${along}`,
    x: {
      label: `${AXES[along].label} (${across.prefix}${AXES[along].unit})`,
      log: isLogarithmic,
      span: span.map((end) => end / across.factor),
    },
    y: { label: withUnit(nameOfReading(name, reading), prefix + unit), log: isLog },
    series: curves.map((curve) => ({
      name: curve.name,
      isMarked: order.length <= (along === 'time' ? MOST_MARKED / 3 : MOST_MARKED),
      points: order.map((k, place) => [places[k] / across.factor, curve.values[place] / factor]),
    })),
  };
}
