import { z } from 'zod';
import { LENGTH_UNITS, type LengthUnit } from '../constants';
import type { Formula } from '../expressions/evaluator';
import { LIMITS } from '../limits';
import type { BooleanOperation } from '../model';
import { choice, formula, name, object, scalar, variants, vector } from './parts';

const point = (description: string) => vector('length', description);
const length = (description: string) => scalar('length', description);
const axis = vector('number', 'Direction of the axis; left out in the plane.')
  .meta({ only: '3d' })
  .optional();
const degrees = scalar('angle', 'Counterclockwise, seen from the tip of the axis.').meta({ title: 'Angle' });

export const transform = object({
  scale: z
    .union([formula, z.array(formula).meta({ title: 'One for each axis', unit: '', perAxis: true })])
    .optional()
    .describe('One factor, or one for each axis. A negative one mirrors.'),
  rotate: object({ axis, degrees })
    .meta({ initial: { axis: [0, 0, 1], degrees: 0 } })
    .optional(),
  translate: point('Shift.').optional(),
}).describe('Scales, then rotates, then translates, about the origin.');

function kind<const Type extends string, Shape extends z.ZodRawShape>(
  type: Type,
  description: string,
  shape: Shape,
) {
  return object({
    type: z.literal(type),
    name: name
      .optional()
      .meta({ title: 'Face name', description: "Names this shape's faces within its body." }),
    ...shape,
    transform: transform.optional(),
  }).describe(description);
}

const center = point('Centre.');
const radius = length('Radius.');
const corners = { min: point('Lowest corner.'), max: point('Highest corner.') };
const segmentKeys = {
  name: name.optional().meta({ title: 'Face name', description: 'Names the face.' }),
  to: point('End point.'),
};

const sketchPath = object({
  start: point('First point. A path that ends here is closed.'),
  segments: z
    .array(
      variants([
        object({ type: z.literal('line'), ...segmentKeys }),
        object({
          type: z.literal('arc'),
          ...segmentKeys,
          through: point('A point on the way.'),
          center: point('With this, the arc is of the ellipse about this centre.').optional(),
        }),
        object({
          type: z.literal('bezier'),
          ...segmentKeys,
          controls: z.array(point('Control point.')).min(2).max(2),
        }),
        object({
          type: z.literal('spline'),
          ...segmentKeys,
          through: z.array(point('A point on the way.')).min(1).max(LIMITS.points),
        }),
      ]),
    )
    .min(1)
    .max(LIMITS.points),
});

const treeChild = object({
  lengthRatio: scalar('number', "Its length over its parent's; under 1."),
  areaRatio: scalar('number', "Its cross-section over its parent's."),
});

const simpleShapes = [
  kind('sphere', 'A ball.', { center, radius }),
  kind('ellipsoid', 'An ellipsoid along the axes.', { center, radii: point('Semi-axes.') }),
  kind('box', 'A box with faces xmin … zmax.', corners),
  kind('cylinder', 'A rod or a tube with faces base, top, side and inner.', {
    base: point('Centre of the base.'),
    axis: point('From the base to the top.'),
    radius,
    innerRadius: length('Radius of the bore.').optional(),
  }),
  kind('torus', 'A ring.', {
    center,
    axis: vector('number', 'Direction of the axis.'),
    majorRadius: length('Radius of the centre line.'),
    minorRadius: length('Radius of the cross-section.'),
  }),
  kind('racetrack', 'A coil round a rectangular window, about the z axis. Faces: base, top, side, inner.', {
    center,
    window: point("The window's length along x, and its width along y.").meta({ dimension: 2 }),
    cornerRadius: length("Of the window's corners; half its shorter side if left out.").optional(),
    thickness: length('Of the winding, from the window outwards.'),
    height: length('Along z.'),
  }),
  kind('path', 'A coil along a closed path with rounded corners. Its current follows the points.', {
    points: z.array(point('Corner of the centre line.')).min(3).max(200),
    bendRadius: length('Of the centre line at the corners.'),
    radius: length('Of a round section.').optional(),
    width: length('Of a rectangular section.').optional(),
    height: length('Of a rectangular section, along the normal.').optional(),
    normal: vector(
      'number',
      'Where the height points on the first side; across the first bend if left out.',
    ).optional(),
  }),
  kind('disc', 'A round sheet.', { center, normal: vector('number', 'Normal.'), radius }),
  kind('circle', 'A disc in the plane.', { center, radius }),
  kind('ellipse', 'An ellipse along the axes.', { center, radii: point('Semi-axes.') }),
  kind('rectangle', 'A rectangle with faces xmin … ymax.', corners),
  kind('polygon', 'A polygon with faces edge1, edge2 …', {
    points: z.array(point('Corner.')).min(3).max(LIMITS.points),
  }),
  kind('sketch', 'Closed paths that bound an area, or open paths that are a sheet.', {
    paths: z.array(sketchPath).min(1).max(LIMITS.points),
  }),
  kind('segment', 'A straight sheet in the plane.', { from: point('One end.'), to: point('The other end.') }),
  kind(
    'curve',
    'A curve by formula in t. It bounds an area if it ends where it starts, and is a sheet if not.',
    {
      x: length('A formula in t.').meta({ title: 'x(t)', variables: 't' }),
      y: length('A formula in t.').meta({ title: 'y(t)', variables: 't' }),
      from: scalar('number', 'First value of t.'),
      to: scalar('number', 'Last value of t.'),
    },
  ),
  kind('interval', 'A stretch of a line. Faces: left, right.', {
    min: length('The x of its left end.').meta({ title: 'From' }),
    max: length('The x of its right end.').meta({ title: 'To' }),
  }),
  kind('tree', 'A tube that branches for ever, each branch as its parent did. Faces: root, tips.', {
    length: length('Of the root tube.').meta({ title: 'Root length' }),
    radius: length('Of the root tube.').meta({ title: 'Root radius' }),
    children: z.array(treeChild).min(1).max(LIMITS.treeChildren).describe('Those that every branch has.'),
    depth: scalar('number', 'Generations that are meshed after the root. The rest are solved exactly.'),
  }),
  kind('import', 'A mesh from a file.', {
    file: z.string().min(1).describe('Path, relative to the project file.'),
    unit: choice<[LengthUnit, ...LengthUnit[]]>(LENGTH_UNITS)
      .optional()
      .describe("The file's length unit; the project's if left out."),
    group: z.union([name, z.number()]).optional().describe('The physical group to keep, by name or number.'),
    data: z.string().optional().describe("The file's bytes in base64, which embeds it in the project."),
  }),
] as const;

export const arrayKeys = {
  count: scalar('number', 'Number of copies, the first included.'),
  step: point('Shift from one copy to the next.').optional(),
  rotate: object({ axis, center: point('A point of the axis.').optional(), degrees })
    .meta({ initial: { axis: [0, 0, 1], degrees: 0 } })
    .optional()
    .describe('Turn from one copy to the next.'),
};

export type TransformInput = z.infer<typeof transform>;

type CompoundShape = { name?: string; transform?: TransformInput } & (
  | { type: 'extrude'; profile: ShapeInput; height: Formula }
  | { type: 'revolve'; profile: ShapeInput; degrees?: Formula }
  | { type: 'sheet'; profile: ShapeInput }
  | { type: BooleanOperation; of: ShapeInput[] }
  | ({ type: 'array'; of: ShapeInput } & z.infer<z.ZodObject<typeof arrayKeys>>)
);

export type ShapeInput = z.infer<(typeof simpleShapes)[number]> | CompoundShape;

const nested: z.ZodType<ShapeInput> = z.lazy(() => shape);
const profile = nested.meta({ dimension: 2 });
const operands = { of: z.array(nested).min(1).max(LIMITS.shapes) };

export const shape: z.ZodType<ShapeInput> = variants([
  ...simpleShapes,
  kind('extrude', 'A profile in the xy plane, swept along z. Faces: base, top, side.', {
    profile,
    height: length('Height.'),
  }),
  kind('revolve', 'A profile in the rz plane, turned about z from the x axis. Faces: start, end, side.', {
    profile,
    degrees: scalar('angle', '360 if left out.').meta({ title: 'Angle', placeholder: '360' }).optional(),
  }),
  kind('sheet', 'A profile in the xy plane, without thickness.', { profile }),
  kind('union', 'What is in any of the shapes.', operands),
  kind('difference', 'The first shape without the others.', operands),
  kind('intersection', 'What is in all of the shapes.', operands),
  kind('array', 'Copies in a row or a ring, whose faces are named 1, 2 …', { of: nested, ...arrayKeys }),
]).meta({ id: 'shape' });
