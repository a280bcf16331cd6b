import { z } from 'zod';
import { object } from './parts';

export const sweep = object({});

export type SweepInput = z.infer<typeof sweep>;
