/** What a project file may say about a beam. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { name, object, outputKeys, scalar, selection, variants, varying } from '../../project/schema/parts';
import { elasticity, reaction } from '../elasticity/declaration';
import type { Readout, Roles } from '../scalar/declaration';

const section = variants([
  object({
    type: z.literal('rectangle'),
    width: varying('length', 'Across the loads.'),
    height: varying('length', 'Along the loads.'),
  }).meta({ initial: { width: '20 mm', height: '40 mm' } }),
  object({
    type: z.literal('circle'),
    radius: varying('length', 'Radius.'),
    innerRadius: varying('length', 'Radius of the bore.').optional(),
  }).meta({ initial: { radius: '10 mm' } }),
]);

const material = {
  youngsModulus: elasticity.material.youngsModulus,
  section: section
    .optional()
    .describe('It gives the second moment and the fibre distance. It may vary along x.'),
  secondMoment: varying('secondMoment', 'I, in place of a section.')
    .meta({ title: 'Second moment of area' })
    .optional(),
  fibreDistance: varying('length', 'From the neutral axis to the farthest fibre, for the stress.').optional(),
  bendingStiffness: varying('bendingStiffness', "EI, in place of Young's modulus and a section.").optional(),
  foundation: varying('foundation', 'What an elastic bed pushes back, per length and per deflection.')
    .meta({ placeholder: '0' })
    .optional(),
  axialForce: varying('force', 'Tension, or if it is negative, compression.')
    .meta({ placeholder: '0' })
    .optional(),
};

const where = {
  on: selection,
  at: scalar('length', 'An x within the body, in place of its ends.').meta({ title: 'At x' }).optional(),
};
const support = { name: name.optional().describe('Names the support, for its reaction.'), ...where };
const deflection = scalar('displacement', 'A settlement, upwards.').meta({ placeholder: '0' }).optional();
const slope = scalar('number', 'In radians, counterclockwise.').meta({ placeholder: '0' }).optional();

const condition = variants([
  object({ type: z.literal('clamped'), ...support, deflection, slope }).meta({
    title: 'Clamped',
    description: 'Holds the deflection and the slope.',
    action: 'Clamp',
  }),
  object({ type: z.literal('pinned'), ...support, deflection }).meta({
    title: 'Pinned',
    description: 'Holds the deflection, and lets the beam turn.',
    action: 'Pin',
  }),
  object({ type: z.literal('sliding'), ...support, slope }).meta({
    title: 'Sliding',
    description: 'Holds the slope, and lets the beam rise and sink.',
    action: 'Let slide',
  }),
  object({ type: z.literal('free'), on: selection }).meta({
    title: 'Free',
    description: 'Holds nothing, as an end with no condition does.',
    action: 'Leave free',
  }),
  object({
    type: z.literal('spring'),
    ...support,
    stiffness: scalar('lineLoad', 'Against deflection.').optional(),
    rotationalStiffness: scalar('moment', 'Against turning, per radian.').optional(),
  }).meta({
    title: 'Spring',
    description: 'An elastic support.',
    initial: { stiffness: 1e6 },
    action: 'Add a spring',
    addsUp: true,
  }),
  object({
    type: z.literal('load'),
    on: selection,
    value: varying('lineLoad', 'Upwards. It may vary along x.'),
  }).meta({
    title: 'Distributed load',
    description: 'A force per length on whole bodies.',
    wholeBodies: true,
    initial: { value: -1000 },
    action: 'Add a distributed load',
    headline: 'value',
    addsUp: true,
  }),
  object({ type: z.literal('force'), ...where, value: scalar('force', 'Upwards.') }).meta({
    title: 'Force',
    description: 'A force at a point.',
    initial: { value: -1000 },
    action: 'Add a force',
    headline: 'value',
    addsUp: true,
  }),
  object({ type: z.literal('moment'), ...where, value: scalar('moment', 'Counterclockwise.') }).meta({
    title: 'Moment',
    description: 'A couple at a point.',
    initial: { value: 100 },
    action: 'Add a moment',
    headline: 'value',
    addsUp: true,
  }),
]);

const physics = object({ type: z.literal('beam'), conditions: z.array(condition).optional() });

const outputs = [
  reaction,
  object({ type: z.literal('reactionMoment'), ...outputKeys, on: selection }).describe(
    'The couples with which supports hold the slope, counterclockwise.',
  ),
] as const;

const alongBeam = (label: string, unit: string) =>
  ({ label, unit, inSpace: true, signed: true, singular: false, only: 'line' }) as const;

const fields = {
  deflection: alongBeam('Deflection', 'm'),
  slope: alongBeam('Slope', 'rad'),
  moment: alongBeam('Bending moment', 'N·m'),
  shear: alongBeam('Shear force', 'N'),
  bendingStress: alongBeam('Bending stress', 'Pa'),
};

export const beam = {
  material,
  physics,
  outputs,
  fields,
  roles: { value: 'deflection', vector: 'moment' } as Roles<keyof typeof fields>,
  readouts: (): Record<string, Readout> =>
    Object.fromEntries(Object.keys(fields).map((field) => [field, { of: 'value', factor: 1, power: 0 }])),
  library: elasticity.library,
  firstFields: { surface: 'deflection', space: 'deflection' },
  firstOutput: { name: 'peak', type: 'maximum', field: 'deflection' },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConditionInput = z.infer<typeof condition>;
