/** The errors of waves in time that no mesh shows. */
import { bestBy, sum } from '../../algebra/collections';
import { quoted } from '../../project/errors';
import type { Evaluation } from '../physics';
import type { WaveOutput } from '../waves/model';
import { isEnergy } from './energy';
import { aliasingFor } from './survey';

/** A relative error, and why it cannot be less. */
export type Cause = [error: number, limit: string];

export const LONG_STEP = 'the fixed time step is too long; shorten it, or leave it out';

export function addedError(causes: readonly Cause[]): Evaluation['added'] {
  return { error: sum(causes.map(([error]) => error)), limit: bestBy(causes, ([error]) => error)![1] };
}

/** Of a source that had `atStart` of its peak at t = 0, and of what comes round from the next period. */
export function errorsOfEnds(output: WaveOutput, peak: number, atStart: number, accuracy: number): Cause[] {
  return [
    [atStart * peak * (isEnergy(output) ? 2 : 1), 'a source does not start from rest'],
    [
      aliasingFor(accuracy) * peak,
      `${quoted(output.name)} is far weaker at the reported times than at others`,
    ],
  ];
}
