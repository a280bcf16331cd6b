/**
 * The pieces that schemas are built from. Forms and docs come from their metadata: `title`, `description`, `unit`
 * (`planarUnit` where the plane's differs), the `variables` and `moreVariables` that a formula may use, the `physics` that it belongs to, what text `names`, and the
 * `initial` keys of a new object (`first`, for the first of its list). Of the keys in `oneOfKeys`, an object has exactly one.
 * What has `onlyIn` exists in that space alone. A list that a form may lengthen has the name of one `entry`. An initial vector may be "up", the last axis, or "nextAxis", the one whose number the object has in its list.
 */
import { z } from 'zod';
import { quoted } from '../errors';
import { QUANTITIES, type Quantity } from '../expressions/units';
import { suggestion } from '../suggest';

export function object<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return undefined;
      return `unknown key ${quoted(issue.keys[0])}.${suggestion(issue.keys[0], Object.keys(shape))}`;
    },
  });
}

function notAChoice(input: unknown, choices: readonly string[]): string {
  if (typeof input !== 'string')
    return `${input === undefined ? 'is missing' : 'must be text'}.${suggestion('', choices)}`;
  return `${quoted(input)} is not available here in this version.${suggestion(input, choices)}`;
}

export function choice<const Values extends readonly [string, ...string[]]>(values: Values) {
  return z.enum(values, { error: (issue) => notAChoice(issue.input, values) });
}

type Variant = z.ZodObject<{ type: z.ZodLiteral<string> } & z.ZodRawShape, z.core.$strict>;

/** Objects that their `type` tells apart. */
export function variants<const Options extends readonly [Variant, ...Variant[]]>(options: Options) {
  const types = options.map((option) => option.shape.type.value);
  return z.discriminatedUnion('type', options, {
    error: (issue) =>
      issue.code === 'invalid_union'
        ? notAChoice((issue.input as { type?: unknown }).type, types)
        : undefined,
  });
}

export const formula = z.union([z.number(), z.string()], {
  error: (issue) =>
    issue.input === undefined ? undefined : 'must be a finite number, or an expression in quotes',
});

export function scalar(quantity: Quantity, description: string) {
  return formula.meta({ description, unit: QUANTITIES[quantity].unit });
}

export function vector(quantity: Quantity, description: string) {
  return z.array(formula).min(1).max(3).meta({ description, unit: QUANTITIES[quantity].unit, perAxis: true });
}

/** A formula that may use the coordinates. */
export function varying(quantity: Quantity, description: string) {
  return formula.meta({ description, unit: QUANTITIES[quantity].unit, variables: 'space' });
}

/** An accent counts the same whether it is typed as one character or two. */
export const name = z.string().normalize().min(1).max(200);

export const selection = z
  .union([name, z.array(name).min(1, 'is an empty selection')], {
    error: (issue) =>
      issue.input === undefined ? undefined : 'must be the name of a body or a face, or a list of names',
  })
  .meta({ description: 'A body, "body.face", or a list of these.', names: 'selection' });

/** The keys that every output has. */
export const outputKeys = {
  name,
  accuracy: scalar('number', "Wanted relative error, in place of the project's.").optional(),
  perEntry: z
    .boolean()
    .optional()
    .describe('Measure the error of each entry against that entry, not the largest.'),
};

export const groundPlane = object({
  point: vector('length', 'A point of the plane.'),
  normal: vector('number', 'Points into the half-space that is kept.'),
});

export const symmetryPlane = object({
  ...groundPlane.shape,
  parity: choice(['even', 'odd']).describe('Of the potential: the same at mirrored points, or opposite.'),
}).meta({ initial: { normal: 'nextAxis' } });
