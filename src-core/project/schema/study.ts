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
    description: 'Phasors at each of a list or a range of frequencies.',
    oneOfKeys: ['frequencies', 'range'],
  }),
  object({
    type: z.literal('transient'),
    end: scalar('time', 'It starts from rest at 0.'),
    times: z
      .array(scalar('time', 'An instant.'))
      .min(1)
      .max(LIMITS.times)
      .meta({ entry: 'Time', description: 'The instants that are reported, rising.' })
      .optional(),
    count: scalar(
      'number',
      'How many evenly spaced instants are reported, in place of "times"; 50 if left out.',
    )
      .meta({ placeholder: '50' })
      .optional(),
    step: scalar('time', 'A fixed step. If left out, the steps follow the accuracy.')
      .meta({ placeholder: 'Automatic' })
      .optional(),
  }).meta({ title: 'Transient', description: 'Fields in time, from rest.', initial: { end: '1 ms' } }),
]);

export type StudyInput = z.infer<typeof study>;
