/** Sums of formulas in which like terms cancel, so that the ends of layers stay short however often they move. */
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import { asTerm, tidy } from './formulas';

interface Term {
  sign: number;
  text: string;
}

/** A sign adds where it follows an operand, unless it is that of an exponent, as in 1e-3. */
const endsOperand = (text: string): boolean => /[^-+*/^%\s]\s*$/.test(text) && !/(^|\W)[\d.]+e$/i.test(text);

function termsOf(formula: Formula, sign: number): Term[] {
  const terms = [{ sign, text: '' }];
  let depth = 0;
  for (const letter of asTerm(String(formula))) {
    const last = terms.at(-1)!;
    const own = depth ? 0 : letter === '+' ? 1 : letter === '-' ? -1 : 0;
    depth += Number(letter === '(') - Number(letter === ')');
    if (own && !last.text.trim()) last.sign *= own;
    else if (own && endsOperand(last.text)) terms.push({ sign: sign * own, text: '' });
    else last.text += letter;
  }
  return terms.map((term) => ({ ...term, text: term.text.trim() }));
}

/** The sum of `added`, less that of `taken`. */
export function sumOf(added: readonly Formula[], taken: readonly Formula[] = []): Formula {
  const kept: Term[] = [];
  let [constant, size] = [0, 0];
  for (const term of [
    ...added.flatMap((own) => termsOf(own, 1)),
    ...taken.flatMap((own) => termsOf(own, -1)),
  ]) {
    const [number, opposite] = [
      Number(term.text),
      kept.findIndex(({ sign, text }) => text === term.text && sign !== term.sign),
    ];
    if (Number.isFinite(number)) [constant, size] = [constant + term.sign * number, Math.max(size, number)];
    else if (opposite >= 0) kept.splice(opposite, 1);
    else kept.push(term);
  }
  constant = tidy(constant, size);
  if (!kept.length) return constant;
  if (constant) kept.push({ sign: Math.sign(constant), text: String(Math.abs(constant)) });
  return kept
    .map(({ sign, text }, k) => (k ? (sign < 0 ? ' - ' : ' + ') : sign < 0 ? '-' : '') + text)
    .join('');
}
