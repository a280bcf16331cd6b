/** Which instant of a transient study is shown. */
import { largest } from '../../src-core/algebra/collections';
import { entriesIn, peakOf } from '../../src-core/study/entries';
import { nearestFrequency as nearestOf } from '../../src-core/study/pictures/types';
import type { Nested, OutputResult, Results } from '../../src-core/study/results';
import { memoLast } from '../document/memo';
import { projectOf, type AppState } from '../document/store';
import { isTransient } from '../document/time';
import { isCarried } from '../document/transport';

export const showsTime = (state: AppState): boolean => isTransient(projectOf(state));

export const timeAxisOf = ({ axes: [first] }: OutputResult) => (first?.name === 'time' ? first : undefined);

/** For each output, the time at which it first comes close to its largest size. */
export const peakTimesOf = memoLast((results: Results | undefined): number[] =>
  Object.values(results?.outputs ?? {}).flatMap((output) => {
    const times = timeAxisOf(output)?.values;
    if (!times) return [];
    const sizes = (output.value as Nested[]).map((own) => peakOf(entriesIn(own), output.unit));
    const peak = largest(sizes);
    return times[sizes.findIndex((size) => size >= 0.999 * peak)] ?? [];
  }),
);

const placeAmong = memoLast((times: readonly number[], time: number) => nearestOf(times, time));

/** Among the stored times. Until one is chosen, that of the first output's peak, since a pulse leaves little at its end; of heat and transport, the last. */
export function wantedIndex(state: AppState): number | undefined {
  const { times } = state.pictures;
  if (!times?.length || !showsTime(state)) return undefined;
  const chosen = state.playhead ?? projectOf(state).figure?.wave?.time;
  const peak = isCarried(projectOf(state)) ? undefined : peakTimesOf(state.solved?.results)[0];
  return placeAmong(times, chosen ?? peak ?? times.at(-1)!);
}

/** In s. The pictures follow it as they arrive, and then have it as their `time`. */
export const wantedTime = (state: AppState): number | undefined =>
  state.pictures.times?.[wantedIndex(state) ?? -1];
