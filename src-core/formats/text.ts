/** What the readers of text formats share. */
import { quoted } from '../project/errors';
import { FormatError } from './byte-reader';

/** One at a time, so that a large file is never held as a list. Converting twice leaves two returns in an ending. */
export function* rawLinesOf(text: string): Generator<string, undefined> {
  const ending = /\r{0,3}\n|\r/g;
  let start = 0;
  for (let found = ending.exec(text); found; found = ending.exec(text)) {
    yield text.slice(start, found.index);
    start = ending.lastIndex;
  }
  if (start < text.length) yield text.slice(start);
}

/** Trimmed. */
export function* linesOf(text: string): Generator<string, undefined> {
  for (const line of rawLinesOf(text)) yield line.trim();
}

export function faultAt(line: number, cause: string): FormatError {
  return new FormatError(`${cause} (line ${line})`);
}

export function numberAt(line: number, text = ''): number {
  const value = /^[-+]?[\d.]/.test(text) && !/[xob]/i.test(text) ? Number(text) : NaN;
  if (Number.isFinite(value)) return value;
  const hint = /^[-+]?\d*,\d/.test(text) ? '; decimals need a point, not a comma' : '';
  throw faultAt(
    line,
    `expected a finite number, but found ${text ? quoted(text.slice(0, 30)) : 'none'}${hint}`,
  );
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}
