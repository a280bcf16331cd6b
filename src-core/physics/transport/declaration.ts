/** What a project file may say about transport. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { LIMITS } from '../../project/limits';
import {
  choice,
  formula,
  name,
  object,
  outputKeys,
  scalar,
  selection,
  variants,
  varying,
} from '../../project/schema/parts';
import { flow, POTENTIAL } from '../potential-flow/declaration';
import { coefficient, exterior, firstGuess, species, type Readout, type Roles } from '../scalar/declaration';

/** Of the solution, for a diffusion that depends on it; and of the surface, for a condition. */
export const LAW_VARIABLES = ['u', 'gradient'];
export const NORMAL_VARIABLES = ['nx', 'ny', 'nz', 'nr'];

const components = (description: string) =>
  z.array(formula).min(1).max(3).meta({ description, unit: 'm/s', perAxis: true, variables: 'space' });

const NOT_A_VELOCITY = { error: `must be a list with one formula for each axis, or "${POTENTIAL}"` };

export const velocity = z
  .union(
    [
      components('Along the axes of the model. It may vary in space and time.').meta({ title: 'A formula' }),
      z.literal(POTENTIAL, NOT_A_VELOCITY).meta({ title: 'The potential flow' }),
    ],
    NOT_A_VELOCITY,
  )
  .optional()
  .describe(`Of the flow: a formula for each axis, or "${POTENTIAL}" for the flow that the physics states.`);

const initial = (description: string) => varying('number', description).optional();

const term = object({
  coefficient: varying('number', 'c in Dⁱ(c Dʲu).'),
  derivative: scalar('number', 'j: how often u is differentiated.'),
  outer: scalar('number', 'i: how often the product is.').meta({ placeholder: '0' }).optional(),
}).meta({ initial: { coefficient: 1, derivative: 4 } });

const derivative = (description: string) =>
  scalar('number', description).meta({ placeholder: '0', onlyIn: 'line' }).optional();

const material = {
  diffusion: coefficient(
    formula.meta({
      description: 'The same in every direction.',
      unit: '',
      variables: 'space',
      moreVariables: LAW_VARIABLES,
    }),
  )
    .meta({ placeholder: '1' })
    .optional()
    .describe(
      'A in ∂ₜu + div(−A∇u + bu) + cu = f; 1 if left out. A list is a tensor. It may vary in space, and one value with u and gradient, which is |∇u|.',
    ),
  velocity,
  reaction: varying('number', 'c, which only on a line may be negative.')
    .meta({ placeholder: '0' })
    .optional(),
  source: varying('number', 'f.').meta({ placeholder: '0' }).optional(),
  terms: z
    .array(term)
    .min(1)
    .max(50)
    .meta({
      entry: 'Term',
      description:
        'On a line: more terms on the left, up to any even order. The diffusion is then 0 if left out.',
      onlyIn: 'line',
    })
    .optional(),
  initial: initial("u at t = 0, in place of the model's."),
};

const onSurface = (description: string, ...more: string[]) =>
  formula.meta({ description, unit: '', variables: 'space', moreVariables: [...more, ...NORMAL_VARIABLES] });

const condition = variants([
  object({
    type: z.literal('value'),
    on: selection,
    value: onSurface('u there.'),
    derivative: derivative('Which derivative of u is held, in an equation of a higher order.'),
    species,
  }).meta({
    title: 'Value',
    description: 'Holds u at a value.',
    first: { value: 1 },
    headline: 'value',
    counterpart: { role: 'held', key: 'value' },
  }),
  object({
    type: z.literal('flux'),
    on: selection,
    value: onSurface('What the surface supplies to the solved side, per area. It may be any law in u.', 'u'),
    derivative: derivative('The derivative of u that it does work on, in an equation of a higher order.'),
    species,
  }).meta({
    title: 'Flux',
    description: 'A surface that supplies a flux. With 0 it insulates, as a surface with no condition does.',
    addsUp: true,
    counterpart: { role: 'supplied', key: 'value' },
  }),
  object({
    type: z.literal('jump'),
    on: selection,
    value: onSurface('u in the body, less u beyond it.').optional(),
    flux: onSurface('A∇u·n in the body, less that beyond it.').optional(),
    species,
  }).meta({
    title: 'Jump',
    description: 'An interface across which u or its flux jumps.',
    initial: { value: 0 },
  }),
  object({
    type: z.literal('source'),
    on: selection,
    value: varying('number', "Per volume. It adds to the material's source."),
    species,
  }).meta({
    title: 'Source',
    description: 'Whole bodies that release a species.',
    wholeBodies: true,
    initial: { value: 1 },
    headline: 'value',
    addsUp: true,
  }),
]);

const oneSpecies = object({
  name: name.describe('As the rates call it.'),
  diffusion: scalar('number', "Multiplies the materials' diffusion, and the background's.")
    .meta({ placeholder: '1' })
    .optional(),
  rate: varying('number', 'What reactions produce of it, less what they use up: a formula in all species.')
    .meta({ placeholder: '0' })
    .optional(),
  velocity: components("A drift of its own, which adds to the materials' velocity.").optional(),
  initial: initial("Its value at t = 0, in place of the materials' and the model's."),
});

const physics = object({
  type: z.literal('transport'),
  background: object({
    source: varying('number', 'f in the background, whose diffusion is 1. It needs an artificial boundary.')
      .meta({ placeholder: '0' })
      .optional(),
  }).optional(),
  exterior,
  farField: choice(['bounded', 'logarithmic']).optional().meta({
    description: 'In the plane: whether u has a limit far away, or goes as a multiple of ln(r / 1 m).',
    placeholder: 'Bounded, by default',
  }),
  firstGuess: firstGuess('number'),
  initial: initial('u at t = 0; 0 if left out.'),
  species: z
    .array(oneSpecies)
    .min(1)
    .max(LIMITS.species)
    .meta({ entry: 'Species', description: 'Several substances in place of u, which may react.' })
    .optional(),
  flow,
  conditions: z.array(condition).optional(),
});

export const balance = object({ type: z.literal('balance'), ...outputKeys, species }).describe(
  'What the bodies produce, what leaves through surfaces, and in time what they have gained.',
);

const outputs = [
  object({ type: z.literal('flux'), ...outputKeys, on: selection, species }).describe(
    'What leaves a body through its surface, or through faces of it, by diffusion and with the flow.',
  ),
  balance,
  object({ type: z.literal('logCoefficient'), ...outputKeys, species }).describe(
    'Of a logarithmic far field: u over ln(r / 1 m), far away.',
  ),
  object({ type: z.literal('valueAtInfinity'), ...outputKeys, species }).describe(
    'The limit of u far away; in 3D it is 0.',
  ),
  object({ type: z.literal('integral'), ...outputKeys, on: selection.optional(), species }).describe(
    'The total amount: of u over bodies; over all that have a material, if none is named.',
  ),
  object({
    type: z.literal('error'),
    name: outputKeys.name,
    exact: varying('number', 'The exact solution.'),
    norm: choice(['L2', 'H1'])
      .optional()
      .meta({ description: 'Of u, or of its gradient.', placeholder: 'L2, by default' }),
    on: selection.optional(),
    species,
  }).describe('The relative error against an exact solution, over the cells.'),
] as const;

const fields = {
  u: { label: 'Solution u', unit: '', inSpace: true, signed: false, singular: false },
  gradient: { label: 'Gradient', unit: '1/m', inSpace: true, signed: false, singular: true },
  surfaceFlux: { label: 'Supplied flux', unit: '', inSpace: false, signed: true, singular: true },
};

export const transport = {
  material,
  physics,
  outputs,
  fields,
  roles: { value: 'u', vector: 'gradient', surface: 'surfaceFlux' } satisfies Roles<keyof typeof fields>,
  readouts: (): Record<string, Readout> => ({
    u: { of: 'value', factor: 1, power: 0 },
    gradient: { of: 'gradient', factor: 1, power: -1 },
  }),
  library: [],
  firstFields: { surface: 'u', space: 'u' },
  onlyIn: { initial: 'transient', firstGuess: 'static' },
  driving: ['value', 'flux', 'source'],
  firstOutput: { name: 'peak', type: 'maximum', field: 'u' },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type OutputInput = z.infer<(typeof outputs)[number]>;
