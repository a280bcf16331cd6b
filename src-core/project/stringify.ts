const WIDTH = 110;

function oneLine(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(oneLine).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = entriesOf(value).map(([key, child]) => `${JSON.stringify(key)}: ${oneLine(child)}`);
  return members.length ? `{ ${members.join(', ')} }` : '{}';
}

function entriesOf(value: object): [string, unknown][] {
  return Object.entries(value).filter(([, child]) => child !== undefined);
}

function laidOut(value: unknown, indent: string, used: number): string {
  const short = oneLine(value);
  if (typeof value !== 'object' || value === null || (indent && used + short.length < WIDTH)) return short;
  const [inner, isList] = [`${indent}  `, Array.isArray(value)];
  const lines = entriesOf(value).map(([key, child]) => {
    const start = isList ? inner : `${inner}${JSON.stringify(key)}: `;
    return start + laidOut(child, inner, start.length);
  });
  return `${isList ? '[' : '{'}\n${lines.join(',\n')}\n${indent}${isList ? ']' : '}'}`;
}

/** JSON that reads and diffs well: whatever fits on a line stays on one. */
export function readableJson(value: object): string {
  return `${laidOut(value, '', 0)}\n`;
}
