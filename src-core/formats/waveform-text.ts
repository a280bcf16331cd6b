/** A waveform from a spreadsheet, an oscilloscope or a circuit simulator. Imports no solver, so that the window can load it. */
import { bestBy, groupBy, range } from '../algebra/collections';
import { InputError, listed } from '../project/errors';
import { formatBytes, formatCount } from '../project/format-number';
import { LIMITS } from '../project/limits';
import { faultOfRows } from '../project/resolve/time';
import { textRows, type TextRow } from './number-table';
import { dataRowsOf, faultInRow, headersOf, NumberCells, type NumberBlock } from './table-layout';
import { isTime, unitInNotes, unitNamed, unitOfHeading, type Unit } from './waveform-units';

export const MOST_WAVEFORM_BYTES = 20e6;
/** Rows from each end that tell which columns hold numbers, and from the top that may have notes beside them. */
const [SAMPLED, ANNOTATED] = [200, 30];

const NAMES = {
  time: /^t(?![a-z])|time|zeit|temps|tiempo/i,
  counter: /^(#|n|nr|no|i[dn]x|id|index|samples?|points?|sequence|row|step)\.?( ?(#|no\.?|number|index))?$/i,
  other: /^(f(?![a-z])|freq|angle|position|distance|date)/i,
};

/** A time that has gone wrong, which must not pass for a line of a preamble. */
const SPOILT = /^([-+]?(nan|inf\w*)|n\/?a|null|none|#.*|\W*|(.*\W)?\d.*)$/i;

const cells = new NumberCells(unitNamed);
const { isNumber } = cells;

interface Column {
  index: number;
  /** The lower one first. */
  headings: string[];
  unit?: Unit;
}

const isNamed = ({ headings }: Column, name: keyof typeof NAMES): boolean =>
  headings.some((heading) => NAMES[name].test(heading));

/** The columns are those that most rows have numbers in, since a preamble has numbers too. */
function blockOf(text: string): NumberBlock {
  const { rows, delimiter } = textRows(text, isNumber);
  const sample = rows.filter((row, k) => !row.isComment && Math.min(k, rows.length - k) < SAMPLED);
  const patterns = sample
    .map((row) => range(row.cells.length).filter((index) => isNumber(row.cells[index])))
    .filter(({ length }) => length > 1);
  const [indices] = bestBy(groupBy(patterns.toReversed(), String).values(), ({ length }) => length) ?? [];
  if (!indices)
    throw new InputError(
      '',
      'no line has two numbers. A waveform has times in one column and values in another.',
    );
  const isData = (row: TextRow): boolean =>
    !row.isComment && indices.every((index) => isNumber(row.cells[index]));
  const isSpoilt = (row?: TextRow): boolean =>
    !!row && !row.isComment && isNumber(row.cells[indices[1]]) && SPOILT.test(row.cells[indices[0]]);
  let start = rows.findIndex(isData);
  while (isSpoilt(rows[start - 1])) start--;
  return { rows, delimiter, isNumber, indices, start, end: rows.findLastIndex(isData) };
}

/** A unit may follow its number in the same cell, or in the next. */
const unitBeside = (row: TextRow, index: number): Unit | undefined =>
  cells.split(row.cells[index]).unit ??
  (/^\p{L}/u.test(row.cells[index + 1] ?? '') ? unitNamed(row.cells[index + 1]) : undefined);

/** With a title that happens to have a word over each column left out. */
function ownHeadersOf(block: NumberBlock): TextRow[] {
  const [[lower, upper], above] = [headersOf(block), block.rows[block.start - 1]];
  // A channel may have a number for a name, or none.
  if (!lower)
    return above?.cells.length > 1 && /^(t|time)\b/i.test(above.cells[block.indices[0]] ?? '') ? [above] : [];
  const hasUnits = (row: TextRow): boolean =>
    block.indices.some((index) => {
      const cell = row.cells[index] ?? '';
      return /^[([]/.test(cell) || cell === 'Sequence' || (!/^t$/i.test(cell) && !!unitNamed(cell));
    });
  return upper && hasUnits(lower) ? [lower, upper] : [lower];
}

function columnOf(index: number, headers: readonly TextRow[], first: TextRow): Column {
  const headings = headers.map((row) => row.cells[index] ?? '');
  const isUnitRow = headers.length > 1 || headers[0]?.cells.some((cell) => /^[mμun]?s$/.test(cell));
  const ofHeader = (k: number): Unit | undefined =>
    headers[k] && !NAMES.counter.test(headings[k])
      ? unitOfHeading(headings[k], headers[k], !k && isUnitRow)
      : undefined;
  return { index, headings, unit: unitBeside(first, index) ?? ofHeader(0) ?? ofHeader(1) };
}

function timeAndValue(columns: readonly Column[], first: TextRow, wanted: string | undefined): Column[] {
  const named =
    columns.find(({ unit }) => isTime(unit)) ?? columns.find((own) => isNamed(own, 'time') && !own.unit);
  const time = named ?? columns[0];
  const others = columns.filter(
    (own) => own !== time && !(named && columns.length > 2 && isNamed(own, 'counter')),
  );
  const fitting = others.length > 1 ? others.filter(({ unit }) => wanted && unit?.base === wanted) : others;
  const hasHeadings = columns.every(({ headings }) => headings.some(Boolean));
  if (fitting.length !== 1 || (columns.length > 2 && !(named && hasHeadings)))
    throw faultInRow(
      first,
      hasHeadings
        ? `there are ${columns.length} columns of numbers: ${listed(columns.map(({ headings }) => headings.at(-1)!))}. Keep the time and one other.`
        : `it has ${columns.length} numbers. Keep two columns, the time and the value; with decimal commas, put semicolons between them.`,
    );
  return [time, fitting[0]];
}

/** Some oscilloscopes number the rows, and give the time of the first and the step in the header. */
function clockOf(headers: readonly TextRow[]): number[] | undefined {
  const places = ['Start', 'Increment'].map((name) => headers[1]?.cells.indexOf(name) ?? -1);
  return places.includes(-1) ? undefined : places.map((index) => cells.numberAt(headers[0], index, '.'));
}

function checkMeanings(
  [time, value]: Column[],
  row: TextRow,
  wanted: string | undefined,
  isClocked: boolean,
): void {
  if (time.unit ? !isTime(time.unit) : !isClocked && (isNamed(time, 'counter') || isNamed(time, 'other')))
    throw faultInRow(
      row,
      `column ${time.index + 1} does not hold times; head the one that does with "t (s)" or "t (ms)"`,
    );
  if (isTime(value.unit)) throw faultInRow(row, 'both columns hold times');
  if (wanted && value.unit && value.unit.base !== wanted)
    throw faultInRow(
      row,
      `the values are in ${value.unit.text}, but ${wanted} is needed here; convert them, and head their column with the new unit`,
    );
}

/**
 * In s and in SI units; values that are marked with a unit must be of the SI unit that is `wanted`, if one is. Throws an
 * InputError that names the line of the text.
 */
export function readWaveformText(text: string, wanted?: string): [time: number, value: number][] {
  if (text.length > MOST_WAVEFORM_BYTES)
    throw new InputError(
      '',
      `a waveform may take at most ${formatBytes(MOST_WAVEFORM_BYTES)}; keep fewer of its rows`,
    );
  const block = blockOf(text);
  const [{ rows, start, end, delimiter }, headers] = [block, ownHeadersOf(block)];
  const found = timeAndValue(
    block.indices.map((index) => columnOf(index, headers, rows[start])),
    rows[start],
    wanted,
  );
  const indices = found.map(({ index }) => index);
  const data = dataRowsOf(block, headers, indices, false);
  if (data.length > LIMITS.waveformRows)
    throw new InputError(
      '',
      `the waveform has ${formatCount(data.length)} rows, over the limit of ${formatCount(LIMITS.waveformRows)}`,
    );
  const notes = [
    ...rows.filter((row, k) => (k < start || k > end) && !headers.includes(row)),
    ...data.slice(0, ANNOTATED).map((row) => ({ ...row, cells: row.cells.slice(0, block.indices[0]) })),
  ];
  const columns = found.map((column, k) => ({ ...column, unit: column.unit ?? unitInNotes(notes, !k) }));
  const clock = clockOf(headers);
  checkMeanings(columns, headers[0] ?? rows[start], wanted, !!clock);
  const [origin, step] = clock ?? [0, 1];
  const table = cells.withFittingMark(data, indices, delimiter, (mark) =>
    data.map((row): [number, number] => {
      const [time, value] = columns.map(({ index, unit }, k) => {
        const own = unitBeside(row, index) ?? unit;
        if (own && own.base !== (unit?.base ?? (k ? (wanted ?? own.base) : 's')))
          throw faultInRow(row, `${own.text} is not a unit of column ${index + 1}`);
        const number = cells.numberAt(row, index, mark);
        const scaled = (k ? number : origin + step * number) * (own?.factor ?? 1);
        if (!Number.isFinite(scaled)) throw faultInRow(row, 'a number is too large');
        return scaled === number ? number : Number(scaled.toPrecision(15));
      });
      return [time, value];
    }),
  );
  const fault = faultOfRows(table);
  if (fault) throw faultInRow(data[fault.row], `${fault.reason} (in s)`);
  return table;
}
