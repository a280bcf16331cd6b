/** What a project file may say about acoustics. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import type { Quantity } from '../../project/expressions/units';
import {
  groundPlane,
  object,
  scalar,
  selection,
  variants,
  varying,
  vector,
} from '../../project/schema/parts';
import type { Roles } from '../scalar/declaration';
import { NORMAL_VARIABLES } from '../transport/declaration';
import { phasor, signal, waveOutputs, type WaveReadout } from '../waves/declaration';
import { library } from './library';

/** At 20 °C. */
export const AIR = { density: 1.21, soundSpeed: 343 };

const material = {
  density: phasor(
    varying('density', 'It may vary in space. A loss has a negative imaginary part.'),
  ).optional(),
  soundSpeed: phasor(
    varying('speed', 'It may vary in space. A loss has a positive imaginary part.'),
  ).optional(),
  lossFactor: varying('number', 'η: the bulk modulus is multiplied by 1 + jη.')
    .meta({ placeholder: '0' })
    .optional(),
};

const onSurface = (quantity: Quantity, description: string) =>
  phasor(varying(quantity, description).meta({ moreVariables: NORMAL_VARIABLES }));

const drive = (quantity: Quantity, description: string) =>
  signal(quantity, description, { variables: 'space', moreVariables: NORMAL_VARIABLES });

const condition = variants([
  object({ type: z.literal('hard'), on: selection }).meta({
    title: 'Hard',
    description: "A surface that does not move, as an obstacle's face with no condition is.",
    action: 'Make it hard',
  }),
  object({ type: z.literal('soft'), on: selection }).meta({
    title: 'Soft',
    description: 'A surface with no sound pressure.',
    action: 'Make it soft',
  }),
  object({
    type: z.literal('impedance'),
    on: selection,
    value: onSurface('acousticImpedance', 'Pressure over the velocity into the surface.'),
  }).meta({
    title: 'Impedance',
    description: 'A locally reacting surface.',
    initial: { value: 415 },
    action: 'Give an impedance',
    headline: 'value',
    addsUp: true,
  }),
  object({
    type: z.literal('pressure'),
    on: selection,
    value: drive('pressure', 'Its peak amplitude, or a formula in t.'),
  }).meta({
    title: 'Pressure',
    description: 'Holds a surface at a sound pressure.',
    initial: { value: 1 },
    action: 'Give a pressure',
    headline: 'value',
  }),
  object({
    type: z.literal('velocity'),
    on: selection,
    value: drive('speed', 'Out of the body, or along the normal of a sheet. Its peak, or a formula in t.'),
  }).meta({
    title: 'Velocity',
    description: 'A vibrating surface, such as a driver.',
    initial: { value: 0.01 },
    action: 'Make it vibrate',
    headline: 'value',
    addsUp: true,
  }),
  object({ type: z.literal('open'), on: selection }).meta({
    title: 'Open end',
    description: 'A face of a box beyond which the duct goes on for ever, so that nothing comes back.',
    action: 'Make it open',
  }),
  object({ type: z.literal('periodic'), on: selection }).meta({
    title: 'Periodic',
    description: 'Opposite faces of a box: what leaves by one comes in by the other.',
    action: 'Make it periodic',
  }),
]);

const physics = object({
  type: z.literal('acoustics'),
  background: object({
    density: scalar('density', "Air's if left out.")
      .meta({ placeholder: `${AIR.density}` })
      .optional(),
    soundSpeed: scalar('speed', "Air's if left out.")
      .meta({ placeholder: `${AIR.soundSpeed}` })
      .optional(),
    planeWave: object({
      direction: vector('number', 'In which it travels.'),
      amplitude: signal('pressure', 'At the origin: its peak, 1 if left out, or a formula in t.').optional(),
    })
      .meta({ initial: { direction: 'up' } })
      .optional(),
    pointSources: z
      .array(
        object({
          at: vector('length', 'Where it is.'),
          volumeVelocity: signal(
            'volumeVelocity',
            'Its peak, or a formula in t; per metre of depth in the plane.',
            { planarUnit: 'm²/s' },
          ),
        }).meta({ initial: { volumeVelocity: 1e-4 } }),
      )
      .max(1000)
      .optional()
      .describe('Monopoles; in the plane, lines.'),
  }).optional(),
  exterior: z.boolean().optional().meta({
    title: 'Unbounded exterior',
    description: 'Without it only the bodies are solved, with hard walls.',
    default: true,
  }),
  groundPlane: groundPlane
    .optional()
    .meta({ description: 'An infinite rigid plane.', initial: { normal: 'up' } }),
  source: varying('soundSource', 'S of ∂²p/∂t² − c²Δp = S, in a duct or a tree.')
    .meta({ moreVariables: ['t'] })
    .optional(),
  initial: object({
    pressure: varying('pressure', 'At t = 0.').meta({ placeholder: '0' }).optional(),
    rate: varying('pressureRate', '∂p/∂t at t = 0.').meta({ placeholder: '0' }).optional(),
  })
    .optional()
    .meta({ title: 'Initial state', description: 'In a duct or a tree. Silence if left out.' }),
  conditions: z.array(condition).optional(),
});

const fields = {
  pressure: { label: 'Pressure', unit: 'Pa', inSpace: true, signed: true, singular: false },
  soundLevel: { label: 'Sound level', unit: 'dB', inSpace: true, signed: false, singular: false },
  particleVelocity: { label: 'Particle velocity', unit: 'm/s', inSpace: true, signed: false, singular: true },
};

export const acoustics = {
  material,
  physics,
  outputs: waveOutputs,
  fields,
  readouts: (): Record<string, WaveReadout> => ({
    pressure: { of: 'value' },
    // 20 µPa is a root mean square.
    soundLevel: { of: 'value', level: { field: 'pressure', reference: 20e-6 * Math.SQRT2 } },
    particleVelocity: { of: 'gradient' },
  }),
  roles: { value: 'pressure', vector: 'particleVelocity' } satisfies Roles<keyof typeof fields>,
  library,
  firstFields: { surface: 'pressure', space: 'pressure' },
  firstLines: () => ({ contours: 0 }),
  onlyIn: {
    open: 'transient',
    periodic: 'transient',
    source: 'transient',
    initial: 'transient',
    energy: 'transient',
    radiatedEnergy: 'transient',
    lossFactor: 'frequency',
    soundLevel: 'frequency',
    farField: 'frequency',
    scatteringCrossSection: 'frequency',
    absorptionCrossSection: 'frequency',
    radiatedPower: 'frequency',
  },
  firstOutput: { name: 'far', type: 'farField' },
  firstStudy: { type: 'frequency', frequencies: [1000] },
} as const;

export type MaterialInput = z.infer<z.ZodObject<typeof material>>;
export type PhysicsInput = z.infer<typeof physics>;
export type ConditionInput = z.infer<typeof condition>;
