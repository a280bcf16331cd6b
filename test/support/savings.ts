/** The ways in which editors and systems save one text. */
import fc from 'fast-check';
import { NAME } from './samples';

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16 LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
  'UTF-16 BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text.normalize(), 'latin1'),
};

export const savings = fc.record({
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  ending: fc.constantFrom('\n', '\r\n', '\r'),
  letters: fc.constantFrom('toString', 'toUpperCase', 'toLowerCase'),
  accents: fc.constantFrom('NFC', 'NFD'),
  /** After each line in turn, and the last also before the first. */
  blanks: fc.array(fc.constantFrom(0, 0, 1, 2, 100), { minLength: 1, maxLength: 5 }),
  padding: fc.constantFrom('', ' ', '\t'),
  isEnded: fc.boolean(),
});

/** The case of `NAME` is kept. */
export function saved(
  text,
  {
    encoding = 'UTF-8',
    ending = '\n',
    letters = 'toString',
    accents = 'NFC',
    blanks = [0],
    padding = '',
    isEnded = true,
  },
) {
  const lines = text
    .split(NAME)
    .map((part) => part[letters]())
    .join(NAME)
    .normalize(accents)
    .trimEnd()
    .split('\n')
    .map((line, k) => line + padding + ending.repeat(1 + blanks[k % blanks.length]));
  const whole = ending.repeat(blanks.at(-1)) + lines.join('');
  return ENCODINGS[encoding](isEnded ? whole : whole.trimEnd());
}
