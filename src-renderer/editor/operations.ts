/** The operations that have a form and a preview. */
import { z } from 'zod';
import {
  boundsOf,
  centerOf,
  diagonalOf,
  extentOf,
  isEmpty,
  type Bounds,
} from '../../src-core/geometry/bounds';
import { unpackPoints } from '../../src-core/geometry/vec3';
import { InputError } from '../../src-core/project/errors';
import { AXIS_NAMES, type BooleanOperation, type Vec3 } from '../../src-core/project/model';
import { choice, object, scalar, vector } from '../../src-core/project/schema/parts';
import { arrayKeys } from '../../src-core/project/schema/shapes';
import { bodyNames } from '../document/items';
import { bodyNamed, duplicateBody } from '../document/operations/bodies';
import { combine, repeat } from '../document/operations/combining';
import { roundSize, tidy } from '../document/operations/formulas';
import { mirror, rescale, rotate, translate } from '../document/operations/transforms';
import { projectOf, useApp } from '../document/store';
import { valuesOf } from '../document/validity';
import { labelOf } from '../forms/schema';
import { currentStage } from '../viewport/current';
import { boundsOfBodies } from '../document/extents';
import { enclosure, type Enclosure } from './enclosing';
import { propose } from './proposing';
import { finishCurve, makingRecipe } from './sketch/actions';
import { sketchOf } from './sketch/context';
import { addCurve } from './sketch/curves';

const UNIT_BOX: Bounds = { min: [-1, -1, -1], max: [1, 1, 1] };

/** The selected bodies, with what a form needs to know about them. */
function subject() {
  const state = useApp.getState();
  const [names, values] = [bodyNames(state.selection), valuesOf(projectOf(state))];
  if (!values) throw new InputError('', 'Mend the faulty parameter first.');
  const bounds = boundsOfBodies(state, names) ?? UNIT_BOX;
  const inPlane = <Entry>(entries: Entry[]): Entry[] => entries.slice(0, values.dimension);
  return { state, names, values, bounds, inPlane, isPlanar: values.dimension === 2 };
}

const direction = (title: string) =>
  vector('number', 'Its direction.').meta({ title, only: '3d' }).optional();

export function proposeTransform(): void {
  const { names, values, bounds, inPlane } = subject();
  propose({
    title: 'Transform',
    help: 'Scales and turns the selection about its middle, then moves it.',
    form: object({
      move: vector('length', 'How far it moves.').meta({ title: 'Move by' }),
      degrees: scalar('angle', 'Counterclockwise, seen from the tip of the axis.').meta({ title: 'Turn by' }),
      axis: direction('About the axis'),
      scale: scalar('number', 'A factor.').meta({ title: 'Scale by' }),
    }),
    initial: { move: inPlane([0, 0, 0]), degrees: 0, axis: [0, 0, 1], scale: 1 },
    recipe: (form) => (project) => {
      const turn = {
        axis: values.direction(form.axis ?? [0, 0, 0], 'axis', 'number', 3),
        degrees: values.number(form.degrees, 'degrees', 'angle'),
      };
      const factor = values.positive(form.scale, 'scale');
      values.vector(form.move, 'move', 'length');
      for (const body of names.map((name) => bodyNamed(project, name))) {
        if (factor !== 1) rescale(body, [factor, factor, factor], centerOf(bounds), values);
        if (turn.degrees) rotate(body, turn, centerOf(bounds), values);
        translate(body, form.move);
      }
    },
  });
}

export function proposeMirror(): void {
  const { names, values } = subject();
  const axes = AXIS_NAMES[values.space];
  propose({
    title: 'Mirror',
    help: 'Reflects the selection in a plane across one axis.',
    form: object({
      axis: choice(axes as [string, ...string[]]).meta({ title: 'Across' }),
      at: scalar('length', 'Where the mirror crosses that axis.'),
      keep: z.boolean().optional().meta({ title: 'Keep the original', default: true }),
    }),
    initial: { axis: values.space === 'axisymmetric' ? 'z' : 'x', at: 0 },
    recipe:
      ({ axis, at, keep = true }) =>
      (project) => {
        values.number(at, 'at', 'length');
        const targets = names.map((body) =>
          keep ? duplicateBody(project, body) : ({ kind: 'body', body } as const),
        );
        for (const { body } of targets)
          mirror(bodyNamed(project, body), axes.indexOf(axis), at, values.dimension);
        return targets;
      },
  });
}

const ARRAY_HELP =
  'The copies are one body, whose faces are named 1, 2 … For separate conductors, put a condition on each of those.';

export function proposeLinearArray(): void {
  const { names, bounds, inPlane } = subject();
  propose({
    title: 'Linear array',
    help: ARRAY_HELP,
    form: object({ count: arrayKeys.count, step: vector('length', 'From one copy to the next.') }),
    initial: {
      count: 3,
      step: inPlane([tidy(Number((1.5 * (extentOf(bounds)[0] || diagonalOf(bounds))).toPrecision(2))), 0, 0]),
    },
    recipe: (repetition) => (project) => names.forEach((name) => repeat(project, name, repetition)),
  });
}

export function proposePolarArray(): void {
  const { names, inPlane, isPlanar } = subject();
  propose({
    title: 'Polar array',
    help: ARRAY_HELP,
    form: object({
      count: arrayKeys.count,
      center: vector('length', 'A point of the axis.'),
      axis: direction('Axis'),
      degrees: scalar('angle', 'From one copy to the next.')
        .meta({ title: 'Angle', placeholder: '360 / count' })
        .optional(),
    }),
    initial: { count: 6, center: inPlane([0, 0, 0]), axis: isPlanar ? undefined : [0, 0, 1] },
    recipe:
      ({
        count,
        center,
        axis,
        degrees = typeof count === 'number' && count ? 360 / count : `360 / (${count})`,
      }) =>
      (project) =>
        names.forEach((name) => repeat(project, name, { count, rotate: { axis, center, degrees } })),
  });
}

export function proposeBoolean(first: BooleanOperation): void {
  const { names } = subject();
  propose({
    title: 'Boolean',
    help: 'The kept body takes in the others, with its own material and conditions. A difference cuts the others from it.',
    form: object({
      operation: choice(['union', 'difference', 'intersection']),
      kept: choice(names as [string, ...string[]]).meta({ title: 'Kept body', verbatim: true }),
    }),
    initial: { operation: first, kept: names[0] },
    recipe:
      ({ operation, kept }) =>
      (project) => [combine(project, operation, [kept, ...names.filter((name) => name !== kept)])],
  });
}

export function proposeBoundary(): void {
  const { state, names, values, isPlanar } = subject();
  const bodies = state.preview?.bodies.filter(({ name }) => !names.length || names.includes(name)) ?? [];
  const drawn = bodies.flatMap(({ triangles, lines }) => unpackPoints(isPlanar ? lines : triangles));
  // With their images beyond the axis, so that a circle is centred on it and stands for a sphere.
  const points =
    values.space === 'axisymmetric'
      ? drawn.flatMap(([r, z]): Vec3[] =>
          r < 0
            ? []
            : [
                [r, z, 0],
                [-r, z, 0],
              ],
        )
      : drawn;
  if (!points.length) throw new InputError('', 'Draw a body first.');
  const kinds: Record<string, Enclosure> = {
    [isPlanar ? 'circle' : 'sphere']: 'round',
    box: 'box',
    offsetHull: 'hull',
  };
  propose({
    title: 'Fit an artificial boundary',
    help: `Round ${names.length ? 'the selection' : 'all bodies'}. The background within it gets finite elements; beyond it, the exterior is exact.`,
    form: object({
      shape: choice(Object.keys(kinds) as [string, ...string[]]),
      margin: scalar('length', 'Its least distance from the bodies.'),
    }),
    initial: { shape: Object.keys(kinds)[0], margin: roundSize(diagonalOf(boundsOf(points)) / 6) },
    recipe:
      ({ shape, margin }) =>
      (project) => {
        project.artificialBoundary = {
          shape: enclosure(
            kinds[shape],
            points,
            values.positive(margin, 'margin', 'length'),
            values.dimension,
          ),
        };
        return [{ kind: 'boundary' }];
      },
  });
}

/** A length that suits what is in view. */
const sizeInView = (share: number): number => {
  const stage = currentStage();
  return stage ? roundSize(share * stage.pixel * stage.size.height) : 1;
};

export function proposeSweep(kind: 'extrude' | 'revolve'): void {
  finishCurve();
  const state = useApp.getState();
  if (kind === 'extrude')
    propose({
      title: labelOf(kind),
      leavesSketch: true,
      help: 'Sweeps the shaded regions at right angles to the sketch.',
      form: object({
        height: scalar('length', 'How far it is swept.'),
        reverse: z.boolean().optional().meta({ title: 'The other way' }),
      }),
      initial: { height: sizeInView(0.2) },
      recipe: (form) => makingRecipe(state, { kind, ...form }),
    });
  else
    propose({
      title: labelOf(kind),
      leavesSketch: true,
      help: "Turns the shaded regions about the sketch's upright axis. They must lie on its right.",
      form: object({ degrees: scalar('angle', 'Up to 360.').meta({ title: 'Angle' }) }),
      initial: { degrees: 360 },
      recipe: (form) => makingRecipe(state, { kind, ...form }),
    });
}

export function proposeCurve(): void {
  finishCurve();
  const [state, size] = [useApp.getState(), sizeInView(0.25)];
  const sketch = sketchOf(state)!;
  const coordinate = (title: string) => scalar('length', 'A formula in t.').meta({ title, variables: 't' });
  const bounds = state.preview?.bounds;
  const shift =
    bounds && !isEmpty(bounds) && !state.sketching
      ? `${tidy(Math.ceil(bounds.max[0] / size + 2) * size)} + `
      : '';
  propose({
    title: 'Curve by formula',
    help: 'It bounds an area if it ends where it starts.',
    form: object({
      x: coordinate('x(t)'),
      y: coordinate('y(t)'),
      from: scalar('number', 'First value of t.'),
      to: scalar('number', 'Last value of t.'),
    }),
    initial: {
      x: `${shift}${size} * (1 + 0.2*cos(3*t)) * cos(t)`,
      y: `${size} * (1 + 0.2*cos(3*t)) * sin(t)`,
      from: 0,
      to: '2*pi',
    },
    recipe: (form) => (project) => addCurve(project, sketch, { type: 'curve', ...form }, state.drawAs),
  });
}
