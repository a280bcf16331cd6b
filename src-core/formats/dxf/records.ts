/** The syntax of DXF: pairs of a group code and a value, in records that each start with code 0. */
import type { Vec3 } from '../../geometry/vec3';
import { quoted } from '../../project/errors';
import { FormatError } from '../byte-reader';
import { checkCount } from '../capacity';
import { decodeText } from '../encoding';
import { faultAt, linesOf, numberAt } from '../text';

export interface Pair {
  code: number;
  value: string;
  /** Of the value. */
  line: number;
}

export class DxfRecord {
  readonly pairs: Pair[] = [];
  /** A polyline's vertices, or a block's entities. */
  readonly members: DxfRecord[] = [];

  constructor(
    readonly type: string,
    readonly line: number,
  ) {}

  /** With characters written as \U+00E4 put back. */
  text(code: number): string | undefined {
    return this.pairs
      .find((pair) => pair.code === code)
      ?.value.replace(/\\U\+([\da-f]{4})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
      .normalize();
  }

  numbers(code: number): number[] {
    return this.pairs.filter((pair) => pair.code === code).map(({ value, line }) => numberAt(line, value));
  }

  number(code: number, otherwise?: number): number {
    return this.numbers(code)[0] ?? otherwise ?? this.fail(`lacks its group code ${code}`);
  }

  /** y and z have codes 10 and 20 higher than x. */
  point(code: number, otherwise?: Vec3): Vec3 {
    return [
      this.number(code, otherwise?.[0]),
      this.number(code + 10, otherwise?.[1]),
      this.number(code + 20, otherwise?.[2] ?? 0),
    ];
  }

  points(code: number): Vec3[] {
    const [xs, ys, zs] = [0, 10, 20].map((offset) => this.numbers(code + offset));
    // A cubic takes three points.
    checkCount(xs.length / 3 - 1, 'curves');
    if (xs.length !== ys.length) this.fail('has a point that lacks a coordinate');
    return xs.map((x, k) => [x, ys[k], zs[k] ?? 0]);
  }

  fail(cause: string): never {
    throw faultAt(this.line, `its ${this.type} ${cause}`);
  }
}

/** Files before 2007 are in the code page that their header names. */
function codePageOf(bytes: Uint8Array): string | undefined {
  const page = /ANSI_(\d+)/i.exec(new TextDecoder().decode(bytes.subarray(0, 2000)))?.[1] ?? '';
  const eastern: Record<string, string> = { 932: 'shift_jis', 936: 'gbk', 949: 'euc-kr', 950: 'big5' };
  return /^125[0-8]$/.test(page) ? `windows-${page}` : eastern[page];
}

/** A record takes as much memory as this many pairs. */
const RECORD_WEIGHT = 4;

function* recordsOf(text: string, hasEmptyValues: boolean): Generator<DxfRecord> {
  const lines = linesOf(text);
  let [line, pairs, blank] = [0, 0, 0];
  let record: DxfRecord | undefined;
  for (const code of lines) {
    line++;
    if (!code) continue;
    if (!/^-?\d+$/.test(code)) {
      const hint = blank ? `, perhaps because line ${blank} is blank` : '';
      throw faultAt(line, `expected a group code of DXF, but found ${quoted(code.slice(0, 30))}${hint}`);
    }
    let value: string | undefined;
    do [value, line] = [lines.next().value, line + 1];
    while (value === '' && !hasEmptyValues);
    value ??= '';
    // Only a text may be empty, and the type of a record and its layer may not.
    if (!value && /^(0|8|[1-7]\d)$/.test(code)) blank ||= line;
    checkCount((pairs += Number(code) ? 1 : RECORD_WEIGHT), 'group codes');
    if (Number(code) !== 0) record?.pairs.push({ code: Number(code), value, line });
    else {
      if (record) yield record;
      record = new DxfRecord(value.toUpperCase(), line);
      if (record.type.startsWith('EOF')) return;
    }
  }
  if (record) yield record;
}

function sectionsOf(records: Iterable<DxfRecord>): Map<string, DxfRecord> {
  const sections = new Map<string, DxfRecord>();
  let [section, block]: (DxfRecord | undefined)[] = [];
  for (const record of records) {
    const owner = block ?? section;
    if (record.type === 'SECTION') sections.set(record.text(2)?.toUpperCase() ?? '', (section = record));
    else if (record.type === 'ENDSEC') section = block = undefined;
    else if (record.type === 'BLOCK') section?.members.push((block = record));
    else if (record.type === 'ENDBLK') block = undefined;
    else if (record.type === 'VERTEX') owner?.members.at(-1)?.members.push(record);
    else if (record.type !== 'SEQEND') owner?.members.push(record);
  }
  if (section) throw new FormatError('it ends too early, as if truncated');
  return sections;
}

/** By name. Each holds its records as `members`; the header holds its variables as `pairs`. */
export function readSections(bytes: Uint8Array): Map<string, DxfRecord> {
  const text = decodeText(bytes, codePageOf(bytes));
  if (text.startsWith('AutoCAD Binary DXF')) throw new FormatError('it is binary DXF; save it as ASCII DXF');
  if (/^AC10\d\d/.test(text)) throw new FormatError('it is a DWG file; save it as ASCII DXF');
  // A blank line after a code is an empty value, unless that puts the pairs out of step.
  let fault: FormatError | undefined;
  for (const hasEmptyValues of [true, false]) {
    try {
      return sectionsOf(recordsOf(text, hasEmptyValues));
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      fault ??= error;
    }
  }
  throw fault;
}
