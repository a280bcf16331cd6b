/** Arithmetic on numbers as a project holds them. An expression stays one, so that it keeps following its parameters. */
import type { Formula } from '../../../src-core/project/expressions/evaluator';

/** Without the round-off that would clutter a form. What is tiny beside `size` is zero. */
export function tidy(value: number, size = 0): number {
  return Math.abs(value) <= 1e-12 * size ? 0 : Number(value.toPrecision(12));
}

export function tidyPoint(
  point: readonly number[],
  dimension: number,
  size = Math.hypot(...point),
): number[] {
  return point.slice(0, dimension).map((coordinate) => tidy(coordinate, size));
}

const bindsLooserThanSum = (text: string): boolean => /[?<>=]|\b(and|or|not)\b/.test(text);
export const asTerm = (text: string): string => (bindsLooserThanSum(text) ? `(${text})` : text);

export function plus(a: Formula, b: Formula): Formula {
  if (typeof a === 'number' && typeof b === 'number') return tidy(a + b, Math.abs(a));
  if (typeof a === 'number') return plus(b, a);
  if (typeof b === 'string') return `${asTerm(a)} + ${asTerm(b)}`;
  if (b === 0) return a;
  const [, head = asTerm(a), sign = '+', tail = '0'] =
    /^(.*[\w)]) ([-+]) (\d+\.?\d*(?:e-?\d+)?)$/.exec(asTerm(a)) ?? [];
  const shift = tidy(Number(sign + tail) + b, Math.abs(b));
  return shift ? `${head} ${shift < 0 ? '-' : '+'} ${Math.abs(shift)}` : head;
}

export function times(a: Formula, factor: number): Formula {
  if (typeof a === 'number') return tidy(a * factor);
  const term = /^\w+$/.test(a) ? a : `(${a})`;
  return factor === 1 ? a : factor === -1 ? `-${term}` : `${tidy(factor)} * ${term}`;
}

export const shiftedPoint = (point: readonly Formula[], shift: readonly Formula[]): Formula[] =>
  point.map((coordinate, k) => plus(coordinate, shift[k]));

/** A word before a bracket is a function, and stays. */
export const withWordReplaced = (text: string, from: string, to: string): string =>
  text.replace(new RegExp(`(?<![\\w.])${from.replace(/\W/g, '\\$&')}(?!\\w|\\s*\\()`, 'g'), to);

/** The 1, 2 or 5 times a power of ten that is closest. */
export function roundSize(size: number): number {
  const power = 10 ** Math.floor(Math.log10(size));
  const share = size / power;
  return tidy(power * (share < 1.42 ? 1 : share < 3.17 ? 2 : share < 7.08 ? 5 : 10));
}

/** The first of stem1, stem2 … that is free; with `bare`, the stem itself if that is. */
export function freeName(stem: string, taken: Iterable<string>, bare = false): string {
  const [names, start] = [new Set([...taken, 'background']), stem.slice(0, 190)];
  if (bare && !names.has(start)) return start;
  for (let count = bare ? 2 : 1; ; count++) {
    const name = `${start.replace(/\d+$/, '')}${count}`;
    if (!names.has(name)) return name;
  }
}
