/** The block triangular form of a small system, from which of its parts depend on which. */
import { groupBy, largest, range } from './collections';

/** Parts that depend on each other form a group. A level's groups depend only on those of earlier levels. */
export function levelsOf(count: number, links: readonly { row: number; column: number }[]): number[][][] {
  const parts = range(count);
  const needs = parts.map((part) => new Set([part]));
  for (const { row, column } of links) needs[row].add(column);
  // Warshall's (1962) closure.
  for (const middle of parts)
    for (const own of needs) if (own.has(middle)) needs[middle].forEach((part) => own.add(part));
  const leaderOf = (part: number): number =>
    parts.find((other) => needs[part].has(other) && needs[other].has(part))!;
  const groups = [...groupBy(parts, leaderOf).values()];
  const [depths, levels]: [number[], number[][][]] = [parts.map(() => -1), []];
  for (const group of groups.toSorted((a, b) => needs[a[0]].size - needs[b[0]].size)) {
    const depth = 1 + largest([...needs[group[0]]].map((part) => depths[part]));
    for (const part of group) depths[part] = depth;
    (levels[depth] ??= []).push(group);
  }
  return levels;
}
