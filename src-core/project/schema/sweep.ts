import { z } from 'zod';
import { LIMITS } from '../limits';
import { choice, formula, name, object } from './parts';

const sweptParameter = object({
  name: name.describe("One of the project's parameters."),
  values: z.array(formula).max(LIMITS.sweepPoints).optional().describe('A list, in place of a range.'),
  from: formula.optional().describe('The first value of a range.'),
  to: formula.optional().describe('Its last value, or the bound of its steps.'),
  count: formula.optional().describe('How many values the range has, with both ends.'),
  step: formula.optional().describe('From one value to the next, in place of "count".'),
  scale: choice(['linear', 'logarithmic']).optional().describe('Of a range; linear if left out.'),
});

export const sweep = object({
  parameters: z
    .array(sweptParameter)
    .min(1)
    .max(LIMITS.sweptParameters)
    .describe('Every combination of their values is solved. The last varies fastest.'),
});

export type SweptInput = z.infer<typeof sweptParameter>;
export type SweepInput = z.infer<typeof sweep>;
