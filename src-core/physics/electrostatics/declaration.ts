/** What a project file may say about electrostatics. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { LIMITS } from '../../project/limits';
import {
  choice,
  formula,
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
import { library } from './library';

const material = object({
  permittivity: z
    .union(
      [
        varying('number', 'The same in every direction.'),
        z
          .array(z.union([formula, z.array(formula).meta({ title: 'A row', perAxis: true })]))
          .meta({ title: 'One for each axis', perAxis: true, unit: '', variables: 'space' }),
      ],
      { error: 'must be a number, an expression, a diagonal or a matrix' },
    )
    .meta({ title: 'Relative permittivity', placeholder: '1' })
    .optional()
    .describe(
      'Relative; 1 if left out. A list is a diagonal tensor, and a list of rows a full one. It may vary with x, y, z and r.',
    ),
  chargeDensity: varying('chargeDensity', 'Free charge. It may vary with x, y, z and r.')
    .meta({ placeholder: '0' })
    .optional(),
}).meta({ id: 'material' });

const conductor = object({
  type: z.literal('conductor'),
  name: name.optional().describe('Names the net.'),
  on: selection,
  voltage: scalar('voltage', 'The potential that it is held at.').optional(),
  charge: scalar('charge', 'Its total charge, when it floats; C/m in the plane.')
    .meta({ planarUnit: 'C/m' })
    .optional(),
}).meta({
  description: 'A perfect conductor. One condition is one net.',
  oneOfKeys: ['voltage', 'charge'],
  initial: { voltage: 0 },
  first: { voltage: 1 },
});

const physics = object({
  type: z.literal('electrostatics'),
  background: object({
    permittivity: scalar('number', 'Relative; 1 if left out.')
      .meta({ title: 'Relative permittivity', placeholder: '1' })
      .optional(),
    field: vector('electricField', 'The uniform applied field.').meta({ title: 'Applied field' }).optional(),
  }).optional(),
  exterior: z.boolean().optional().meta({
    title: 'Unbounded exterior',
    description: 'Without it only the bodies are solved, with insulating walls.',
    default: true,
  }),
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

const field = choice(['potential', 'electricField']);

const output = variants([
  object({ type: z.literal('capacitanceMatrix'), ...outputKeys }).describe(
    'Maxwell form, conductors in order.',
  ),
  object({ type: z.literal('charge'), ...outputKeys, on: selection }).describe('Free charge.'),
  object({ type: z.literal('force'), ...outputKeys, on: selection }).describe('Total force on whole bodies.'),
  object({ type: z.literal('energy'), ...outputKeys }).describe('Energy stored in the field.'),
  object({ type: z.literal('maximum'), ...outputKeys, field, on: selection.optional() }).describe(
    'Largest potential or field strength.',
  ),
  object({
    type: z.literal('probe'),
    ...outputKeys,
    field,
    points: z.array(vector('length', 'A point.')).min(1).max(LIMITS.probePoints),
    part: choice(['total', 'scattered'])
      .optional()
      .meta({ description: '"scattered" subtracts the applied field.', placeholder: 'Total, by default' }),
    side: name.optional().meta({ description: 'On an interface: a body, or "background".', names: 'side' }),
  }).describe('A field at points.'),
]);

/** What the viewer can draw, by the name that a picture's field has. */
const fields = {
  potential: { label: 'Potential', unit: 'V', inSpace: true, signed: false, singular: false },
  electricField: { label: 'Field strength', unit: 'V/m', inSpace: true, signed: false, singular: true },
  surfaceCharge: { label: 'Surface charge', unit: 'C/m²', inSpace: false, signed: true, singular: true },
};

export const electrostatics = {
  material,
  physics: variants([physics]),
  output,
  fields,
  library,
  /** The field that arrows and field lines follow. */
  vectorField: 'electricField',
  firstFields: { surface: 'surfaceCharge', space: 'potential' },
  firstOutput: { name: 'C', type: 'capacitanceMatrix' },
} as const;

export type MaterialInput = z.infer<typeof material>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConductorInput = z.infer<typeof conductor>;
export type OutputInput = z.infer<typeof output>;
