/**
 * A file of records that only grows: a signature with the format's version, and then each record as its length, its
 * checksum and its packed data. A run that is killed leaves at worst half a record, which is dropped.
 */
import {
  closeSync,
  fstatSync,
  openSync,
  readSync,
  renameSync,
  truncateSync,
  appendFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { crc32 } from 'node:zlib';
import { fileFault } from '../formats/file-faults';
import { InputError } from '../project/errors';
import { pack, unpack } from '../project/packing';

const SIGNATURE = Buffer.from('OUTFREC\u0001', 'latin1');
const HEADER = 8;

function bytesAt(file: number, position: number, length: number): Buffer | undefined {
  if (position + length > fstatSync(file).size) return undefined;
  const bytes = Buffer.alloc(length);
  readSync(file, bytes, 0, length, position);
  return bytes;
}

/** With a `checksum`, only the record that has it. */
function recordAt(file: number, position: number, checksum?: number): Buffer | undefined {
  const header =
    position >= SIGNATURE.length && Number.isSafeInteger(position) && bytesAt(file, position, HEADER);
  if (!header) return undefined;
  const bytes = bytesAt(file, position + HEADER, header.readUInt32LE(0));
  return bytes?.length && crc32(bytes) === (checksum ?? header.readUInt32LE(4)) ? bytes : undefined;
}

function reading<Result>(path: string, work: (file: number) => Result): Result {
  const file = openSync(path, 'r');
  try {
    return work(file);
  } finally {
    closeSync(file);
  }
}

/** Nothing unless the file is a journal that can be read. */
function inJournal<Result>(path: string, work: (file: number) => Result): Result | undefined {
  try {
    if (!statSync(path).isFile()) return undefined;
    return reading(path, (file) =>
      bytesAt(file, 0, SIGNATURE.length)?.equals(SIGNATURE) ? work(file) : undefined,
    );
  } catch {
    return undefined;
  }
}

function found<Data>(data: Data | undefined): Data {
  if (data !== undefined) return data;
  throw new InputError(
    '',
    'the stored frames are missing or damaged, or are those of another run; solve again',
  );
}

export function readRecord(path: string, position: number, checksum?: number): unknown {
  return found(
    inJournal(path, (file) => {
      const bytes = recordAt(file, position, checksum);
      return bytes && unpack(bytes);
    }),
  );
}

export function checksumsAt(path: string, positions: readonly number[]): number[] {
  return found(
    inJournal(path, (file) => positions.map((position) => bytesAt(file, position, HEADER)!.readUInt32LE(4))),
  );
}

/** Reads them one at a time. */
export function hasRecords(
  path: string,
  positions: readonly number[],
  checksums?: readonly number[],
): boolean {
  return !!inJournal(path, (file) =>
    positions.every((position, k) => recordAt(file, position, checksums?.[k])),
  );
}

export class Journal<Record> {
  /** Where each record starts. */
  readonly positions: number[] = [];
  private end = SIGNATURE.length;

  /** Takes up the whole records that the file has. */
  constructor(readonly path: string) {
    if (!inJournal(path, () => true)) this.writing(() => writeFileSync(path, SIGNATURE));
    reading(path, (file) => {
      for (let bytes; (bytes = recordAt(file, this.end)); this.end += HEADER + bytes.length)
        this.positions.push(this.end);
    });
    this.keep(this.positions.length);
  }

  /** Makes it the file's only record. A run that is killed meanwhile leaves the old one. */
  static replace(path: string, record: unknown): void {
    const journal = new Journal(`${path}.new`);
    journal.keep(0);
    journal.append(record);
    journal.writing(() => renameSync(journal.path, path));
  }

  at(index: number): Record {
    return readRecord(this.path, this.positions[index]) as Record;
  }

  /** Drops all but the first records. */
  keep(count: number): void {
    this.end = this.positions.splice(count)[0] ?? this.end;
    this.writing(() => truncateSync(this.path, this.end));
  }

  append(record: Record): void {
    const [bytes, header] = [pack(record), Buffer.alloc(HEADER)];
    header.writeUInt32LE(bytes.length, 0);
    header.writeUInt32LE(crc32(bytes), 4);
    this.writing(() => appendFileSync(this.path, Buffer.concat([header, bytes])));
    this.positions.push(this.end);
    this.end += HEADER + bytes.length;
  }

  private writing(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw new InputError(
        '',
        `the frames cannot be written: ${fileFault(error)}, at ${JSON.stringify(dirname(this.path))}`,
      );
    }
  }
}
