/** The units of a waveform's columns, as headers and instruments write them. */
import { quoted } from '../project/errors';
import { QUANTITIES, UNITS } from '../project/expressions/units';
import type { TextRow } from './number-table';
import { faultInRow } from './table-layout';

export interface Unit {
  /** As it was written. */
  text: string;
  /** The SI unit, of which it is `factor` times as much. */
  base: string;
  factor: number;
}

export const isTime = (unit?: Unit): boolean => unit?.base === 's';

const PREFIX_WORDS = { pico: 'p', nano: 'n', micro: 'u', mikro: 'u', milli: 'm', kilo: 'k', mega: 'M' };
const PREFIX = `(?:(${Object.keys(PREFIX_WORDS).join('|')})[- ]?|([pnuμmk]))?`;

const spelt = (pattern: string, base: string, factor = 1) => ({
  pattern: new RegExp(`^${PREFIX}(?:${pattern})$`, 'iu'),
  base,
  factor,
});

const SPELLINGS = [
  spelt('s|secs?|seconds?|sek|sekunden?', 's'),
  spelt('mins?|minutes?|minuten', 's', 60),
  spelt('(?<!.)h|hrs?|hours?', 's', 3600),
  spelt('A|amps?|amp[eè]res?', 'A'),
  spelt('V|volts?', 'V'),
  spelt('T|teslas?', 'T'),
  spelt('G|gauss', 'T', 1e-4),
  // A prefix would be raised to a power with the metre.
  ...Object.values(QUANTITIES)
    .filter(({ unit }) => /^([A-Z]|m\/)/.test(unit))
    .map(({ unit }) => spelt(unit.normalize('NFKC').replace(/[()]/g, '\\$&'), unit)),
];

/** Case counts only in the prefix M, which is milli in a time, and else mega. */
export function unitNamed(text: string): Unit | undefined {
  for (const { pattern, base, factor } of text.length < 30 ? SPELLINGS : []) {
    const [match, word, letter = ''] = pattern.exec(text) ?? [];
    if (!match) continue;
    const prefix = word
      ? PREFIX_WORDS[word.toLowerCase() as keyof typeof PREFIX_WORDS]
      : letter === 'M' && base !== 's'
        ? letter
        : letter.toLowerCase();
    return { text, base, factor: factor * UNITS.get(`${prefix}A`)!.factor };
  }
  return undefined;
}

/** A current or a voltage of a circuit simulator: I(L1), V(n001), V(out). */
const SPICE = /^-?(I[a-z]?\([a-z]+\d+\)|V\(\w+\))$/i;
const SCALE = /[x×*·]\s*1[0e]|\b1e[-+]?\d|10\^/i;

function inWords(heading: string, isUnitRow: boolean): Unit | undefined {
  const words = heading.split(/[\s_,:.-]+/);
  const humps = words.flatMap((word) => word.split(/(?<=\p{Ll}{3})(?=\p{Lu})/u).slice(1));
  // A lone letter may as well be a name, as in "T" and "Channel A".
  const isMeant = (word: string, k: number): boolean =>
    word.length > 1 ||
    (/[AGTVhs]/.test(word) &&
      (k ? !/^(ch(annel)?|coil|phase|time)$/i.test(words[k - 1]) || /[hs]/.test(word) : isUnitRow));
  return [...words.filter(isMeant), ...humps].map(unitNamed).findLast(Boolean);
}

/** "(kA)", "in kA", "I / kA", "I_kA", or a cell of a row of units. What stands in a unit's place must be one. */
export function unitOfHeading(heading: string, row: TextRow, isUnitRow: boolean): Unit | undefined {
  const bracketed = [...heading.matchAll(/[([{]([^([{]*?)[)\]}]/g)].map(([, own]) =>
    own.trim().replace(/^in /, ''),
  );
  const trailing = /(?:\sin\s|\/)\s*(.+)$/i.exec(heading)?.[1];
  const marked = bracketed.length ? bracketed : trailing ? [trailing] : [];
  const whole = heading.length > 1 ? unitNamed(heading) : undefined;
  const unit =
    whole ?? (marked.length ? marked.map(unitNamed).findLast(Boolean) : inWords(heading, isUnitRow));
  if (SCALE.test(heading))
    throw faultInRow(row, `${quoted(heading)} has a scale factor; name a unit such as ms or kA in its place`);
  if (!unit && SPICE.test(heading)) return unitNamed(/^-?I/i.test(heading) ? 'A' : 'V');
  const unknown = marked.at(-1) ?? (isUnitRow && /^\p{L}+$/u.test(heading) ? heading : undefined);
  if (!unit && unknown && !/^(-|1|value|ampl)$/i.test(unknown))
    throw faultInRow(
      row,
      `${quoted(unknown)} is not a known unit; use ones such as s, ms, µs, A, kA, T and mT`,
    );
  if (unit && unit.factor >= 1e6 && /^M\p{Lu}$/u.test(unit.text) && !/\p{Ll}/u.test(row.cells.join()))
    throw faultInRow(
      row,
      `in a header in capitals, ${quoted(unit.text)} may be milli or mega; spell the prefix out`,
    );
  return unit;
}

/**
 * The unit that the text round a table gives to its times, or to its values: "time in ms", "Vertical Units,V". One
 * that goes with a number, as in "Sample interval (ns),4", tells nothing of the columns.
 */
export function unitInNotes(notes: readonly TextRow[], ofTime: boolean): Unit | undefined {
  const mentions = notes.flatMap((row) => {
    const words = row.cells.join(' ').match(/[([]|[^\s,;:=()[\]"]+/g) ?? [];
    const list = words.findIndex((own) => /units?$/i.test(own));
    return words.flatMap((word, k) => {
      const unit = unitNamed(word.replace(/\.$/, ''));
      const isNearNumber =
        /^[-+]?[.\d]+(e[-+]?\d+)?$/i.test(words[k - 1] ?? '') || /^[-+]?\.?\d/.test(words[k + 1] ?? '');
      if (!unit || isTime(unit) !== ofTime || isNearNumber || /^[ac]$/.test(word)) return [];
      const isList = list >= 0 && list < k;
      const isStated = isList || /^(in|[([])$/i.test(words[k - 1] ?? '');
      return isStated || /^[nuμmk][sATGV]$/.test(word) ? { row, unit, isStated } : [];
    });
  });
  const first = mentions.find(({ isStated }) => isStated)?.unit;
  const unclear = mentions.find(({ unit }) => unit.factor !== first?.factor || unit.base !== first.base);
  if (unclear)
    throw faultInRow(
      unclear.row,
      `it is not clear whether the ${ofTime ? 'times' : 'values'} are in ${unclear.unit.text}; name the units in a header, such as "t (ms), I (kA)"`,
    );
  return first;
}
