import { z } from 'zod';
import { LIMITS } from '../limits';
import { choice, object, scalar, variants } from './parts';

export const study = variants([
  object({ type: z.literal('static') }).meta({ title: 'Static' }),
  object({
    type: z.literal('frequency'),
    frequencies: z
      .array(scalar('frequency', 'A frequency.'))
      .min(1)
      .max(LIMITS.frequencies)
      .meta({ entry: 'Frequency' })
      .optional(),
    range: object({
      from: scalar('frequency', 'The first.'),
      to: scalar('frequency', 'The last.'),
      count: scalar('number', 'How many frequencies, both ends included.'),
      spacing: choice(['linear', 'logarithmic']).optional().meta({ placeholder: 'Linear, by default' }),
    }).optional(),
  }).meta({
    title: 'Frequency',
    description: 'Waves at each of a list or a range of frequencies.',
    oneOfKeys: ['frequencies', 'range'],
  }),
]);

export type StudyInput = z.infer<typeof study>;
