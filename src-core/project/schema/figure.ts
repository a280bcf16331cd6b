import { z } from 'zod';
import { choice, name, object } from './parts';

export const COLOUR_MAPS = ['viridis', 'inferno', 'plasma', 'cividis', 'blue-red'] as const;

const point = z.tuple([z.number(), z.number(), z.number()]);
const count = (most: number) => z.number().int().min(0).max(most);
const plane = { axis: choice(['x', 'y', 'z']), at: z.number() };

/** What the window shows and `outfield render` draws. It has no effect on a solve, so its numbers are plain. */
export function figureSchema(fields: [string, ...string[]]) {
  const field = choice(fields);
  const colouring = object({
    field: choice(['none', ...fields]).optional(),
    colours: choice(COLOUR_MAPS).optional(),
    log: z.boolean().optional(),
    min: z.number().optional(),
    max: z.number().optional(),
  });
  return object({
    surface: colouring.optional().describe('The colours on the bodies.'),
    space: colouring.optional().describe('The colours on slices and isosurfaces.'),
    species: name.optional().describe('Of transport: the one that is drawn; the first if left out.'),
    wave: object({
      frequency: z
        .number()
        .positive()
        .optional()
        .describe('In Hz. The nearest whose field was stored is drawn.'),
      time: z
        .number()
        .min(0)
        .optional()
        .describe('Of a transient study, in s. The nearest whose field was stored is drawn.'),
      part: choice(['total', 'scattered']).optional(),
      show: choice(['instant', 'amplitude']).optional(),
      phase: z.number().optional().describe('ωt of the instant, in degrees.'),
      component: choice(['x', 'y', 'z', 'length'])
        .optional()
        .describe(
          "Of a vector. If left out, its length; but of a pulse's electric field, that along its source. Round an axis, x is r and y is z.",
        ),
      lobe: choice(['linear', 'decibels']).optional().describe('Draws the far field around the model.'),
      polarPlane: choice(['xy', 'xz', 'yz']).optional(),
      polarScale: choice(['linear', 'decibels']).optional(),
    })
      .optional()
      .describe('How the fields of a frequency or a transient study are drawn.'),
    slices: z.array(object(plane)).max(6).optional(),
    contours: count(100).optional(),
    contourField: field
      .optional()
      .describe('What the contours are of, in place of the field that is coloured.'),
    isosurfaces: count(12).optional(),
    fieldLines: count(400).optional(),
    arrows: z.boolean().optional(),
    elements: z.boolean().optional().describe('Draws the mesh that was solved on.'),
    height: z.boolean().optional().describe('Draws a planar field as a landscape.'),
    deformed: z
      .boolean()
      .optional()
      .describe('Draws a solid in its deformed shape. If left out, a bounded one is drawn so.'),
    magnification: z
      .number()
      .positive()
      .optional()
      .describe('Of the displacement in the deformed shape. If left out, one at which it can be seen.'),
    peaks: z.boolean().optional().describe('Marks where each static maximum lies, unless this is false.'),
    revolved: count(360)
      .optional()
      .describe('Draws an axisymmetric model as a solid, turned by this many degrees.'),
    pass: count(1000)
      .optional()
      .describe('Draws the mesh of this pass with its error indicator, in place of the field.'),
    hidden: z.array(name).optional(),
    hiddenFields: z.array(name).optional().describe('Of a line: the fields that are not plotted.'),
    clip: object({ ...plane, flip: z.boolean().optional() }).optional(),
    probes: z.array(point).max(100).optional(),
    plots: z
      .array(
        object({ name, along: choice(['line', 'surface']), field, points: z.array(point).min(2).max(100) }),
      )
      .max(20)
      .optional(),
    camera: object({
      target: point,
      direction: point.describe('From the target to the eye.'),
      height: z.number().positive().describe('How much the view spans at the target.'),
      orthographic: z.boolean().optional(),
    }).optional(),
  }).describe('The view. It has no effect on a solve.');
}

export type Figure = z.infer<ReturnType<typeof figureSchema>>;
