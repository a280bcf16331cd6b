/** Formulas along a line, with the checks that they get wherever they are read. */
import { InputError } from '../../../project/errors';
import { formatShort } from '../../../project/format-number';
import type { SpatialTensor, SpatialValue } from '../../../project/model';

/** Refuses the first of these keys that is given. */
export function refuseKeys(input: object | undefined, place: string, keys: readonly string[]): void {
  const [key] =
    Object.entries(input ?? {}).find(([own, value]) => keys.includes(own) && value !== undefined) ?? [];
  if (key) throw new InputError(place ? `${place}.${key}` : key, 'is not available on a line');
}

export const single = (tensor: SpatialTensor): SpatialValue => ('place' in tensor ? tensor : tensor[0][0]);

/** A formula made of others, none of which depends on u. It has the place of the first. */
export function combined(
  parts: readonly SpatialValue[],
  join: (...values: number[]) => number,
): SpatialValue {
  const at = (x: number): number => join(...parts.map((part) => part.at(x, 0, 0)));
  const isConstant = parts.every(({ constant }) => constant !== undefined);
  return { place: parts[0].place, uses: new Set(), at, constant: isConstant ? at(0) : undefined };
}

/** Refuses it where it breaks a rule: at once if it is constant, and else where it is read. */
export function checked(value: SpatialValue, holds: (found: number) => boolean, rule: string): SpatialValue {
  const refuse = (found: number, where = ''): never => {
    throw new InputError(value.place, `${rule}, but is ${formatShort(found)}${where}`);
  };
  if (value.constant !== undefined) return holds(value.constant) ? value : refuse(value.constant);
  return {
    ...value,
    at(x, y, z, state) {
      const found = value.at(x, y, z, state);
      if (holds(found)) return found;
      const given = value.uses.size && state ? `, where the solution is ${formatShort(state[0])}` : '';
      return refuse(found, ` at x = ${formatShort(x, 6)}${given}`);
    },
  };
}

export const positive = (value: SpatialValue): SpatialValue =>
  checked(value, (found) => found > 0, 'must be positive');
