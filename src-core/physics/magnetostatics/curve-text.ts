/** A B-H table from pasted or saved text. Imports no solver, so that the window can load it. */
import { largest, range } from '../../algebra/collections';
import { textRows, type DecimalMark, type TextRow } from '../../formats/number-table';
import { dataRowsOf, faultInRow, headersOf, NumberCells } from '../../formats/table-layout';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { InputError, quoted } from '../../project/errors';
import { formatBytes, formatShort } from '../../project/format-number';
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

const numbers = new NumberCells((text) => unitMatching(text, '^', '$'));
const { isNumber } = numbers;

interface Column {
  index: number;
  name?: keyof typeof NAMES;
  unit?: Unit;
  /** What its header has in brackets, if that is no unit. */
  unknownUnit?: { text: string; row: TextRow };
}

function columnOf(index: number, headers: readonly TextRow[], first: TextRow): Column {
  const texts = headers.map(({ cells }) => cells[index] ?? '');
  const unit = [...texts.map(unitOfHeading), numbers.split(first.cells[index]).unit].find(Boolean);
  const name = (['other', 'J', 'B', 'H'] as const).find((own) => texts.some((text) => NAMES[own].test(text)));
  const [unknownUnit] = headers.flatMap((row, k) => {
    const text = /[([]\s*([^)\]]{2,})[)\]]$/.exec(texts[k].slice(-200))?.[1];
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
    throw faultInRow(
      first,
      `it has ${columns.length} numbers. Keep two columns, or name them H and B in a header; with decimal commas, put semicolons between them.`,
    );
  if (named('other')) throw faultInRow(first, 'by their header, these columns are not H and B');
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
  const block = { rows, delimiter, isNumber, start, end, indices };
  const headers = headersOf(block);
  const found = indices.map((index) => columnOf(index, headers, first));
  const named = namedColumns(found, first);
  const columns = named ?? found;
  return {
    data: dataRowsOf(
      block,
      headers,
      columns.map(({ index }) => index),
      !!named,
    ),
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
    throw faultInRow(unknownUnit.row, `${quoted(unknownUnit.text)} is not a known unit; ${known}`);
  if (unit && unit.of !== of)
    throw new InputError('', `the column of ${of} is in ${unit.name}, but ${known}`);
  return unit ?? unitMatching(preamble, '(?:[([]|\\bin\\s)\\s*', '(?![\\w/])', among);
}

function readWith({ data, columns, isNamed, preamble }: Layout, mark: DecimalMark): CurveTable {
  const pairs = data.map((row) => columns.map(({ index }) => numbers.numberAt(row, index, mark)));
  const order = !isNamed && isFluxFirst(pairs) ? [1, 0] : [0, 1];
  const [ofH, ofB] = order.map((k) => columns[k]);
  const units = [unitOf(ofH, 'H', preamble), unitOf(ofB, 'B', preamble)];
  const entries = data.map((source, k) => {
    const [H, B] = order.map((column, n) => {
      const unit = numbers.split(source.cells[columns[column].index]).unit ?? units[n];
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
  if (text.length > MOST_TABLE_BYTES)
    throw new InputError('', `the text is over the limit of ${formatBytes(MOST_TABLE_BYTES)} for a table`);
  const { rows, delimiter } = textRows(text, isNumber);
  const layout = layoutOf(rows, delimiter);
  if (layout.data.length > LIMITS.points)
    throw new InputError('', `the table has ${layout.data.length} rows, over the limit of ${LIMITS.points}`);
  const columns = layout.columns.map(({ index }) => index);
  return numbers.withFittingMark(layout.data, columns, delimiter, (mark) => readWith(layout, mark));
}
