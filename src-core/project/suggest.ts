import { listed, quoted } from './errors';

/** Insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(
        rows[i - 1][j] + 1,
        row[j - 1] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
      );
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}

/** A sentence, with a space before it, that offers the closest of `known` or else lists them. */
export function suggestion(typed: string, known: readonly string[]): string {
  const word = typed.slice(0, 80).toLowerCase();
  let [best, least] = ['', Math.max(1, Math.floor(word.length / 3)) + 1];
  for (const candidate of known) {
    const distance = editDistance(word, candidate.slice(0, 80).toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  if (best) return ` Did you mean ${quoted(best)}?`;
  return known.length ? ` The choices are ${listed(known)}.` : '';
}
