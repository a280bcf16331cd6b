export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Unlike Math.max, takes lists of any length. */
export function largest(values: Iterable<number>, least = -Infinity): number {
  let most = least;
  for (const value of values) most = Math.max(most, value);
  return most;
}

export function smallest(values: Iterable<number>): number {
  let least = Infinity;
  for (const value of values) least = Math.min(least, value);
  return least;
}

export function bestBy<Item>(items: Iterable<Item>, score: (item: Item) => number): Item | undefined {
  let [best, most]: [Item | undefined, number] = [undefined, -Infinity];
  for (const item of items) {
    const value = score(item);
    if (best === undefined || value > most) [best, most] = [item, value];
  }
  return best;
}

/** The first number below `count` that fails a test which all before it pass and all after it fail; else `count`. */
export function firstFailing(count: number, passes: (index: number) => boolean): number {
  let [low, high] = [-1, count];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return high;
}

export function remembered<Key, Value>(
  map: { get(key: Key): Value | undefined; set(key: Key, value: Value): unknown },
  key: Key,
  make: () => Value,
): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** Computes each pair's value once. */
export function pairwise<Key, Value>(compute: (first: Key, second: Key) => Value): typeof compute {
  const known = new Map<Key, Map<Key, Value>>();
  return (first, second) =>
    remembered(
      remembered(known, first, () => new Map()),
      second,
      () => compute(first, second),
    );
}

export function append<Key, Value>(map: Map<Key, Value[]>, key: Key, value: Value): void {
  remembered(map, key, () => []).push(value);
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}

/** Computes a value when it is first asked for. */
export function lazy<Value>(make: () => Value): () => Value {
  let made: { value: Value } | undefined;
  return () => (made ??= { value: make() }).value;
}

/** Disjoint sets of the numbers below `size`. */
export class Partition {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = Int32Array.from({ length: size }, (_, index) => index);
  }

  find(item: number): number {
    const { parents } = this;
    for (; parents[item] !== item; item = parents[item]) parents[item] = parents[parents[item]];
    return item;
  }

  join(items: ArrayLike<number>): void {
    for (let k = 1; k < items.length; k++) this.parents[this.find(items[k])] = this.find(items[0]);
  }
}

export function permutations(items: number[]): number[][] {
  if (items.length < 2) return [items];
  return items.flatMap((first) =>
    permutations(items.filter((item) => item !== first)).map((rest) => [first, ...rest]),
  );
}
