/** Where the numbers of a table stand among its titles, headers and footers, and how they are written. */
import { bestBy } from '../algebra/collections';
import { sameData } from '../project/dependence';
import { attempt, InputError, quoted } from '../project/errors';
import { DECIMAL_MARKS, numberIn, type DecimalMark, type TextRow } from './number-table';

export const faultInRow = ({ line }: TextRow, reason: string): InputError =>
  new InputError(`line ${line}`, reason);

const WITH_UNIT = /^(.*\d)\s*(\p{L}\D*)$/u;

/** Cells that hold a number, with or without a unit after it. */
export class NumberCells<Unit> {
  constructor(private readonly unitNamed: (text: string) => Unit | undefined) {}

  split(cell = ''): { digits: string; unit?: Unit } {
    const [, digits, suffix] = (cell.length < 60 && WITH_UNIT.exec(cell)) || [];
    const unit = suffix ? this.unitNamed(suffix) : undefined;
    return unit ? { digits, unit } : { digits: cell };
  }

  readonly isNumber = (cell?: string): boolean => {
    const { digits } = this.split(cell);
    return DECIMAL_MARKS.some((mark) => !Number.isNaN(numberIn(digits, mark)));
  };

  /** As it is written, whatever its unit. */
  numberAt(row: TextRow, index: number, mark: DecimalMark): number {
    const [cell, value] = [row.cells[index], numberIn(this.split(row.cells[index]).digits, mark)];
    if (Number.isFinite(value)) return value;
    if (!cell) throw faultInRow(row, 'a number is missing');
    const hint =
      this.isNumber(cell) && Number.isNaN(value)
        ? ` like the others, which have a decimal ${mark === '.' ? 'point' : 'comma'}`
        : '';
    throw faultInRow(row, `${quoted(cell)} is not a finite number${hint}`);
  }

  /** Reads with the decimal mark that most cells fit. Where both can be read, and differ, it refuses. */
  withFittingMark<Table>(
    data: readonly TextRow[],
    columns: readonly number[],
    delimiter: string,
    read: (mark: DecimalMark) => Table,
  ): Table {
    const cells = data.flatMap((row) =>
      columns.map((index) => ({ row, text: this.split(row.cells[index]).digits })),
    );
    const fits = DECIMAL_MARKS.map((mark) => ({
      mark,
      count: cells.filter(({ text }) => !Number.isNaN(numberIn(text, mark))).length,
    }));
    const best = bestBy(fits, ({ count }) => count)!;
    const readings = fits
      .filter(({ count }) => count === best.count)
      .map(({ mark }) => attempt(() => read(mark)));
    const [table, other] = readings.filter((reading): reading is Table => !(reading instanceof InputError));
    if (!table) throw readings[0];
    const unclear = other && cells.find((cell) => numberIn(cell.text, '.') !== numberIn(cell.text, ','));
    if (unclear && (delimiter !== ',' || unclear.text.includes(',')))
      throw faultInRow(
        unclear.row,
        `${quoted(unclear.text)} may have decimals or thousands; write it without grouping, or with another number of decimals`,
      );
    return table;
  }
}

/** The rows from `start` to `end` have numbers in the columns `indices`. */
export interface NumberBlock {
  rows: readonly TextRow[];
  delimiter: string;
  isNumber(cell?: string): boolean;
  start: number;
  end: number;
  indices: number[];
}

/** The two nearest rows above the numbers that have words over them, the lower one first. */
export function headersOf({ rows, delimiter, isNumber, start, indices }: NumberBlock): TextRow[] {
  const isHeader = ({ cells }: TextRow): boolean =>
    indices.filter((index) => cells[index] && !isNumber(cells[index])).length > 1 &&
    (delimiter !== ' ' || cells.length === indices.length);
  return rows.slice(0, start).filter(isHeader).slice(-2).reverse();
}

/** All that are meant as rows of the table, so that a faulty first or last one is not taken for a title or a footer. */
export function dataRowsOf(
  { rows, delimiter, isNumber, start, end, indices }: NumberBlock,
  headers: readonly TextRow[],
  columns: readonly number[],
  isNamed: boolean,
): TextRow[] {
  const startsWithNumber = ({ cells }: TextRow): boolean => isNumber(cells[indices[0]]) && cells.length > 1;
  const hasNumber = ({ cells }: TextRow): boolean => columns.some((index) => isNumber(cells[index]));
  const data = rows.filter((row, k) => {
    if (row.isComment || headers.some(({ cells }) => cells[0] === row.cells[0] && sameData(cells, row.cells)))
      return false;
    if (k < start)
      return headers.length ? row.line > headers[0].line && hasNumber(row) : startsWithNumber(row);
    return k <= end || hasNumber(row) || /^[-+]?[.,]?\d/.test(row.cells[indices[0]] ?? '');
  });
  const width = Math.max(indices.at(-1)! + 1, headers[0]?.cells.length ?? 0);
  const ragged = data.find(({ cells }) =>
    cells.slice(isNamed && delimiter === ',' ? (headers[0]?.cells.length ?? width) : width).some(isNumber),
  );
  if (ragged)
    throw faultInRow(
      ragged,
      'it has more numbers than the table has columns; with decimal commas, put semicolons between them',
    );
  const open = rows.slice(start).find(({ cells }) => cells.some((cell) => /\n[-+\s]*[.,]?\d/.test(cell)));
  if (open) throw faultInRow(open, 'a quotation mark is not closed');
  return data;
}
