import { range } from '../../src-core/algebra/collections';

/** At most so many places in a list, evenly spread, and ending with its last. */
export function spreadOver(length: number, most: number): number[] {
  const count = Math.min(length, most);
  return range(count).map((k) => Math.ceil(((k + 1) * length) / count) - 1);
}
