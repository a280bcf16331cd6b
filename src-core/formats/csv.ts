import Papa from 'papaparse';

/** Text that a spreadsheet would run as a formula gets an apostrophe before it; numbers stay numbers. */
export function writeCsv(rows: readonly (readonly (string | number | null)[])[]): string {
  return `${Papa.unparse(
    rows.map((row) => [...row]),
    {
      escapeFormulae: /^\s*[=+\-@]|^[\t\r]/,
      // In many countries a spreadsheet also cuts at these.
      quotes: (cell: unknown) => typeof cell === 'string' && /[;\t]/.test(cell),
      newline: '\r\n',
    },
  )}\r\n`;
}
