/** A B-H table from pasted or saved text. Imports no solver, so that the window can load it. */
import { bestBy, largest, range } from '../../algebra/collections';
import {
  DECIMAL_MARKS,
  numberIn,
  textRows,
  type DecimalMark,
  type TextRow,
} from '../../formats/number-table';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { sameData } from '../../project/dependence';
import { attempt, InputError, quoted } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import { LIMITS } from '../../project/limits';
import { faultOfTable, type Row } from './curve';

export const MOST_TABLE_BYTES = 2e6;

/** B − μ₀H of any iron is less, in T. */
const MOST_POLARISATION = 3;

interface Unit {
  of: 'H' | 'B';
  name: string;
  factor: number;
  pattern: string;
}

const METRE = 'm(?:eters?|etres?)?';
const OERSTED = 1e-4 / VACUUM_PERMEABILITY;
const per = (length: string): string =>
  `A(?:t|mps?|mperes?)?(?:[- ]?turns?)?(?:(?: ?/ ?| per )${length}|[ ·.]?${length}\\^?[-−]1)`;

const UNITS = (
  [
    ['H', 'A/m', 1, per(METRE)],
    ['H', 'kA/m', 1e3, `k(?:ilo)?${per(METRE)}`],
    ['H', 'A/cm', 100, per('cm')],
    ['H', 'A/mm', 1e3, per('mm')],
    ['H', 'A/in', 1 / 0.0254, per('in(?:ch)?')],
    ['H', 'Oe', OERSTED, 'Oe(?:rsteds?)?'],
    ['H', 'kOe', 1e3 * OERSTED, 'kOe'],
    ['B', 'T', 1, 'T(?:eslas?)?|Wb/m\\^?2'],
    ['B', 'mT', 1e-3, 'mT|milliteslas?'],
    ['B', 'G', 1e-4, 'G(?:s|auss)?'],
    ['B', 'kG', 0.1, 'kG(?:s|auss)?'],
  ] as const
).map(([of, name, factor, pattern]): Unit => ({ of, name, factor, pattern }));

const unitMatching = (text: string, before: string, after: string, among = UNITS): Unit | undefined =>
  among.find(({ pattern }) => new RegExp(`${before}(?:${pattern})${after}`, 'i').test(text));

/** "(kA/m)", "in kA/m", "H/Oe", "B_mT", or a cell of a row of units. */
const unitOfHeading = (text: string): Unit | undefined =>
  unitMatching(text, '[([]\\s*', '\\s*[)\\]]') ?? unitMatching(text, '(?:^|[\\s_,/])', '$');

const NAMES = {
  H: /^H(?![a-z]|[-–/(]B)|^(magnetic |magneti[sz]ing )?(field|force)\b(?! B)|feldstärke/i,
  B: /^B(?![a-z]|[-–/]H)|flux ?density|indu[ck]tion|flussdichte/i,
  J: /^J(?![a-z])|polari[sz]ation/i,
  other: /^(M|mu_?[r0]?|μ_?[r0]?)(?![a-z])|permeab|^magneti[sz]ation/i,
};

const WITH_UNIT = /^(.*\d)\s*([A-Za-z][^\d]*)$/;

/** A number, and the unit that follows it, if one does. */
function split(cell = ''): { digits: string; unit?: Unit } {
  const [, digits, suffix] = (cell.length < 60 && WITH_UNIT.exec(cell)) || [];
  const unit = suffix ? unitMatching(suffix, '^', '$') : undefined;
  return unit ? { digits, unit } : { digits: cell };
}

const isNumber = (cell?: string): boolean =>
  DECIMAL_MARKS.some((mark) => !Number.isNaN(numberIn(split(cell).digits, mark)));

const faultAt = ({ line }: TextRow, reason: string): InputError => new InputError(`line ${line}`, reason);

interface Column {
  index: number;
  name?: keyof typeof NAMES;
  unit?: Unit;
  /** What its header has in brackets, if that is no unit. */
  unknownUnit?: { text: string; row: TextRow };
}

function columnOf(index: number, headers: readonly TextRow[], first: TextRow): Column {
  const texts = headers.map(({ cells }) => cells[index] ?? '');
  const unit = [...texts.map(unitOfHeading), split(first.cells[index]).unit].find(Boolean);
  const name = (['other', 'J', 'B', 'H'] as const).find((own) => texts.some((text) => NAMES[own].test(text)));
  const [unknownUnit] = headers.flatMap((row, k) => {
    const text = /[([]\s*([^)\]]{2,})[)\]]$/.exec(texts[k])?.[1];
    return text && !unit ? { text, row } : [];
  });
  return { index, name: name ?? unit?.of, unit, unknownUnit };
}

/** H and then B, if the header tells. */
function namedColumns(columns: readonly Column[], first: TextRow): Column[] | undefined {
  const named = (name: Column['name']): Column | undefined => columns.find((column) => column.name === name);
  const [H, B] = [named('H'), named('B') ?? named('J')];
  if (H && B) return [H, B];
  if (columns.length > 2)
    throw faultAt(
      first,
      `it has ${columns.length} numbers. Keep two columns, or name them H and B in a header; with decimal commas, put semicolons between them.`,
    );
  if (named('other')) throw faultAt(first, 'by their header, these columns are not H and B');
  return undefined;
}

/** Iron saturates: of two columns, B is the one that at the end grows by the smaller share. On a straight line it is the smaller. */
function isFluxFirst(pairs: readonly number[][]): boolean {
  const [before, last] = pairs.toSorted((a, b) => a[0] - b[0]).slice(-2);
  const [first, second] = [0, 1].map((k) => (last ? before[k] / last[k] : 0));
  return Math.abs(first - second) > 0.01 * (1 - Math.min(first, second))
    ? first > second
    : largest(pairs.map(([own]) => own)) < largest(pairs.map(([, own]) => own));
}

interface Layout {
  data: TextRow[];
  columns: Column[];
  isNamed: boolean;
  /** All that stands above the numbers. */
  preamble: string;
}

function layoutOf(rows: readonly TextRow[], delimiter: string): Layout {
  const isData = ({ cells, isComment }: TextRow): boolean => !isComment && cells.filter(isNumber).length > 1;
  const [start, end] = [rows.findIndex(isData), rows.findLastIndex(isData)];
  if (start < 0)
    throw new InputError('', 'no line has two numbers. A table has H in one column and B in another.');
  const first = rows[start];
  const indices = range(first.cells.length).filter((index) => isNumber(first.cells[index]));
  const isHeader = ({ cells }: TextRow): boolean =>
    indices.filter((index) => cells[index] && !isNumber(cells[index])).length > 1 &&
    (delimiter !== ' ' || cells.length === indices.length);
  const headers = rows.slice(0, start).filter(isHeader).slice(-2).reverse();
  const found = indices.map((index) => columnOf(index, headers, first));
  const named = namedColumns(found, first);
  const columns = named ?? found;
  const startsWithNumber = ({ cells }: TextRow): boolean => isNumber(cells[indices[0]]) && cells.length > 1;
  const hasNumber = ({ cells }: TextRow): boolean => columns.some(({ index }) => isNumber(cells[index]));
  const data = rows.filter((row, k) => {
    if (row.isComment || headers.some(({ cells }) => sameData(cells, row.cells))) return false;
    if (k < start)
      return headers.length ? row.line > headers[0].line && hasNumber(row) : startsWithNumber(row);
    return k <= end || hasNumber(row) || /^[-+]?[.,]?\d/.test(row.cells[indices[0]] ?? '');
  });
  const width = Math.max(indices.at(-1)! + 1, headers[0]?.cells.length ?? 0);
  const ragged = data.find(({ cells }) =>
    cells.slice(named && delimiter === ',' ? (headers[0]?.cells.length ?? width) : width).some(isNumber),
  );
  if (ragged)
    throw faultAt(
      ragged,
      'it has more numbers than the table has columns; with decimal commas, put semicolons between them',
    );
  return {
    data,
    columns,
    isNamed: !!named,
    preamble: rows
      .slice(0, start)
      .flatMap(({ cells }) => cells)
      .join('\n'),
  };
}

export interface CurveTable {
  rows: Row[];
  /** How it was read, in sentences. */
  notes: string[];
}

function unitOf({ unit, unknownUnit }: Column, of: Unit['of'], preamble: string): Unit | undefined {
  const among = UNITS.filter((own) => own.of === of);
  const known = `${of} may be in ${among.map(({ name }) => name).join(', ')}`;
  if (unknownUnit)
    throw faultAt(unknownUnit.row, `${quoted(unknownUnit.text)} is not a known unit; ${known}`);
  if (unit && unit.of !== of)
    throw new InputError('', `the column of ${of} is in ${unit.name}, but ${known}`);
  return unit ?? unitMatching(preamble, '(?:[([]|\\bin\\s)\\s*', '(?![\\w/])', among);
}

function readWith({ data, columns, isNamed, preamble }: Layout, mark: DecimalMark): CurveTable {
  const pairs = data.map((row) =>
    columns.map(({ index }) => {
      const [cell, value] = [row.cells[index], numberIn(split(row.cells[index]).digits, mark)];
      if (Number.isFinite(value)) return value;
      if (!cell) throw faultAt(row, 'a number is missing');
      const hint =
        isNumber(cell) && Number.isNaN(value)
          ? ` like the others, which have a decimal ${mark === '.' ? 'point' : 'comma'}`
          : '';
      throw faultAt(row, `${quoted(cell)} is not a finite number${hint}`);
    }),
  );
  const order = !isNamed && isFluxFirst(pairs) ? [1, 0] : [0, 1];
  const [ofH, ofB] = order.map((k) => columns[k]);
  const units = [unitOf(ofH, 'H', preamble), unitOf(ofB, 'B', preamble)];
  const entries = data.map((source, k) => {
    const [H, B] = order.map((column, n) => {
      const unit = split(source.cells[columns[column].index]).unit ?? units[n];
      return pairs[k][column] * (unit?.factor ?? 1);
    });
    const row = [H, ofB.name === 'J' ? B + VACUUM_PERMEABILITY * H : B].map((value) =>
      Number(value.toPrecision(12)),
    );
    return { source, row: [row[0], row[1]] as const };
  });
  if (entries.every(({ row }, k) => !k || row[0] < entries[k - 1].row[0])) entries.reverse();
  const rows = entries.map(({ row }) => row);
  const tooStrong = units[1]
    ? -1
    : rows.findIndex(([H, B]) => B - VACUUM_PERMEABILITY * H > MOST_POLARISATION);
  const fault =
    tooStrong < 0
      ? faultOfTable(rows)
      : {
          row: tooStrong,
          reason: `B = ${formatShort(rows[tooStrong][1], 6)} T is more than any iron has; name the units in a header, such as "H (Oe); B (G)"`,
        };
  if (fault) {
    const { source } = entries[fault.row];
    throw new InputError(`line ${source.line}, row ${data.indexOf(source) + 1} of the table`, fault.reason);
  }
  const described = (name: string, { index }: Column, unit: Unit | undefined, usual: string): string =>
    `${name} from column ${index + 1}, ${unit ? `in ${unit.name}` : `taken to be in ${usual}`}`;
  return {
    rows,
    notes: [
      `Read ${described('H', ofH, units[0], 'A/m')}; and ${described(ofB.name === 'J' ? 'J' : 'B', ofB, units[1], 'T')}.`,
      ...(ofB.name === 'J' ? ['B is that polarisation plus μ₀H.'] : []),
    ],
  };
}

/** In A/m and T. Throws an InputError that names the line of the text. */
export function readCurveText(text: string): CurveTable {
  if (text.length > MOST_TABLE_BYTES) throw new InputError('', 'this text is too long for a table');
  const { rows, delimiter } = textRows(text, isNumber);
  const layout = layoutOf(rows, delimiter);
  if (layout.data.length > LIMITS.points)
    throw new InputError('', `the table has ${layout.data.length} rows, over the limit of ${LIMITS.points}`);
  const cells = layout.data.flatMap((row) =>
    layout.columns.map(({ index }) => ({ row, text: split(row.cells[index]).digits })),
  );
  const fitOf = (mark: DecimalMark): number =>
    cells.filter((cell) => !Number.isNaN(numberIn(cell.text, mark))).length;
  const best = fitOf(bestBy(DECIMAL_MARKS, fitOf)!);
  const readings = DECIMAL_MARKS.filter((mark) => fitOf(mark) === best).map((mark) =>
    attempt(() => readWith(layout, mark)),
  );
  const [table, other] = readings.filter(
    (reading): reading is CurveTable => !(reading instanceof InputError),
  );
  if (!table) throw readings[0];
  const unclear = other && cells.find((cell) => numberIn(cell.text, '.') !== numberIn(cell.text, ','));
  if (unclear && (delimiter !== ',' || unclear.text.includes(',')))
    throw faultAt(
      unclear.row,
      `${quoted(unclear.text)} may have decimals or thousands; write it without grouping, or with another number of decimals`,
    );
  return table;
}
