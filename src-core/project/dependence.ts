/** Which keys of a project a result depends on, and so which edits make it stale. */

const PRESENTATION = ['$schema', 'title', 'description', 'sketches', 'figure', 'comparison', 'sweep'];
/** These change how well a field is known and what is read from it, but not the field. */
const STUDY = ['outputs', 'accuracy', 'mesh', 'meshSizes', 'meshPatches', 'method'];

function without(project: object, keys: readonly string[]): object {
  return Object.fromEntries(Object.entries(project).filter(([key]) => !keys.includes(key)));
}

export const solvedPart = (project: object): object => without(project, PRESENTATION);
export const fieldPart = (project: object): object => without(project, [...PRESENTATION, ...STUDY]);

/** Of plain data, in which a key that holds nothing is absent. */
export function sameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (Array.isArray(a) !== Array.isArray(b)) return false;
  const [first, second] = [a, b] as Record<string, unknown>[];
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].every((key) =>
    sameData(first[key], second[key]),
  );
}

/** In every text but that of embedded files. */
export function wordsOf(data: unknown): string[] {
  if (typeof data === 'string') return data.match(/[A-Za-z_]\w*/g) ?? [];
  if (typeof data !== 'object' || data === null) return [];
  return Object.entries(data).flatMap(([key, child]) => (key === 'data' ? [] : wordsOf(child)));
}
