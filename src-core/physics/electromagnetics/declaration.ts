/** What a project file may say about electromagnetic waves. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { QUANTITIES, type Quantity } from '../../project/expressions/units';
import {
  formula,
  groundPlane,
  name,
  object,
  outputKeys,
  scalar,
  selection,
  variants,
  varying,
  vector,
} from '../../project/schema/parts';
import { electrostatics } from '../electrostatics/declaration';
import { magnetostatics } from '../magnetostatics/declaration';
import type { Roles } from '../scalar/declaration';
import { directions, phasor, phasorParts, signal, waveOutputs, type WaveReadout } from '../waves/declaration';
import { library } from './library';

/** A static property, which for waves may be complex too. */
function orComplex(property: typeof electrostatics.material.permittivity) {
  const real = property.unwrap();
  const complex = phasorParts(varying('number', 'A loss has a negative imaginary part.'));
  return z
    .union([...real.options, complex.meta({ ...complex.meta(), physics: ['electromagnetics'] })], {
      error: 'must be a number, an expression, a diagonal or a matrix',
    })
    .meta({ ...real.meta() })
    .optional()
    .describe(property.description!);
}

const material = {
  permittivity: orComplex(electrostatics.material.permittivity),
  permeability: orComplex(magnetostatics.material.permeability),
  lossTangent: varying('number', 'tan δ: the permittivity is multiplied by 1 − j tan δ.')
    .meta({ placeholder: '0' })
    .optional(),
  conductivity: varying('conductivity', 'Electrical. It may vary in space.')
    .meta({ placeholder: '0' })
    .optional(),
};

const condition = variants([
  object({ type: z.literal('perfectConductor'), on: selection }).meta({
    title: 'Perfect conductor',
    description: 'Metal without loss: a body, a face or a sheet.',
    action: 'Make a conductor',
  }),
  object({
    type: z.literal('impedance'),
    on: selection,
    value: phasor(varying('impedance', 'The tangential electric field over the surface current.')),
  }).meta({
    title: 'Impedance',
    description: 'A surface impedance, or a resistive sheet.',
    initial: { value: 377 },
    action: 'Give an impedance',
    headline: 'value',
  }),
  object({
    type: z.literal('powerLaw'),
    on: selection,
    exponent: scalar(
      'number',
      'α, over 0 and at most 1: the tangential E goes as the tangential H to this power.',
    ),
    referenceField: scalar(
      'electricField',
      'The tangential electric field at which it has the impedance below.',
    ),
    impedance: scalar('impedance', "At the reference field; the background's if left out.")
      .meta({ placeholder: 'Matched' })
      .optional(),
  }).meta({
    title: 'Power law',
    description: 'A coating whose impedance falls as the field grows. Only in a transient study.',
    initial: { exponent: 0.5, referenceField: 1 },
    action: 'Give a nonlinear coating',
    headline: 'exponent',
    notIn: 'planar',
  }),
  object({
    type: z.literal('voltageGap'),
    name: name.optional().describe('Names the port.'),
    on: selection,
    direction: vector('number', 'Across the gap, the way that it drives the current.'),
    voltage: signal('voltage', 'Its peak, 1 if left out, or a formula in t.').optional(),
  }).meta({
    title: 'Voltage gap',
    description: 'A feed: a short band of conductor across which a voltage is impressed.',
    initial: { direction: 'up' },
    action: 'Make a feed',
    notIn: 'planar',
  }),
]);

const inSpace = (description: string) =>
  z.array(formula).length(3).meta({ description, unit: '', perAxis: true, dimension: 3 });

/** Three formulas in the coordinates, and in the variables that `more` names. */
const vectorField = (quantity: Quantity, description: string, more: object = {}) =>
  z
    .array(formula)
    .length(3)
    .meta({ description, unit: QUANTITIES[quantity].unit, perAxis: true, variables: 'space', ...more });

const physics = object({
  type: z.literal('electromagnetics'),
  background: object({
    permittivity: scalar('number', 'Relative; 1 if left out.')
      .meta({ title: 'Relative permittivity', placeholder: '1' })
      .optional(),
    permeability: scalar('number', 'Relative; 1 if left out.')
      .meta({ title: 'Relative permeability', placeholder: '1' })
      .optional(),
    planeWave: object({
      direction: vector('number', 'In which it travels.'),
      polarization: inSpace('The direction of its electric field: x, y and z, in the plane too.'),
      amplitude: signal(
        'electricField',
        'At the origin: its peak, 1 if left out, or a formula in t.',
      ).optional(),
    })
      .meta({ initial: { direction: 'up', polarization: [1, 0, 0] } })
      .optional(),
    dipoles: z
      .array(
        object({
          at: vector('length', 'Where it is.'),
          direction: vector('number', 'Of its current.'),
          moment: signal('currentMoment', 'Its current times its length: a peak, or a formula in t.'),
        }).meta({ initial: { direction: 'up', moment: 1e-3 } }),
      )
      .max(1000)
      .optional()
      .meta({ description: 'Short electric dipoles. Only in 3D.', only: '3d' }),
  }).optional(),
  groundPlane: groundPlane
    .optional()
    .meta({ description: 'An infinite, perfectly conducting plane.', initial: { normal: 'up' } }),
  conditions: z.array(condition).optional(),
  initial: object({
    electricField: vectorField('electricField', 'Zero if left out.').optional(),
    magneticField: vectorField('magneticField', 'Zero if left out.').optional(),
  })
    .optional()
    .meta({
      title: 'Initial fields',
      description: 'At t = 0, in the meshed region. They must fall to zero towards its surface. Only in 3D.',
      only: '3d',
    }),
  currentDensity: vectorField('currentDensity', 'Impressed in the meshed region; it may use t. Only in 3D.', {
    moreVariables: ['t'],
    only: '3d',
  }).optional(),
});

const port = name.optional().describe('The name of a voltage gap, if there are several.');

const ownOutputs = [
  object({
    type: z.literal('radarCrossSection'),
    ...outputKeys,
    directions: directions.describe('Back towards the source if left out.'),
  }).describe('The area that would scatter as much in all directions; in the plane, the width.'),
  object({ type: z.literal('inputImpedance'), ...outputKeys, port }).meta({
    description: "A gap's voltage over its current, while all sources act.",
    notIn: 'planar',
  }),
  object({
    type: z.literal('s11'),
    ...outputKeys,
    port,
    referenceImpedance: scalar('impedance', 'Of the line; 50 if left out.')
      .meta({ placeholder: '50' })
      .optional(),
  }).meta({
    title: 'S11',
    notIn: 'planar',
    description: 'The reflection at a gap. It is also written as a Touchstone file.',
  }),
] as const;

const fields = {
  electricField: electrostatics.fields.electricField,
  magneticField: { label: 'Magnetic field', unit: 'A/m', inSpace: true, signed: false, singular: true },
  fieldLevel: { label: 'Field level', unit: 'dBV/m', inSpace: true, signed: false, singular: true },
  surfaceCurrent: { label: 'Surface current', unit: 'A/m', inSpace: false, signed: false, singular: true },
};

export const electromagnetics = {
  material,
  physics,
  outputs: [...waveOutputs, ...ownOutputs],
  fields,
  readouts: (): Record<string, WaveReadout> => ({
    electricField: { of: 'gradient' },
    magneticField: { of: 'gradient' },
    // 1 V/m is a root mean square.
    fieldLevel: { of: 'value', level: { field: 'electricField', reference: Math.SQRT2 } },
  }),
  roles: { value: 'electricField', vector: 'electricField', surface: 'surfaceCurrent' } satisfies Roles<
    keyof typeof fields
  >,
  library,
  firstFields: { surface: 'surfaceCurrent', space: 'electricField' },
  firstLines: () => ({ contours: 0 }),
  firstOutput: { name: 'far', type: 'farField' },
  firstStudy: { type: 'frequency', frequencies: ['1 GHz'] },
  onlyIn: {
    initial: 'transient',
    currentDensity: 'transient',
    powerLaw: 'transient',
    energy: 'transient',
    radiatedEnergy: 'transient',
    lossTangent: 'frequency',
    fieldLevel: 'frequency',
    farField: 'frequency',
    radarCrossSection: 'frequency',
    scatteringCrossSection: 'frequency',
    absorptionCrossSection: 'frequency',
    radiatedPower: 'frequency',
    inputImpedance: 'frequency',
    s11: 'frequency',
  },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConditionInput = z.infer<typeof condition>;
export type OutputInput = z.infer<(typeof ownOutputs)[number]>;
