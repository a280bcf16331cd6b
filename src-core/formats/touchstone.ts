/** Touchstone 1.1 for one port (IBIS Open Forum, 2002). */

export interface Reflection {
  /** In Hz. */
  frequency: number;
  re: number;
  im: number;
}

/** The format is ASCII, and a line break in a comment would start data. */
const commentOf = (text: string): string => `! ${text.replace(/[^\x20-\x7e]/gu, '?').slice(0, 200)}`;

/** With the frequencies ascending, and each once. */
export function writeTouchstone(
  reflections: readonly Reflection[],
  referenceImpedance: number,
  comments: readonly string[],
): string {
  const rows = reflections
    .toSorted((a, b) => a.frequency - b.frequency)
    .filter(({ frequency }, k, all) => frequency !== all[k - 1]?.frequency)
    .map(({ frequency, re, im }) => `${frequency} ${re} ${im}`);
  return `${[...comments.map(commentOf), `# HZ S RI R ${referenceImpedance}`, ...rows].join('\n')}\n`;
}
