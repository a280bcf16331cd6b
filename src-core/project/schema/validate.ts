import type { z } from 'zod';
import { FORMAT_VERSION } from '../constants';
import { InputError } from '../errors';
import { LIMITS } from '../limits';
import { TOO_DEEP } from './json';

export { parseJson } from './json';

/** Beyond this many values, a list of all faults could fill the memory. */
const MANY_VALUES = 20_000;

/** As refusals name it. */
export function placeOf(path: readonly PropertyKey[]): string {
  return path
    .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
    .join('')
    .replace(/^\./, '');
}

/** A misspelt key also shows as a missing one, so it is reported first. Of a union, the branch that fits is followed. */
function refusal(issues: readonly z.core.$ZodIssue[], above: readonly PropertyKey[] = []): InputError {
  const sameObject = (other: z.core.$ZodIssue): boolean =>
    other.path.every((key, k) => key === issues[0].path[k]);
  const misspelt = issues.find(
    (other) =>
      other.code === 'unrecognized_keys' &&
      other.path.length >= issues[0].path.length - 1 &&
      sameObject(other),
  );
  const issue = misspelt ?? issues[0];
  const path = [...above, ...issue.path];
  if (issue.code === 'invalid_union') {
    const fitting = issue.errors.find(
      ([first]) => first.path.length > 0 || !['invalid_type', 'invalid_union'].includes(first.code),
    );
    if (fitting) return refusal(fitting, path);
  }
  return new InputError(placeOf(path), issue.message);
}

const TYPE_NAMES: Record<string, string> = {
  string: 'text',
  array: 'a list',
  object: 'an object',
  record: 'an object',
  boolean: 'true or false',
};

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing';
  const items = 'origin' in issue && issue.origin === 'string' ? 'characters' : 'entries';
  if (issue.code === 'invalid_type') return `must be ${TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`}`;
  if (issue.code === 'too_small')
    return issue.minimum === 1 ? 'must not be empty' : `needs at least ${issue.minimum} ${items}`;
  if (issue.code === 'too_big') return `has more than the limit of ${issue.maximum} ${items}`;
  return undefined;
}

/** Gives the number of values in it. */
function checkNesting(value: unknown, path: PropertyKey[]): number {
  if (typeof value !== 'object' || value === null) return 1;
  if (path.length >= LIMITS.jsonDepth) throw new InputError(placeOf(path.slice(0, 4)), TOO_DEEP);
  let count = 1;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    // Validation would drop this key in silence.
    if (key === '__proto__') throw new InputError(placeOf(path), '"__proto__" cannot be a key');
    path.push(key);
    count += checkNesting(Reflect.get(value, key), path);
    path.pop();
  }
  return count;
}

export function validate<Project>(schema: z.ZodType<Project>, data: unknown): Project {
  const { format, version } = (data ?? {}) as { format?: unknown; version?: unknown };
  if (format !== 'outfield')
    throw new InputError('format', 'this is not an Outfield project: "format" must be "outfield"');
  if (typeof version === 'number' && version > FORMAT_VERSION) {
    throw new InputError(
      'version',
      `the project has format version ${version}, which is newer than the ${FORMAT_VERSION} that this Outfield reads. Update Outfield.`,
    );
  }
  if (version !== FORMAT_VERSION) throw new InputError('version', `must be ${FORMAT_VERSION}`);
  return parseWith(schema, data);
}

/** Refuses with one message, which names the place. */
export function parseWith<Data>(schema: z.ZodType<Data>, data: unknown): Data {
  const context = { error: plainMessage, abortEarly: checkNesting(data, []) > MANY_VALUES };
  const result = schema.safeParse(data, context);
  if (!result.success) throw refusal(result.error.issues);
  return result.data;
}
