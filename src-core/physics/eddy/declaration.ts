/** What a project file may say about eddy currents. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import type { Space } from '../../project/model';
import { object, outputKeys, selection, variants } from '../../project/schema/parts';
import { electromagnetics } from '../electromagnetics/declaration';
import { coil as steadyCoil, magnetostatics, torque } from '../magnetostatics/declaration';
import { force, type Roles } from '../scalar/declaration';
import { signal, type WaveReadout } from '../waves/declaration';
import { library } from './library';

const material = {
  conductivity: electromagnetics.material.conductivity,
  permeability: magnetostatics.material.permeability,
  bh: magnetostatics.material.bh,
};

export const coil = object({
  ...steadyCoil.omit({ current: true }).shape,
  solid: z
    .boolean()
    .optional()
    .describe(
      'One massive turn, over whose section the current spreads itself; else fine strands that share it evenly.',
    ),
  current: signal(
    'current',
    "In each turn: right-handed about the shape's axis, along +z in the plane, or along +φ. A peak, or a formula in t.",
  ),
}).meta({
  ...steadyCoil.meta(),
  description: 'A winding of fine strands, or a solid conductor with a given total current.',
});

const physics = object({
  type: z.literal('eddyCurrents'),
  background: object({
    fluxDensity: z
      .array(signal('fluxDensity', 'A component.'))
      .min(2)
      .max(3)
      .meta({
        title: 'Applied field',
        description: 'Uniform. A peak, or a formula in t.',
        unit: 'T',
        perAxis: true,
      })
      .optional(),
  }).optional(),
  conditions: z.array(variants([coil])).optional(),
}).meta({ title: 'Eddy currents' });

export const loss = object({
  type: z.literal('loss'),
  ...outputKeys,
  on: selection.optional().meta({ ...selection.meta(), placeholder: 'All conductors' }),
}).describe('Joule heat in whole bodies; at a frequency, its mean.');

const outputs = [
  loss,
  force,
  torque,
  object({ type: z.literal('impedance'), ...outputKeys }).describe(
    "Each coil's voltage over its current, while all are driven.",
  ),
  object({ type: z.literal('resistance'), ...outputKeys }).describe(
    'The real part of the impedance, which a lone conductor in the plane has too.',
  ),
  object({ type: z.literal('voltage'), ...outputKeys }).describe('Across each coil, over all its turns.'),
] as const;

const fields = {
  fluxDensity: magnetostatics.fields.fluxDensity,
  magneticField: electromagnetics.fields.magneticField,
  currentDensity: { label: 'Current density J', unit: 'A/m²', inSpace: true, signed: false, singular: true },
};

export const eddyCurrents = {
  material,
  physics,
  outputs,
  fields,
  readouts: (): Record<string, WaveReadout> => ({
    fluxDensity: { of: 'gradient' },
    magneticField: { of: 'gradient' },
    currentDensity: { of: 'gradient' },
  }),
  roles: { value: 'fluxDensity', vector: 'fluxDensity', showsInside: true } as Roles<keyof typeof fields>,
  library,
  firstFields: { surface: 'currentDensity', space: 'fluxDensity' },
  firstLines: (space: Space) => ({ contours: 0, ...(space === '3d' && { slices: [] }) }),
  firstWave: { show: 'amplitude' },
  inPlaceOf: magnetostatics.inPlaceOf,
  winding: { ...magnetostatics.winding, meshedIf: 'solid' },
  colours: { currentDensity: 'viridis' },
  fillsBodies: true,
  current: 'currentDensity',
  isIsotropic: true,
  onlyIn: { bh: 'transient', impedance: 'frequency', resistance: 'frequency' },
  firstOutput: { name: 'loss', type: 'loss' },
  firstStudy: { type: 'frequency', frequencies: ['50 Hz'] },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type SignalInput = z.infer<ReturnType<typeof signal>>;
export type OutputInput = z.infer<(typeof outputs)[number]>;
