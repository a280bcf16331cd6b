/**
 * A file of records that only grows: a signature with the format's version, and then each record as its length, its
 * checksum and its packed data. A run that is killed leaves at worst half a record, which is dropped.
 */
import {
  closeSync,
  fstatSync,
  openSync,
  readSync,
  truncateSync,
  appendFileSync,
  existsSync,
  writeFileSync,
} from 'node:fs';
import { crc32 } from 'node:zlib';
import { InputError, messageOf } from '../project/errors';
import { pack, unpack } from '../project/packing';

const SIGNATURE = Buffer.from('OUTFREC\u0001', 'latin1');
const HEADER = 8;

function bytesAt(file: number, position: number, length: number): Buffer | undefined {
  if (position + length > fstatSync(file).size) return undefined;
  const bytes = Buffer.alloc(length);
  readSync(file, bytes, 0, length, position);
  return bytes;
}

function recordAt(file: number, position: number): Buffer | undefined {
  const header = bytesAt(file, position, HEADER);
  const bytes = header && bytesAt(file, position + HEADER, header.readUInt32LE(0));
  return bytes?.length && crc32(bytes) === header!.readUInt32LE(4) ? bytes : undefined;
}

function reading<Result>(path: string, work: (file: number) => Result): Result {
  const file = openSync(path, 'r');
  try {
    return work(file);
  } finally {
    closeSync(file);
  }
}

export function readRecord(path: string, position: number): unknown {
  const bytes = existsSync(path) ? reading(path, (file) => recordAt(file, position)) : undefined;
  if (!bytes) throw new InputError('', 'the stored frames are missing or damaged; solve again');
  return unpack(bytes);
}

export class Journal<Record> {
  /** Where each record starts. */
  readonly positions: number[] = [];
  private end = SIGNATURE.length;

  /** Takes up the whole records that the file has. */
  constructor(readonly path: string) {
    const isOurs = existsSync(path) && reading(path, (file) => bytesAt(file, 0, this.end)?.equals(SIGNATURE));
    if (!isOurs) this.writing(() => writeFileSync(path, SIGNATURE));
    reading(path, (file) => {
      for (let bytes; (bytes = recordAt(file, this.end)); this.end += HEADER + bytes.length)
        this.positions.push(this.end);
    });
    this.keep(this.positions.length);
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
      throw new InputError('', `the frames cannot be written: ${messageOf(error)}`);
    }
  }
}
