/** What a project file may say about magnetostatics. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { VACUUM_PERMEABILITY } from '../../project/constants';
import { LIMITS } from '../../project/limits';
import type { Space } from '../../project/model';
import {
  choice,
  formula,
  name,
  object,
  outputKeys,
  scalar,
  selection,
  variants,
  vector,
} from '../../project/schema/parts';
import { coefficient, energy, force, type Readout, type Roles } from '../scalar/declaration';
import { library } from './library';

const material = {
  permeability: coefficient()
    .meta({ title: 'Relative permeability', placeholder: '1' })
    .optional()
    .describe(
      "Relative; 1 if left out. A magnet's is that of recoil. A list is a tensor, and it may vary in space.",
    ),
  bh: z
    .union(
      [
        formula.meta({ title: 'A formula in H', unit: 'T', variables: 'H' }),
        z
          .array(z.tuple([z.number(), z.number()]))
          .min(1)
          .max(LIMITS.points)
          .meta({ title: 'A table', columns: ['H (A/m)', 'B (T)'] }),
      ],
      { error: 'must be B as an expression in H, or a list of [H, B] rows' },
    )
    .meta({ title: 'B-H curve' })
    .optional()
    .describe(
      'B in T against H in A/m, in place of a permeability. Beyond its last row a table rises as in a vacuum.',
    ),
  remanence: vector(
    'fluxDensity',
    'B of a permanent magnet where H is zero. It turns with the body, and may vary in space.',
  )
    .meta({ variables: 'space' })
    .optional(),
};

export const coil = object({
  type: z.literal('coil'),
  name: name.optional().describe('Coils of one name are in series.'),
  on: selection,
  turns: scalar('number', 'Of each body; 1 if left out. A negative number winds it the other way.')
    .meta({ placeholder: '1' })
    .optional(),
  current: scalar(
    'current',
    "In each turn: right-handed about the shape's axis, along +z in the plane, or along +φ.",
  ),
}).meta({
  title: 'Coil',
  description: 'A winding whose current is spread evenly over its section.',
  initial: { current: 1 },
  action: 'Make a coil',
  joinedAction: 'Make one coil',
  headline: 'current',
  wholeBodies: true,
});

const physics = object({
  type: z.literal('magnetostatics'),
  background: object({
    fluxDensity: vector('fluxDensity', 'The uniform applied field.')
      .meta({ title: 'Applied field' })
      .optional(),
  }).optional(),
  conditions: z.array(variants([coil])).optional(),
});

export const torque = object({
  type: z.literal('torque'),
  ...outputKeys,
  on: selection,
  about: vector('length', 'The origin if left out.').optional(),
}).meta({ description: 'Total torque on whole bodies.', notIn: 'axisymmetric' });

const outputs = [
  force,
  torque,
  energy,
  object({ type: z.literal('coenergy'), ...outputKeys }).describe(
    'Its slope at constant currents is a force.',
  ),
  object({ type: z.literal('fluxLinkage'), ...outputKeys }).describe('Of each coil, over all its turns.'),
  object({
    type: z.literal('inductanceMatrix'),
    ...outputKeys,
    kind: choice(['apparent', 'incremental']).optional().meta({
      description: 'In saturating iron: with B/H as it is, or with the slope dB/dH.',
      placeholder: 'Apparent, by default',
    }),
  }).describe('Coils in order.'),
] as const;

const fields = {
  fluxDensity: { label: 'Flux density B', unit: 'T', inSpace: true, signed: false, singular: true },
  magneticField: { label: 'Magnetic field H', unit: 'A/m', inSpace: true, signed: false, singular: true },
  vectorPotential: {
    label: 'Vector potential',
    unit: 'Wb/m',
    inSpace: true,
    signed: false,
    singular: false,
    only: 'planar',
  },
} as const;

/** In the plane u is the vector potential, whose flux is μ₀H turned. Elsewhere μ₀H = −∇u, and the flux is −B. */
function readouts(space: Space): Record<string, Readout> {
  if (space !== 'planar')
    return {
      fluxDensity: { of: 'flux', factor: -1, power: 0 },
      magneticField: { of: 'gradient', factor: -1 / VACUUM_PERMEABILITY, power: 0 },
    };
  return {
    vectorPotential: { of: 'value', factor: 1, power: 1 },
    fluxDensity: { of: 'gradient', factor: 1, power: 0, isTurned: true },
    magneticField: { of: 'flux', factor: 1 / VACUUM_PERMEABILITY, power: 0, isTurned: true },
  };
}

export const magnetostatics = {
  material,
  physics,
  outputs,
  fields,
  readouts,
  library,
  roles: { value: 'fluxDensity', vector: 'fluxDensity', showsInside: true } as Roles<keyof typeof fields>,
  firstFields: { surface: 'fluxDensity', space: 'fluxDensity' },
  firstLines: (space: Space) =>
    space === 'planar'
      ? { contourField: 'vectorPotential', contours: 24 }
      : { contours: 0, fieldLines: space === '3d' ? 24 : 14 },
  arrowProperty: 'remanence',
  inPlaceOf: { bh: ['permeability', 'remanence'] },
  winding: { condition: 'coil', factors: ['current', 'turns'] },
  firstOutput: { name: 'W', type: 'energy' },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type OutputInput = z.infer<(typeof outputs)[number]>;
