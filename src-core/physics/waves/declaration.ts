/** What acoustics and electromagnetics declare alike. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import type { Quantity } from '../../project/expressions/units';
import { LIMITS } from '../../project/limits';
import { object, outputKeys, scalar, vector, type formula } from '../../project/schema/parts';
import { waveforms } from '../../project/schema/waveform';
import { energy } from '../scalar/declaration';

/** A field that is a phasor. A level is the size of another field, in decibels over `reference`. */
export interface WaveReadout {
  of: 'value' | 'gradient';
  level?: { field: string; reference: number };
}

export const phasorParts = (part: typeof formula) =>
  object({ re: part.meta({ title: 'Real part' }), im: part.meta({ title: 'Imaginary part' }) }).meta({
    title: 'Complex',
    isComplex: true,
  });

/** A real number, or a complex one under exp(+jωt). */
export function phasor(part: typeof formula) {
  return z
    .union([part, phasorParts(part)], { error: 'must be a number, an expression, or { "re", "im" }' })
    .meta({ description: part.description });
}

/** A phasor in a frequency study, and a waveform in a transient one. `more` adds to what its formulas declare. */
export function signal(quantity: Quantity, description: string, more: object = {}) {
  const [plain, ...rows] = waveforms(quantity);
  const part = scalar(quantity, 'Of its peak.');
  return z
    .union(
      [
        plain.meta({ ...plain.meta(), ...more }),
        ...rows,
        phasorParts(part.meta({ ...part.meta(), ...more })),
      ],
      {
        error: 'must be a number, an expression, { "table" }, { "csv" } or { "re", "im" }',
      },
    )
    .meta({ description });
}

export const directions = z
  .array(vector('number', 'Towards the observer.'))
  .min(1)
  .max(LIMITS.probePoints)
  .meta({ entry: 'Direction' })
  .optional();

export const waveOutputs = [
  object({ type: z.literal('scatteringCrossSection'), ...outputKeys }).describe(
    "Scattered power over the plane wave's intensity.",
  ),
  object({ type: z.literal('absorptionCrossSection'), ...outputKeys }).describe(
    "Absorbed power over the plane wave's intensity.",
  ),
  object({
    type: z.literal('farField'),
    ...outputKeys,
    directions: directions.describe('Every 5° in the xz plane, or in that of the drawing, if left out.'),
  }).describe('The outgoing wave far away, times the distance; in the plane, times its root.'),
  object({ type: z.literal('radiatedPower'), ...outputKeys }).describe(
    'What the outgoing wave carries away.',
  ),
  energy,
  object({ type: z.literal('radiatedEnergy'), ...outputKeys }).describe(
    'What the outgoing wave has carried away from the surfaces, at each time.',
  ),
] as const;

export type SignalInput = z.infer<ReturnType<typeof signal>>;
export type PhasorInput = z.infer<ReturnType<typeof phasor>>;
export type WaveOutputInput = z.infer<(typeof waveOutputs)[number]>;
