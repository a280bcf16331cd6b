/** The spectrum of an output in time, as a response that the charts can draw. */
import { largest } from '../../src-core/algebra/collections';
import { sizeOf } from '../../src-core/study/entries';
import type { Phasor } from '../../src-core/study/results';
import type { ChartData } from './Chart';
import { responseChart, seriesAxisOf, type Response, type Shown } from './output-charts';
import { READINGS } from './readings';
import { frequenciesUpTo, highestResolved, transformOf } from './transform';

export const LEAST_INSTANTS = 4;
/** Of the peak: what is worth a note at the ends of the record or of the band, and what a linear chart leaves out. */
const [NOTABLE, NEGLIGIBLE] = [0.03, 0.005];
/** The share of the record, or of the band, that counts as its end. */
const END = 0.08;

export interface Spectrum {
  response: Response;
  /** Why it may mislead. */
  notes: string[];
}

/** Whether one of the curves is notable at some of these places, beside the peak of all. */
function isNotable(curves: readonly number[][], where: (place: number) => boolean): boolean {
  const peak = largest(curves.map((sizes) => largest(sizes)));
  return curves.some((sizes) => sizes.some((size, k) => where(k) && size > NOTABLE * peak));
}

/** Of the `chosen` entries. `driven` is the sources' typical frequency, by which a signal that has folded over whole is told. */
export function spectrumOf({ name, output, entries }: Response, chosen: number[], driven = 0): Spectrum {
  const times = seriesAxisOf(output)!.values!;
  const signals = chosen.map((k) => entries[k].values as number[]);
  const highest = highestResolved(times, signals);
  const frequencies = frequenciesUpTo(highest, times);
  const transforms = signals.map((values) => transformOf(times, values, frequencies));
  const [inTime, inFrequency] = [signals, transforms].map((all) => all.map((own) => own.map(sizeOf)));
  const late = times.at(-1)! - END * (times.at(-1)! - times[0]);
  const notes = [
    isNotable(inTime, (k) => k === 0) && 'It has begun before the first instant.',
    isNotable(inTime, (k) => times[k] >= late) && 'It has not died out by the end.',
    (driven > highest || isNotable(inFrequency, (k) => frequencies[k] >= (1 - END) * highest)) &&
      'It is undersampled: add instants.',
  ];
  return {
    notes: notes.filter((note) => note !== false),
    response: {
      name,
      output: {
        value: [],
        unit: `${output.unit || 1}/Hz`,
        errorEstimate: null,
        axes: [{ name: 'frequency', labels: [], values: frequencies }],
      },
      along: 'frequency',
      entries: chosen.map((k, place) => ({ label: entries[k].label, values: transforms[place] })),
      readings: [...READINGS],
      span: [0, highest],
      isLogarithmic: false,
    },
  };
}

/** On a linear scale it ends a little beyond the signal's band. */
export function spectrumChart({ response, notes }: Spectrum, shown: Shown, isLog: boolean): ChartData {
  const { name, output, entries } = response;
  const sizes = entries.map(({ values }) => values.map(sizeOf));
  const floor = NEGLIGIBLE * largest(sizes.map((own) => largest(own)));
  const last = largest(sizes.map((own) => own.findLastIndex((size) => size >= floor)));
  const count = isLog || shown === 'decibels' ? Infinity : Math.ceil(1.25 * last) + 10;
  const frequencies = seriesAxisOf(output)!.values!.slice(0, count);
  const drawn: Response = {
    ...response,
    output: { ...output, axes: [{ ...output.axes[0], values: frequencies }] },
    span: [0, frequencies.at(-1)!],
  };
  const chart = responseChart(drawn, { shown, chosen: [...entries.keys()], isLog });
  const series = chart.series.map((own) => ({ ...own, isMarked: false }));
  return { ...chart, title: `Spectrum of ${name}`, series, notes };
}

/** With a heading, and all the band that the times resolve. */
export function spectrumRows({ response: { name, output, entries } }: Spectrum): (string | number)[][] {
  const heads = entries.flatMap(({ label }) =>
    ['size', 're', 'im'].map((part) => `${[name, label, part].filter(Boolean).join(' ')} (${output.unit})`),
  );
  const rows = seriesAxisOf(output)!.values!.map((frequency, k) => [
    frequency,
    ...entries.map(({ values }) => values[k] as Phasor).flatMap((own) => [sizeOf(own), own.re, own.im]),
  ]);
  return [['frequency (Hz)', ...heads], ...rows];
}
