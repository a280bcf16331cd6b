import { bestBy, largest } from '../algebra/collections';
import { formatWithUnit } from '../project/format-number';
import type { Axis, Evaluation } from './physics';

export function timeAxis(times: number[]): Axis {
  return { name: 'time', labels: times.map((time) => formatWithUnit(time, 's', 7)), values: times };
}

/** One output at each of the times, with time as its first axis. What does not have one is taken from the instant with the largest values. */
export function overTime(instants: readonly Evaluation[], times: number[]): Evaluation {
  const strongest = bestBy(instants, ({ values }) => largest(values.map(Math.abs)))!;
  return {
    ...strongest,
    values: instants.flatMap(({ values }) => values),
    axes: [timeAxis(times), ...strongest.axes],
    naturalScale: largest(instants.map(({ naturalScale }) => naturalScale)),
  };
}
