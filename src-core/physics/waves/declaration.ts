/** What acoustics and electromagnetics declare alike. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { LIMITS } from '../../project/limits';
import { object, outputKeys, vector, type formula } from '../../project/schema/parts';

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
] as const;

export type PhasorInput = z.infer<ReturnType<typeof phasor>>;
export type WaveOutputInput = z.infer<(typeof waveOutputs)[number]>;
