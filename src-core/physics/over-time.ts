import { bestBy, largest } from '../algebra/collections';
import { formatWithUnit } from '../project/format-number';
import type { Axis, Evaluation } from './physics';

export function timeAxis(times: number[]): Axis {
  return { name: 'time', labels: times.map((time) => formatWithUnit(time, 's', 7)), values: times };
}

/** One output at each place along a new first axis. What does not have one is taken from where the values are largest. */
export function stacked(all: readonly Evaluation[], axis: Axis): Evaluation {
  const strongest = bestBy(all, ({ values }) => largest(values.map(Math.abs)))!;
  return {
    ...strongest,
    values: all.flatMap(({ values }) => values),
    axes: [axis, ...strongest.axes],
    naturalScale: largest(all.map(({ naturalScale }) => naturalScale)),
  };
}

export const overTime = (instants: readonly Evaluation[], times: number[]): Evaluation =>
  stacked(instants, timeAxis(times));

/** From all outputs at each of the times. */
export function outputsOverTime(
  instants: readonly { outputs: Evaluation[] }[],
  times: number[],
): Evaluation[] {
  return instants[0].outputs.map((_, k) =>
    overTime(
      instants.map(({ outputs }) => outputs[k]),
      times,
    ),
  );
}

/**
 * No mesh shows the error of a fixed step, but a step twice as long does: `share` of the difference. At a jump of the
 * sources any scheme is of first order.
 */
export function stepToCompare(step: number, end: number): { step: number; share: number } {
  return 2 * step <= end ? { step: 2 * step, share: 1.2 } : { step: step / 2, share: 2 };
}

export const FIXED_STEP_LIMIT = 'the fixed time step is too long; shorten it, or leave it out';
