/** The mean of data over a step, with the weight 6s − 2 (Erath and Schorr 2019). It needs the data only to be integrable. */
import { range } from '../algebra/collections';
import { gaussRule } from '../spaces/quadrature';

/** In a step. A pulse that is shorter than one of these may pass unseen. */
const SEARCHED_PARTS = 64;

/** Halving towards the larger change leaves a jump whole, and anything smooth nothing. */
function jumpWithin(signal: (time: number) => number, from: number, to: number): number | undefined {
  let [before, after] = [signal(from), signal(to)];
  const first = Math.abs(after - before);
  for (let middle = (from + to) / 2; first && from < middle && middle < to; middle = (from + to) / 2) {
    const value = signal(middle);
    if (Math.abs(value - before) > Math.abs(after - value)) [to, after] = [middle, value];
    else [from, before] = [middle, value];
    if (Math.abs(after - before) < 1e-3 * first) return undefined;
  }
  return first ? to : undefined;
}

/** Times and their weights, which sum to 1. The step is cut wherever one of the signals jumps. */
export function weightedMeanRule(
  signals: readonly ((time: number) => number)[],
  from: number,
  to: number,
): { time: number; weight: number }[] {
  const length = to - from;
  const timeAt = (part: number): number => from + (length * part) / SEARCHED_PARTS;
  const jumps = signals.flatMap((signal) =>
    range(SEARCHED_PARTS).flatMap((part) => jumpWithin(signal, timeAt(part), timeAt(part + 1)) ?? []),
  );
  const cuts = [...new Set([from, ...jumps, to])].sort((a, b) => a - b);
  return cuts.slice(1).flatMap((end, k) =>
    (end - cuts[k] > 1e-14 * length ? gaussRule(3) : []).map(({ at: [, share], weight }) => {
      const time = cuts[k] + share * (end - cuts[k]);
      return { time, weight: ((weight * (end - cuts[k])) / length) * ((6 * (time - from)) / length - 2) };
    }),
  );
}
