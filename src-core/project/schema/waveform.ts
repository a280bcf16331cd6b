import { z } from 'zod';
import { QUANTITIES, type Quantity } from '../expressions/units';
import { LIMITS } from '../limits';
import { formula, object } from './parts';

/** The ways to give what varies in time. */
export function waveforms(quantity: Quantity) {
  const { unit } = QUANTITIES[quantity];
  return [
    formula.meta({ title: 'A number or a formula', unit, variables: 'time' }),
    object({
      table: z
        .array(z.tuple([z.number(), z.number()]))
        .min(1)
        .max(LIMITS.waveformRows)
        .meta({ columns: ['t (s)', `Value (${unit})`] }),
    }).meta({
      title: 'A table',
      isWaveform: true,
      description: 'Straight between its rows, and level beyond them.',
    }),
    object({ csv: z.string().min(1).meta({ title: 'File' }) }).meta({
      title: 'A linked CSV file',
      description: 'Times and values in two columns. The path is relative to the project file.',
    }),
  ] as const;
}

export type WaveformInput = z.infer<ReturnType<typeof waveforms>[number]>;
