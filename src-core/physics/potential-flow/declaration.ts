/** What a project file may say about a potential flow. Imports no solver, so that the window can load it. */
import { z } from 'zod';
import { object, selection, variants, varying, vector } from '../../project/schema/parts';

/** As a material's velocity, it marks the bodies that the flow fills. */
export const POTENTIAL = 'potential';

const condition = variants([
  object({
    type: z.literal('inlet'),
    on: selection,
    speed: varying('speed', 'Into the fluid, at right angles to the surface.'),
  }).meta({
    title: 'Inlet',
    description: 'A surface through which the fluid enters.',
    initial: { speed: 1 },
    headline: 'speed',
  }),
  object({ type: z.literal('outlet'), on: selection }).meta({
    title: 'Outlet',
    description:
      'A surface through which the fluid leaves, at right angles. All outlets are at one potential.',
  }),
]);

export const flow = object({
  stream: vector(
    'speed',
    'The velocity far away, of a stream that passes through the fluid and the background, and round all else.',
  ).optional(),
  conditions: z.array(condition).meta({ entry: 'Opening' }).optional(),
})
  .meta({
    title: 'Potential flow',
    description: `Is solved in the bodies whose velocity is "${POTENTIAL}". Their other surfaces are walls.`,
  })
  .optional();

export type FlowInput = NonNullable<z.infer<typeof flow>>;
