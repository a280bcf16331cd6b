/** A transient study, and what varies in it. */
import { firstFailing } from '../../algebra/collections';
import { InputError } from '../errors';
import type { Evaluator } from '../expressions/evaluator';
import type { Quantity } from '../expressions/units';
import { formatShort } from '../format-number';
import { LIMITS } from '../limits';
import type { StudyInput } from '../schema/study';
import type { WaveformInput } from '../schema/waveform';
import { wholeNumber } from './method';

/** In seconds. */
export interface Timing {
  end: number;
  /** Those that are reported, rising. */
  times: number[];
  step?: number;
}

export interface Waveform {
  at(time: number): number;
  /** The times at which it is known to bend. */
  knots: readonly number[];
}

const DEFAULT_COUNT = 50;

export function resolveTiming(study: StudyInput & { type: 'transient' }, values: Evaluator): Timing {
  const end = values.positive(study.end, 'study.end', 'time');
  if (study.times && study.count !== undefined) throw new InputError('study.count', 'cannot go with "times"');
  const count = wholeNumber(study.count ?? DEFAULT_COUNT, 'study.count', values, 1, LIMITS.times);
  const times =
    study.times?.map((formula, k) => values.number(formula, `study.times[${k}]`, 'time')) ??
    Array.from({ length: count }, (_, k) => Number(((end * (k + 1)) / count).toPrecision(14)));
  times.forEach((time, k) => {
    if (time < 0 || time > end * (1 + 1e-12))
      throw new InputError(
        `study.times[${k}]`,
        `must be from 0 to the end, ${formatShort(end, 6)} s, but is ${formatShort(time, 6)}`,
      );
    if (time <= times[k - 1]) throw new InputError(`study.times[${k}]`, 'must be later than the one before');
  });
  const step = study.step === undefined ? undefined : values.positive(study.step, 'study.step', 'time');
  if (step && step > end) throw new InputError('study.step', 'must not be longer than the study');
  if (step && end / step > LIMITS.timeSteps)
    throw new InputError('study.step', `makes more than the limit of ${LIMITS.timeSteps} steps`);
  return { end, times: times.map((time) => Math.min(time, end)), step };
}

/** The first row, from 0, that a waveform cannot have, and why. Two rows at one time make a jump. */
export function faultOfRows(
  rows: readonly (readonly number[])[],
): { row: number; reason: string } | undefined {
  const row = rows.findIndex(([time], k) => time < rows[k - 1]?.[0] || time === rows[k - 2]?.[0]);
  if (row < 0) return undefined;
  const [time, before] = [row, row - 1].map((k) => formatShort(rows[k][0], 8));
  return { row, reason: `the times must rise, but ${time} follows ${before}` };
}

function throughRows(rows: readonly (readonly [number, number])[], place: string): Waveform {
  const fault = faultOfRows(rows);
  if (fault) throw new InputError(`${place}[${fault.row}]`, fault.reason);
  const at = (time: number): number => {
    const next = firstFailing(rows.length, (row) => rows[row][0] < time);
    const [[t0, before], [t1, after]] = [rows[next - 1] ?? rows[0], rows[next] ?? rows[next - 1]];
    return t1 > t0 ? before + ((after - before) * (time - t0)) / (t1 - t0) : before;
  };
  return { at, knots: rows.map(([time]) => time) };
}

/** A study puts its table in the place of a linked file; until then the file stands for a constant. */
export function resolveWaveform(
  input: WaveformInput,
  place: string,
  values: Evaluator,
  quantity: Quantity,
): Waveform {
  if (typeof input !== 'object') return { at: values.ofTime(input, place, quantity), knots: [] };
  return throughRows('table' in input ? input.table : [[0, 1]], `${place}.table`);
}
