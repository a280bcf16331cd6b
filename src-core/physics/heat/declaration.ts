/** What a project file may say about heat. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import type { Quantity } from '../../project/expressions/units';
import { object, outputKeys, scalar, selection, variants, varying } from '../../project/schema/parts';
import { acoustics } from '../acoustics/declaration';
import { eddyCurrents, loss } from '../eddy/declaration';
import { coil, induction } from '../induction/declaration';
import { flow } from '../potential-flow/declaration';
import { coefficient, firstGuess, type Readout, type Roles } from '../scalar/declaration';
import { balance, NORMAL_VARIABLES, velocity } from '../transport/declaration';
import { library } from './library';

const ofTemperature = (quantity: Quantity, description: string, more: string[] = []) =>
  varying(quantity, description).meta({ moreVariables: ['T', ...more] });

const material = {
  thermalConductivity: coefficient(ofTemperature('thermalConductivity', 'The same in every direction.'))
    .optional()
    .describe('In W/(m·K). A list is a tensor. It may vary in space, and one value with the temperature T.'),
  heatSource: varying('heatSource', 'It may vary in space.').meta({ placeholder: '0' }).optional(),
  density: acoustics.material.density,
  specificHeat: varying('specificHeat', 'With the density, it is needed in time and for a flow.').optional(),
  velocity,
  initialTemperature: varying('temperature', "At t = 0, in place of the model's.").optional(),
  conductivity: eddyCurrents.material.conductivity,
  permeability: eddyCurrents.material.permeability,
};

const ambient = varying('temperature', 'The temperature of the surroundings.');

const condition = variants([
  object({
    type: z.literal('temperature'),
    on: selection,
    value: varying('temperature', 'The temperature there.'),
  }).meta({
    title: 'Temperature',
    description: 'Holds a surface at a temperature.',
    initial: { value: 293.15 },
    headline: 'value',
    counterpart: { role: 'held', key: 'value' },
  }),
  object({
    type: z.literal('flux'),
    on: selection,
    value: ofTemperature(
      'heatFlux',
      'What the surface supplies to the solved side. It may be any law in T.',
      NORMAL_VARIABLES,
    ),
  }).meta({
    title: 'Heat flux',
    description: 'A surface that supplies heat. With 0 it insulates, as a surface with no condition does.',
    action: 'Give a heat flux',
    headline: 'value',
    addsUp: true,
    counterpart: { role: 'supplied', key: 'value' },
  }),
  object({
    type: z.literal('convection'),
    on: selection,
    coefficient: ofTemperature('heatTransfer', 'The heat transfer coefficient. It may vary with T.'),
    ambient,
  }).meta({
    title: 'Convection',
    description: 'A loss in proportion to the difference from the ambient.',
    initial: { coefficient: 10, ambient: 293.15 },
    action: 'Add convection',
    addsUp: true,
  }),
  object({
    type: z.literal('radiation'),
    on: selection,
    emissivity: ofTemperature('number', 'From 0 to 1. It may vary with T.'),
    ambient,
  }).meta({
    title: 'Radiation',
    description: 'A grey surface that sees only the ambient.',
    initial: { emissivity: 0.9, ambient: 293.15 },
    action: 'Add radiation',
    addsUp: true,
  }),
  coil,
]);

const physics = object({
  type: z.literal('heat'),
  background: object({
    thermalConductivity: scalar(
      'thermalConductivity',
      'With it and a temperature, the surroundings conduct without bound.',
    ).optional(),
    temperature: scalar('temperature', 'Far away.').optional(),
  }).optional(),
  firstGuess: firstGuess('temperature'),
  initial: varying('temperature', 'The temperature at t = 0.').optional(),
  flow,
  induction,
  conditions: z.array(condition).optional(),
});

const outputs = [
  object({ type: z.literal('heatFlow'), ...outputKeys, on: selection }).describe(
    'What leaves a body through its surface, or through faces of it.',
  ),
  balance,
  loss,
] as const;

const fields = {
  temperature: { label: 'Temperature', unit: 'K', inSpace: true, signed: false, singular: false },
  heatFlux: { label: 'Heat flux', unit: 'W/m²', inSpace: true, signed: false, singular: true },
  suppliedHeat: { label: 'Supplied heat', unit: 'W/m²', inSpace: false, signed: true, singular: true },
};

export const heat = {
  material,
  physics,
  outputs,
  fields,
  readouts: (): Record<string, Readout> => ({
    temperature: { of: 'value', factor: 1, power: 0 },
    heatFlux: { of: 'flux', factor: -1, power: -1 },
  }),
  roles: { value: 'temperature', vector: 'heatFlux', surface: 'suppliedHeat' } satisfies Roles<
    keyof typeof fields
  >,
  library,
  winding: eddyCurrents.winding,
  firstFields: { surface: 'temperature', space: 'temperature' },
  onlyIn: { initial: 'transient', initialTemperature: 'transient', firstGuess: 'static' },
  onlyWith: { conductivity: 'induction', permeability: 'induction' },
  hasRealMaterials: true,
  driving: ['value', 'ambient', 'heatSource', 'power'],
  firstOutput: { name: 'peak', type: 'maximum', field: 'temperature' },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConditionInput = z.infer<typeof condition>;
export type OutputInput = z.infer<(typeof outputs)[number]>;
