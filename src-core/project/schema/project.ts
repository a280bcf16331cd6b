import { z } from 'zod';
import { FORMAT_VERSION, LENGTH_UNITS } from '../constants';
import { LIMITS } from '../limits';
import { SPACES } from '../model';
import { figureSchema } from './figure';
import { bodyMethod, comparison, method } from './method';
import { choice, formula, name, object, scalar, selection, vector } from './parts';
import { shape, transform } from './shapes';
import { study } from './study';
import { sweep } from './sweep';

const localSize = object({
  on: selection.optional(),
  at: vector('length', 'A point, in place of "on".').optional(),
  radius: scalar('length', 'How far around the point; the size if left out.').optional(),
  size: scalar('length', 'Longest edge there.'),
});

const meshPatch = object({
  shape,
  levels: scalar('number', 'How many times its cells are quartered; 2 if left out.')
    .meta({ placeholder: '2' })
    .optional(),
});

const sketch = object({
  name,
  plane: transform.optional().describe('Places the xy plane in space.'),
  on: name.optional().describe('The body on whose face it lies.'),
  shapes: z.array(shape).max(LIMITS.shapes),
});

/** The schema of a project file, from the schemas that a physics declares. */
export function projectSchema<
  Material extends z.ZodType,
  Physics extends z.ZodType,
  Output extends z.ZodType,
>(declaration: { material: Material; physics: Physics; output: Output; fields: object }) {
  const body = object({
    name,
    shape,
    material: z
      .union([name, declaration.material], {
        error: 'must be an object, the name of a material, or "background"',
      })
      .optional()
      .describe('Properties, a name from `materials`, or "background". A body without one is an obstacle.'),
    transform: transform.optional(),
    meshSize: scalar('length', 'Longest edge of the starting mesh on this body.').optional(),
    method: bodyMethod.optional(),
    patches: z
      .array(object({ name, shape }))
      .optional()
      .describe(
        'Named parts of the surface: what a sheet covers, or what lies inside a solid. They move with the body.',
      ),
  });
  return object({
    $schema: z.string().optional(),
    format: z.literal('outfield'),
    version: z.literal(FORMAT_VERSION),
    title: z.string().optional(),
    description: z.string().optional(),
    space: choice(SPACES).describe(
      'Planar results are per metre of depth. Axisymmetric points are [r, z], those of a line [x], and those of a tree [branch, distance].',
    ),
    radial: choice(['cylindrical', 'spherical']).optional().meta({
      title: 'Radial profile',
      description: 'On a line: x is the radius of a cylinder, with results per metre, or of a ball.',
      placeholder: 'None: a plane wall',
      onlyIn: 'line',
    }),
    lengthUnit: choice(LENGTH_UNITS).optional().describe('Of shapes, points and mesh sizes; m if left out.'),
    parameters: z.record(z.string(), formula).optional(),
    materials: z.record(name, declaration.material).optional(),
    bodies: z
      .array(body)
      .max(LIMITS.bodies)
      .describe('A later body replaces earlier ones where they overlap.'),
    artificialBoundary: object({ shape }).optional().describe('The background within it is meshed.'),
    physics: declaration.physics,
    study: study.optional(),
    accuracy: scalar('number', 'Wanted relative error of every output.').optional(),
    mesh: object({ size: scalar('length', 'Longest edge.').optional() })
      .optional()
      .describe('The starting mesh; without `accuracy`, the only one.'),
    meshSizes: z
      .array(localSize)
      .max(LIMITS.localSizes)
      .optional()
      .describe('Finer parts of the starting mesh.'),
    meshPatches: z
      .array(meshPatch)
      .max(LIMITS.meshPatches)
      .optional()
      .describe('In the plane: parts of the mesh that are refined without touching the rest.'),
    method: method.optional(),
    comparison: comparison.optional(),
    sweep: sweep.optional(),
    outputs: z.array(declaration.output).optional(),
    sketches: z
      .array(sketch)
      .optional()
      .describe('Curves in the sketcher that are no body yet. They are not solved.'),
    figure: figureSchema(Object.keys(declaration.fields) as [string, ...string[]]).optional(),
  });
}

/** A project file of any physics. */
export type ProjectOf<Material, Physics = unknown, Output = unknown> = z.infer<
  ReturnType<typeof projectSchema<z.ZodType<Material>, z.ZodType<Physics>, z.ZodType<Output>>>
>;
