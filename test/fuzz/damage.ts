/** Random damage to bytes, to the words of a text, and to the values of JSON. */
import fc from 'fast-check';

const NUMBERS = [
  0,
  -1,
  1,
  2,
  3,
  0.5,
  -0.9999,
  1e-9,
  1e-300,
  1e4,
  1e9,
  1e300,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32,
  2 ** 53,
];
const WORDS = [
  ...NUMBERS.map(String),
  '',
  'nan',
  '-inf',
  '1e999',
  '0x10',
  '1,5',
  '"',
  '\\',
  '#',
  '\0',
  '\r',
  '\n\n',
  '__proto__',
  'constructor',
  ...['(', ' ', '9', '\\\n', '(1<', '\uFDFA'].map((piece) => piece.repeat(3000)),
];
const VALUES = [
  ...NUMBERS,
  ...NUMBERS,
  null,
  true,
  '',
  'x',
  't',
  '1/0',
  '1e308 m',
  'constructor',
  [],
  [[]],
  {},
  { length: 2e9 },
];

const place = fc.noBias(fc.nat(2 ** 30));
/** Mostly one, since each makes it less likely that the file gets past its reader's first checks. */
const editsOf = (kinds: number) =>
  fc
    .constantFrom(1, 1, 2, 4)
    .chain((count) =>
      fc.array(fc.tuple(fc.noBias(fc.nat(kinds - 1)), place, place), { minLength: count, maxLength: count }),
    );
const pick = (items, at: number) => items[at % items.length];

function withByteEdit(bytes: Buffer, [kind, first, second]): Buffer {
  const at = first % (bytes.length + 1);
  const count = Buffer.from(Uint32Array.of(pick(NUMBERS, second)).buffer);
  const [put, dropped] = [
    [Buffer.of(second), 1],
    [count, 4],
    [Buffer.of(), 1 + (second % 30)],
    [Buffer.of(), bytes.length],
    [bytes.subarray(second % (bytes.length + 1)).subarray(0, 200), 0],
  ][kind];
  return Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + dropped)]);
}

function withNumberEdit(text: string, first: number, second: number): string {
  const pieces = text.split(/(\d[\d.]*)/);
  const at = ((2 * first) % (pieces.length - 1)) + 1;
  return at < pieces.length
    ? pieces.with(at, String(second % 2 ? pick(NUMBERS, second >> 1) : (second >> 1) % 9)).join('')
    : text;
}

function withWordEdit(text: string, [kind, first, second]): string {
  if (kind > 4) return withNumberEdit(text, first, second);
  const pieces = text.split(kind < 3 ? /([\s,;:=()[\]]+)/ : /(?<=\n)/);
  const put = [pick(WORDS, second), pick(WORDS, second), pick(pieces, second), '', pick(pieces, second)][
    kind
  ];
  const at = first % pieces.length;
  return pieces.with(kind < 3 ? at - (at % 2) : at, put).join('');
}

function slotsOf(data): [owner: object, key: string][] {
  if (typeof data !== 'object' || data === null || ArrayBuffer.isView(data)) return [];
  return Object.keys(data).flatMap((key) => [[data, key], ...slotsOf(data[key])]);
}

function withValueEdit(given, [kind, first, second]) {
  const data = structuredClone(given);
  const all = slotsOf(data);
  // Other numbers pass the schema, and so reach what lies behind it.
  const numbers = all.filter(([owner, key]) => typeof owner[key] === 'number');
  if (!all.length) return data;
  const [owner, key] = pick(kind < 3 && numbers.length ? numbers : all, first);
  const [otherOwner, otherKey] = pick(all, second);
  if (kind === 5 && Array.isArray(owner)) owner.splice(Number(key), 1);
  else if (kind === 5) delete owner[key];
  else
    owner[key] = structuredClone(
      kind < 3 ? pick(NUMBERS, second) : kind === 3 ? pick(VALUES, second) : otherOwner[otherKey],
    );
  return data;
}

const damaged = (samples, kinds: number, edit) =>
  fc.tuple(place, editsOf(kinds)).map(([at, edits]) => edits.reduce(edit, pick(samples, at)));

export const damagedBytes = (...samples) =>
  damaged(
    samples.map((own) => Buffer.from(own)),
    5,
    withByteEdit,
  );
export const damagedText = (...samples: string[]) => damaged(samples, 8, withWordEdit);
export const damagedData = (...samples: object[]) => damaged(samples, 6, withValueEdit);

/** By its words, which keeps the bytes between them, or by its bytes. */
export const damagedFile = (sample) =>
  fc.oneof(
    damagedBytes(sample),
    damagedText(Buffer.from(sample).toString('latin1')).map((text) => Buffer.from(text, 'latin1')),
  );
