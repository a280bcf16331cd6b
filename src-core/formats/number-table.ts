/** Columns of numbers in text, as spreadsheets and people write them. */
import Papa from 'papaparse';
import { largest } from '../algebra/collections';
import { InputError } from '../project/errors';
import { formatCount } from '../project/format-number';
import { LIMITS } from '../project/limits';
import { isWideText, WIDE_TEXT } from './encoding';
import { rawLinesOf } from './text';

export interface TextRow {
  /** From 1. */
  line: number;
  /** Trimmed. A comment has its cells too, since a header may be one. */
  cells: string[];
  isComment: boolean;
}

export type DecimalMark = '.' | ',';
export const DECIMAL_MARKS: DecimalMark[] = ['.', ','];

/** In the order in which a tie is settled: commas and spaces may also stand within a number. */
const DELIMITERS = ['\t', ';', '|', ' ', ','];
/** From each end of a text, those that choose its delimiter. */
const SAMPLED_LINES = 1000;
/** A spreadsheet's errors, such as #N/A, begin alike. */
const COMMENT = /^\s*(?!#(N\/A|NV|[A-Z/0]+[!?]))(#|%|!|\/\/)+\s*/;
const TRAILING_COMMENT = /(?<=\d)\s+(#|%|!|\/\/).*$/;
/** A unit stays with its name: "H (A/m)", "B in T", "B / T". */
const BETWEEN_WORDS = /(?<!\sin|\s\/|\s)\s+(?![\s([/]|in\s)/;

const numberPattern = (mark: string, groups: string): RegExp =>
  new RegExp(
    `^([-+]?(?:\\d+|[1-9]\\d{0,2}(?:[${groups}'’\\s]\\d{3})+|(?=[${mark}]\\d)))(?:[${mark}](\\d+)|\\.)?([eEdD][-+]?\\d+)?$`,
  );
const NUMBERS = { '.': numberPattern('.', ','), ',': numberPattern(',', '.') };

/** NaN if it is none. Thousands may be grouped. */
export function numberIn(cell: string, mark: DecimalMark): number {
  const [, whole, fraction = '', exponent = 'e0'] = NUMBERS[mark].exec(cell.replaceAll('−', '-')) ?? [];
  return whole === undefined
    ? NaN
    : Number(`${whole.replace(/[^-\d]/g, '')}.${fraction}0e${exponent.slice(1)}`);
}

function rowsBy(lines: readonly string[], delimiter: string): TextRow[] {
  const bare = lines.map((text) => text.replace(COMMENT, '').replace(TRAILING_COMMENT, ''));
  const records =
    delimiter === ' '
      ? bare.map((text) => text.trim().split(BETWEEN_WORDS))
      : Papa.parse<string[]>(bare.join('\n'), { delimiter, newline: '\n' }).data;
  let next = 1;
  return records.map((cells) => {
    const line = next;
    // A quoted cell may span lines.
    next += cells.join().split('\n').length;
    return {
      line,
      cells: cells.map((cell) => cell.trim().replace(/^"(.*)"$/s, '$1')),
      isComment: COMMENT.test(lines[line - 1]),
    };
  });
}

/** Refuses a text that is too large before it is cut into cells, which takes a hundred times its memory. */
function boundedLines(text: string): string[] {
  if (isWideText(text)) throw new InputError('', WIDE_TEXT);
  const lines: string[] = [];
  let cells = 0;
  const check = (count: number, most: number, what: string): void => {
    if (count > most)
      throw new InputError(
        `line ${lines.length + 1}`,
        `the text is over the limit of ${formatCount(most)} ${what}`,
      );
  };
  for (const written of rawLinesOf(text)) {
    // Padding is shortened, since patterns would try each way to share it out.
    const line = written.slice(0, LIMITS.tableLine).normalize('NFKC').replace(/ {3,}/g, '  ');
    check(Math.max(line.length, written.length), LIMITS.tableLine, 'characters in a line');
    check((cells += line.split(/[\t;|,]| +/).length), LIMITS.tableCells, 'cells');
    check(lines.length + 1, LIMITS.tableLines, 'lines');
    lines.push(line);
  }
  return lines;
}

/** The rows that hold anything, cut by the delimiter that gives most of them two cells that `isNumber` accepts. */
export function textRows(
  text: string,
  isNumber: (cell: string) => boolean,
): { rows: TextRow[]; delimiter: string } {
  const lines = boundedLines(text.replace(/^\uFEFF/, ''));
  const sample = lines.filter((_, k) => Math.min(k, lines.length - k) < SAMPLED_LINES);
  const scores = DELIMITERS.map(
    (delimiter) =>
      rowsBy(sample, delimiter).filter(
        ({ cells }) => cells.filter(isNumber).length > 1 && (delimiter !== ' ' || cells.every(isNumber)),
      ).length,
  );
  const delimiter = DELIMITERS[scores.indexOf(largest(scores))];
  return { rows: rowsBy(lines, delimiter).filter(({ cells }) => cells.some(Boolean)), delimiter };
}
