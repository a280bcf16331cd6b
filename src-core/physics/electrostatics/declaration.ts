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
  variants,
  vector,
} from '../../project/schema/parts';

const material = object({
  permittivity: z
    .union([formula, z.array(z.union([formula, z.array(formula)]))], {
      error: 'must be a number, an expression, a diagonal or a matrix',
    })
    .optional()
    .describe(
      'Relative; 1 if left out. A list is a diagonal tensor, and a list of rows a full one. It may vary with x, y, z and r.',
    ),
  chargeDensity: scalar('chargeDensity', 'Free charge. It may vary with x, y, z and r.').optional(),
}).meta({ id: 'material' });

const conductor = object({
  type: z.literal('conductor'),
  name: name.optional().describe('Names the net.'),
  on: selection,
  voltage: scalar('voltage', 'The potential that it is held at.').optional(),
  charge: scalar('charge', 'Its total charge, when it floats; C/m in the plane.').optional(),
}).describe('A perfect conductor. One condition is one net.');

const physics = object({
  type: z.literal('electrostatics'),
  background: object({
    permittivity: scalar('number', 'Relative; 1 if left out.').optional(),
    field: vector('electricField', 'The uniform applied field.').optional(),
  }).optional(),
  exterior: z.boolean().optional().describe('False solves inside the bodies only, with insulating walls.'),
  groundPlane: groundPlane.optional().describe('An infinite plane at 0 V.'),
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
    part: choice(['total', 'scattered']).optional().describe('"scattered" subtracts the applied field.'),
    side: name.optional().describe('On an interface: a body, or "background".'),
  }).describe('A field at points.'),
]);

export const electrostatics = { material, physics: variants([physics]), output };

export type MaterialInput = z.infer<typeof material>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConductorInput = z.infer<typeof conductor>;
export type OutputInput = z.infer<typeof output>;
