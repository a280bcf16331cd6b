/** Formulas as they are typed into a field or on the command line. */
import type { Formula } from '../expressions/evaluator';

/** What a field's text means: a number if it is one. */
export function formulaOf(text: string): Formula {
  return /^\s*[-+]?[\d.]+(e[-+]?\d+)?\s*$/i.test(text) && Number.isFinite(Number(text)) ? Number(text) : text;
}

/** A separator within brackets belongs to its formula. */
export function splitOutsideBrackets(text: string, separator: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number(character === '(') - Number(character === ')');
    if (character === separator && depth <= 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim());
}
