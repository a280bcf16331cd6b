import { decodeText } from './encoding';

/** A fault in a file's content. The caller adds the file's name. */
export class FormatError extends Error {}

const isSpace = (byte: number): boolean => byte === 32 || (byte >= 9 && byte <= 13);

/** Whether a program has taken a binary file for text, and put a carriage return before each line feed. */
export function hasConvertedLineEnds(bytes: Uint8Array): boolean {
  let at = bytes.indexOf(10);
  if (at < 0 || !bytes.includes(0)) return false;
  while (at > 0 && bytes[at - 1] === 13) at = bytes.indexOf(10, at + 1);
  return at < 0;
}

/** Reads words, lines and binary numbers from a file that may mix them. */
export class ByteReader {
  position = 0;
  littleEndian = true;
  private readonly view: DataView;

  constructor(readonly bytes: Uint8Array) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  get remaining(): number {
    return this.bytes.length - this.position;
  }

  /** Skips white space. */
  atEnd(): boolean {
    while (this.remaining > 0 && isSpace(this.bytes[this.position])) this.position++;
    return this.remaining <= 0;
  }

  fail(cause: string): never {
    const { bytes, position } = this;
    if (bytes.includes(0)) throw new FormatError(`${cause} (byte ${position})`);
    const ending = bytes.includes(10) ? 10 : 13;
    let line = 1;
    // A line that was read whole is still the one at fault.
    for (let k = 0; k < position - 1; k++) if (bytes[k] === ending) line++;
    throw new FormatError(`${cause} (line ${line})`);
  }

  truncated(): never {
    throw new FormatError('it ends too early, as if truncated');
  }

  word(): string {
    if (this.atEnd()) this.truncated();
    let text = '';
    while (this.remaining > 0 && !isSpace(this.bytes[this.position]) && text.length < 200) {
      text += String.fromCharCode(this.bytes[this.position++]);
    }
    return text;
  }

  expect(wanted: string): void {
    const found = this.word();
    if (found.toLowerCase() === wanted.toLowerCase()) return;
    if (!this.remaining) this.truncated();
    this.fail(`expected "${wanted}", but found ${JSON.stringify(found.slice(0, 30))}`);
  }

  /** The rest of the line, without its ends. */
  line(): string {
    let end = this.position;
    while (end < this.bytes.length && this.bytes[end] !== 10 && this.bytes[end] !== 13) end++;
    if (this.bytes[end] === 13 && this.bytes[end + 1] === 10) end++;
    const text = decodeText(this.bytes.subarray(this.position, Math.min(end, this.position + 10_000)));
    this.position = Math.min(end + 1, this.bytes.length);
    return text.trim();
  }

  /** The next line that is not blank. */
  filledLine(): string {
    if (this.atEnd()) this.truncated();
    return this.line();
  }

  number(): number {
    const text = this.word();
    const value = /^[-+]?[\d.]/.test(text) && !/[xob]/i.test(text) ? Number(text) : NaN;
    if (Number.isFinite(value)) return value;
    return this.fail(`expected a finite number, but found ${JSON.stringify(text.slice(0, 30))}`);
  }

  integer(): number {
    const value = this.number();
    return Number.isSafeInteger(value) ? value : this.fail(`expected a whole number, but found ${value}`);
  }

  skip(count: number): number {
    if (count > this.remaining) this.truncated();
    return (this.position += count) - count;
  }

  int32(): number {
    return this.view.getInt32(this.skip(4), this.littleEndian);
  }

  uint64(): number {
    return Number(this.view.getBigUint64(this.skip(8), this.littleEndian));
  }

  float(size: 4 | 8): number {
    const at = this.skip(size);
    const value =
      size === 4 ? this.view.getFloat32(at, this.littleEndian) : this.view.getFloat64(at, this.littleEndian);
    return Number.isFinite(value) ? value : this.fail('a coordinate is not finite');
  }
}
