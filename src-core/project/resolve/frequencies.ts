import { InputError } from '../errors';
import type { Evaluator } from '../expressions/evaluator';
import { LIMITS } from '../limits';
import type { StudyInput } from '../schema/study';
import { wholeNumber } from './method';

function listOf({ frequencies, range }: StudyInput & { type: 'frequency' }, values: Evaluator): number[] {
  if (frequencies && !range)
    return frequencies.map((formula, k) => values.positive(formula, `study.frequencies[${k}]`, 'frequency'));
  if (!range || frequencies) throw new InputError('study', 'needs either "frequencies" or a "range"');
  const [from, to] = (['from', 'to'] as const).map((key) =>
    values.positive(range[key], `study.range.${key}`, 'frequency'),
  );
  if (to <= from) throw new InputError('study.range.to', 'must be above "from"');
  const count = wholeNumber(range.count, 'study.range.count', values, 2, LIMITS.frequencies);
  return Array.from({ length: count }, (_, k) => {
    const share = k / (count - 1);
    const exact = range.spacing === 'logarithmic' ? from * (to / from) ** share : from + (to - from) * share;
    return Number(exact.toPrecision(14));
  });
}

/** In Hz; nothing for a static study. Parameters may use the frequency, so `valuesAt` is tried with two. */
export function resolveFrequencies(
  study: StudyInput | undefined,
  valuesAt: (frequency: number) => Evaluator,
): number[] | undefined {
  if (study?.type !== 'frequency') return undefined;
  const [list, again] = [1234.5, 6789.1].map((trial) => listOf(study, valuesAt(trial)));
  if (String(list) !== String(again))
    throw new InputError('study', 'the frequencies must not depend on "frequency"');
  return list;
}
