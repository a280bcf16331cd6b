/** JSON text, with refusals that name the line. */
import { InputError, messageOf } from '../errors';
import { formatCount } from '../format-number';
import { LIMITS } from '../limits';

export const TOO_DEEP = `nests deeper than the limit of ${LIMITS.jsonDepth}`;

/** What people write in JSON, and it does not allow. */
const SLIPS: [RegExp, string][] = [
  [/^\/[/*]|^#/, 'it cannot have comments'],
  [/^,\s*[\]}]/, 'a list or an object cannot end in a comma'],
  [/^['‘’“”„]/, 'text must stand in straight double quotes'],
];

function faultAt(text: string, offset: number, reason: string): InputError {
  const ending = text.includes('\n') ? '\n' : '\r';
  let line = 1;
  for (let at = text.indexOf(ending); at >= 0 && at < offset; at = text.indexOf(ending, at + 1)) line++;
  return new InputError(`line ${line}`, reason);
}

/** However its letters are written. A faulty one is left for JSON.parse to refuse. */
function keyOf(written: string): string {
  try {
    return (written.includes('\\') ? (JSON.parse(written) as string) : written.slice(1, -1)).normalize();
  } catch {
    return written;
  }
}

/** JSON.parse would take memory without bound, and keep the last of two equal keys, which would ignore a setting. */
function survey(text: string): InputError | undefined {
  const open: (Set<string> | undefined)[] = [];
  let [start, end, values] = [0, 0, 0];
  let repeated: InputError | undefined;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') {
      for (start = at++; at < text.length && text[at] !== '"'; at++) if (text[at] === '\\') at++;
      end = at + 1;
    } else if (character === '{' || character === '[') {
      if (open.push(undefined) > LIMITS.jsonDepth) throw faultAt(text, at, `it ${TOO_DEEP}`);
      values++;
    } else if (character === '}' || character === ']') open.pop();
    else if (character === ',') values++;
    else if (character === ':' && open.length && start < end && !repeated) {
      const [keys, key] = [(open[open.length - 1] ??= new Set()), text.slice(start, end)];
      if (keys.size === keys.add(keyOf(key)).size)
        repeated = faultAt(text, start, `the key ${key.slice(0, 80)} stands twice in one object`);
      if (keys.size > LIMITS.points)
        throw faultAt(text, at, `an object has more than the limit of ${formatCount(LIMITS.points)} keys`);
    }
    if (values > LIMITS.jsonValues)
      throw new InputError(
        '',
        `the file has more than the limit of ${formatCount(LIMITS.jsonValues)} values`,
      );
  }
  return repeated;
}

function firstSlip(text: string): { offset: number; cause: string } | undefined {
  for (let at = 0, isText = false; at < text.length; at++) {
    if (text[at] === '"') isText = !isText;
    else if (isText && text[at] === '\\' && !'"\\/bfnrtu'.includes(text[++at] ?? ''))
      return { offset: at, cause: 'a backslash must be written twice; a path may have / in its place' };
    else if (!isText && /[^\s\w:[\]{}.-]/.test(text[at])) {
      const slip = SLIPS.find(([pattern]) => pattern.test(text.slice(at, at + 1000)));
      if (slip) return { offset: at, cause: slip[1] };
    }
  }
  return undefined;
}

function syntaxFault(text: string, error: unknown): InputError {
  const message = messageOf(error).replace(/\s+/g, ' ');
  const offset = /end of JSON/.test(message) ? text.length : Number(/position (\d+)/.exec(message)?.[1]);
  const invalid = (cause: string): string => `the file is not valid JSON: ${cause}`;
  const slip = firstSlip(text.slice(0, Number.isNaN(offset) ? undefined : offset + 2));
  if (slip) return faultAt(text, slip.offset, invalid(slip.cause));
  const cause =
    offset >= text.trimEnd().length
      ? 'it ends too early, as if truncated'
      : message.replace(/( in JSON)? at position.*| is not valid JSON$/, '');
  return Number.isNaN(offset) ? new InputError('', invalid(cause)) : faultAt(text, offset, invalid(cause));
}

export function parseJson(source: string): unknown {
  const text = source.replace(/^\uFEFF/, '');
  if (!text.trim()) throw new InputError('', 'the file is empty');
  const repeated = survey(text);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw syntaxFault(text, error);
  }
  if (repeated) throw repeated;
  return data;
}
