/** A sweep's output as curves against one parameter. */
import { groupBy, largest, range } from '../../src-core/algebra/collections';
import { siPrefix } from '../../src-core/project/format-number';
import { isLevel, sizeOf } from '../../src-core/study/entries';
import { describePoint, type SweepResults, type SweptParameter } from '../../src-core/study/sweep';
import { entryName, withUnit, type SweepOutput } from '../../src-core/study/sweep-table';
import { unitLabel } from '../forms/units';
import type { ChartData } from '../results/Chart';
import { nameOfReading, readEntry, unitOfReading, type Reading } from '../results/readings';

/** As many as have colours of their own. */
export const MAX_CURVES = 10;

/** Of the largest entry, however poor the estimate. */
const MOST_NOISE = 1e-3;

export interface SweepView {
  /** With only the entries that are shown. */
  output: SweepOutput;
  against: SweptParameter;
  /** The indices of the points that are shown. */
  shown: number[];
  /** By point, the size below which an entry cannot be told from zero. */
  noise: number[];
  /** Draws magnitudes, on a logarithmic axis. */
  isLog: boolean;
  /** Of a complex output. */
  reading?: Reading;
}

/** As in tables, an entry is zero if it is within the error of the largest, unless each is accurate on its own. */
export function noiseOf({ entries, errorEstimates, unit }: SweepOutput, perEntry: boolean): number[] {
  return errorEstimates.map((error, k) =>
    perEntry || isLevel(unit)
      ? 0
      : Math.min(error ?? 0, MOST_NOISE) * largest(entries.map(({ values }) => sizeOf(values[k] ?? 0))),
  );
}

/** A curve for each entry and each value of the other parameters. Points without a trustworthy value are gaps. */
export function sweepChart(
  { parameters, points }: SweepResults,
  { output, against, shown, noise, isLog, reading }: SweepView,
): { chart: ChartData; curveCount: number } {
  const others = parameters.filter(({ name }) => name !== against.name);
  const placeOf = (k: number): number => points[k].parameters[against.name];
  const families = [...groupBy(shown, (k) => describePoint(others, points[k].parameters))];
  const curveCount = families.length * output.entries.length;
  const curves = range(Math.min(MAX_CURVES, curveCount)).map((curve) => {
    const entry = output.entries[Math.floor(curve / families.length)];
    const [family, members] = families[curve % families.length];
    const valueAt = (k: number): number => {
      const value = points[k].status === 'not-converged' ? NaN : (entry.values[k] ?? NaN);
      if (sizeOf(value) < noise[k]) return reading === 'phase' || reading === 'decibels' ? NaN : 0;
      return readEntry(value, reading ?? 'size');
    };
    return {
      name: [output.entries.length > 1 && entry.label, family].filter(Boolean).join('; '),
      samples: members.map((k) => [placeOf(k), valueAt(k)]).sort(([a], [b]) => a - b),
    };
  });
  const sizes = curves.flatMap(({ samples }) => samples.map(([, value]) => Math.abs(value) || 0));
  const unit = unitOfReading(output.unit, reading);
  const { factor, prefix } = siPrefix(largest(sizes), unit);
  const name = output.entries.length > 1 ? output.name : entryName(output, output.entries[0]);
  const chart: ChartData = {
    title: `${name} against ${against.name}`,
    x: {
      label: withUnit(against.name, unitLabel(against.unit)),
      log: against.scale === 'logarithmic' && against.values[0] > 0,
    },
    y: {
      label: withUnit(nameOfReading(name, reading ?? (isLog ? 'size' : undefined)), prefix + unit),
      log: isLog,
    },
    series: curves.map((curve) => ({
      name: curve.name,
      isMarked: true,
      points: curve.samples.map(([x, y]) => [x, (isLog ? Math.abs(y) : y) / factor]),
    })),
  };
  return { chart, curveCount };
}
