/** From a file's bytes to text, however it was saved. */
import { InputError } from '../project/errors';

function utf16Of([first, second]: Uint8Array): string | undefined {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : undefined;
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });

function unicodeText(bytes: Uint8Array): string | undefined {
  const wide = utf16Of(bytes);
  try {
    return (wide ? new TextDecoder(wide) : UTF8).decode(bytes);
  } catch {
    return undefined;
  }
}

/** UTF-16 by its mark, UTF-8 if it is valid, and else `codePage`. */
export function decodeText(bytes: Uint8Array, codePage = 'windows-1252'): string {
  return unicodeText(bytes) ?? new TextDecoder(codePage).decode(bytes);
}

/** A code page is not guessed, since a wrong guess would be saved back. */
export function decodeJson(bytes: Uint8Array): string {
  const text = unicodeText(bytes);
  if (text !== undefined && !text.includes('\0')) return text;
  throw new InputError('', 'the file is not UTF-8 text; save it with that encoding');
}

/** For readers of bytes: without a byte-order mark, and with UTF-16 turned into UTF-8. */
export function unmarked(bytes: Uint8Array): Uint8Array {
  if (utf16Of(bytes)) return new TextEncoder().encode(decodeText(bytes));
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

export const WIDE_TEXT = 'it is UTF-32 text, or UTF-16 without its byte-order mark; save it as UTF-8';

/** Of the start of a text that was decoded as a narrower one: no two letters in a row. */
export function isWideText(start: string): boolean {
  const head = start.slice(0, 64);
  const letters = head.replaceAll('\0', '');
  return /^[^\0]?(\0{1,3}[^\0])+\0{0,3}$/.test(head) && /^[\s\P{Cc}]{8,}$/u.test(letters);
}
