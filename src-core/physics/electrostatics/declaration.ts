/** What a project file may say about electrostatics. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import {
  groundPlane,
  name,
  object,
  outputKeys,
  scalar,
  selection,
  symmetryPlane,
  variants,
  varying,
  vector,
} from '../../project/schema/parts';
import { coefficient, energy, exterior, force, type Readout, type Roles } from '../scalar/declaration';
import { library } from './library';

const material = {
  permittivity: coefficient()
    .meta({ title: 'Relative permittivity', placeholder: '1' })
    .optional()
    .describe(
      'Relative; 1 if left out. A list is a diagonal tensor, and a list of rows a full one. It may vary in space.',
    ),
  chargeDensity: varying('chargeDensity', 'Free charge. It may vary in space.')
    .meta({ placeholder: '0' })
    .optional(),
};

const conductor = object({
  type: z.literal('conductor'),
  name: name.optional().describe('Names the net.'),
  on: selection,
  voltage: scalar('voltage', 'The potential that it is held at.').optional(),
  charge: scalar('charge', 'Its total charge, when it floats; C/m in the plane.')
    .meta({ planarUnit: 'C/m' })
    .optional(),
}).meta({
  title: 'Conductor',
  description: 'A perfect conductor. One condition is one net.',
  oneOfKeys: ['voltage', 'charge'],
  initial: { voltage: 0 },
  first: { voltage: 1 },
  action: 'Make a conductor',
  joinedAction: 'Make one conductor',
  counterpart: { role: 'held', key: 'voltage' },
});

const physics = object({
  type: z.literal('electrostatics'),
  background: object({
    permittivity: scalar('number', 'Relative; 1 if left out.')
      .meta({ title: 'Relative permittivity', placeholder: '1' })
      .optional(),
    field: vector('electricField', 'The uniform applied field.').meta({ title: 'Applied field' }).optional(),
    chargeDensity: varying('chargeDensity', 'Free charge in the background. It needs an artificial boundary.')
      .meta({ placeholder: '0' })
      .optional(),
  }).optional(),
  exterior,
  groundPlane: groundPlane
    .optional()
    .meta({ description: 'An infinite plane at 0 V.', initial: { normal: 'up' } }),
  symmetryPlanes: z
    .array(symmetryPlane)
    .max(3)
    .optional()
    .describe(
      'The model is the kept part and its mirror images. At right angles to each other and to the ground plane.',
    ),
  conditions: z.array(variants([conductor])).optional(),
});

const outputs = [
  object({ type: z.literal('capacitanceMatrix'), ...outputKeys }).describe(
    'Maxwell form, conductors in order.',
  ),
  object({ type: z.literal('charge'), ...outputKeys, on: selection }).describe('Free charge.'),
  force,
  energy,
] as const;

/** What the viewer can draw, by the name that a picture's field has. */
const fields = {
  potential: { label: 'Potential', unit: 'V', inSpace: true, signed: false, singular: false },
  electricField: { label: 'Field strength', unit: 'V/m', inSpace: true, signed: false, singular: true },
  surfaceCharge: { label: 'Surface charge', unit: 'C/m²', inSpace: false, signed: true, singular: true },
};

export const electrostatics = {
  material,
  physics,
  outputs,
  fields,
  library,
  roles: { value: 'potential', vector: 'electricField', surface: 'surfaceCharge' } satisfies Roles<
    keyof typeof fields
  >,
  readouts: (): Record<string, Readout> => ({
    potential: { of: 'value', factor: 1, power: 0 },
    electricField: { of: 'gradient', factor: -1, power: -1 },
  }),
  firstFields: { surface: 'surfaceCharge', space: 'potential' },
  firstOutput: { name: 'C', type: 'capacitanceMatrix' },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConductorInput = z.infer<typeof conductor>;
export type OutputInput = z.infer<(typeof outputs)[number]>;
