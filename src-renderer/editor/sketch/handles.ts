/** The points by which planar shapes are dragged. */
import { compose, IDENTITY, mapPoint, unmapPoint, type Affine } from '../../../src-core/geometry/affine';
import { distance, norm, type Vec3 } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { sameData } from '../../../src-core/project/dependence';
import type { Evaluator, Formula } from '../../../src-core/project/expressions/evaluator';
import type { ShapeInput } from '../../../src-core/project/schema/shapes';
import { unlessRefused } from '../../../src-core/project/errors';
import { memoLast } from '../../document/memo';
import { plus, tidy } from '../../document/operations/formulas';
import { frameOf } from '../../document/operations/transforms';
import { setAt, valueAt, type Path } from '../../document/paths';
import type { Outline, Sketch } from './context';

export interface Handle {
  /** In the sketch's plane. */
  at: Vec3;
  role: 'vertex' | 'centre' | 'size';
  /** Its coordinates as the project has them, where those are the plane's. */
  formulas?: Formula[];
  /** The simple shape that it belongs to; its frame takes in the shape's own transform. */
  leaf: Outline;
  /** The numbers that it sets, below the shape, and what each is once it has moved to a point of the shape's frame. */
  sets: { path: Path; before: number; after(to: Vec3): number }[];
}

function leavesOf(outline: Outline, values: Evaluator): Outline[] {
  const { shape, path } = outline;
  const frame: Affine = compose(outline.frame, frameOf(shape.transform, values, 2));
  if (shape.type === 'array')
    return leavesOf({ ...outline, frame, shape: shape.of, path: [...path, 'of'] }, values);
  if (!('of' in shape)) return [{ ...outline, frame }];
  return shape.of.flatMap((part, k) =>
    leavesOf({ ...outline, frame, shape: part, path: [...path, 'of', k] }, values),
  );
}

/** The paths of x and y of each point. */
function pointPaths(shape: ShapeInput): [Path, Path][] {
  const both = (...path: Path): [Path, Path] => [
    [...path, 0],
    [...path, 1],
  ];
  switch (shape.type) {
    case 'rectangle':
      return ['min', 'max'].flatMap((x) =>
        ['min', 'max'].map((y): [Path, Path] => [
          [x, 0],
          [y, 1],
        ]),
      );
    case 'polygon':
      return shape.points.map((_, k) => both('points', k));
    case 'segment':
      return [both('from'), both('to')];
    case 'sketch':
      return shape.paths.flatMap(({ segments }, p) => [
        both('paths', p, 'start'),
        ...segments.flatMap((segment, s) => {
          const within = (...keys: Path): [Path, Path] => both('paths', p, 'segments', s, ...keys);
          if (segment.type === 'line') return [within('to')];
          if (segment.type === 'arc')
            return [within('to'), within('through'), ...(segment.center ? [within('center')] : [])];
          const key = segment.type === 'spline' ? 'through' : 'controls';
          return [within('to'), ...(valueAt(segment, [key]) as unknown[]).map((_, k) => within(key, k))];
        }),
      ]);
    default:
      return 'center' in shape ? [both('center')] : [];
  }
}

function leafHandles(leaf: Outline, values: Evaluator): Handle[] {
  const { shape, frame } = leaf;
  const numberAt = (path: Path): number => values.number(valueAt(shape, path) as Formula, '', 'length');
  const points = pointPaths(shape).map((paths): Handle => {
    const [x, y] = paths.map(numberAt);
    return {
      at: mapPoint(frame, [x, y, 0]),
      role: paths[0].includes('center') ? 'centre' : 'vertex',
      formulas: sameData(frame, IDENTITY) ? paths.map((path) => valueAt(shape, path) as Formula) : undefined,
      leaf,
      sets: paths.map((path, k) => ({ path, before: k ? y : x, after: (to) => to[k] })),
    };
  });
  if (shape.type !== 'circle' && shape.type !== 'ellipse') return points;
  const center: Vec3 = [numberAt(['center', 0]), numberAt(['center', 1]), 0];
  const radii = (
    shape.type === 'circle'
      ? [['radius']]
      : [
          ['radii', 0],
          ['radii', 1],
        ]
  ).map((path, k): Handle => {
    const before = numberAt(path);
    const after = (to: Vec3): number =>
      (shape.type === 'circle' ? distance(to, center) : Math.abs(to[k] - center[k])) || before;
    return {
      at: mapPoint(frame, [center[0] + (1 - k) * before, center[1] + k * before, 0]),
      role: 'size',
      leaf,
      sets: [{ path, before, after }],
    };
  });
  return [...points, ...radii];
}

const handlesFor = memoLast((outlines: Outline[], values: Evaluator): Handle[] =>
  outlines.flatMap(
    (outline) =>
      unlessRefused(() => leavesOf(outline, values).flatMap((leaf) => leafHandles(leaf, values))) ?? [],
  ),
);

export const handlesOf = ({ outlines, values }: Sketch): Handle[] => handlesFor(outlines, values);

/** Those that move with one: all that lie on it, so that what is joined stays joined; with `alone`, only its own shape's. */
export function companionsOf(sketch: Sketch, handle: Handle, alone: boolean): Handle[] {
  if (handle.role === 'size') return [handle];
  return handlesOf(sketch).filter(
    (other) =>
      other.role === handle.role &&
      distance(other.at, handle.at) <= sketch.tolerance &&
      (!alone || other.leaf === handle.leaf),
  );
}

/** A rectangle's corner may be dragged past the opposite one. */
function putCornersInOrder(shape: ShapeInput): void {
  if (shape.type !== 'rectangle') return;
  for (const k of [0, 1]) {
    const [low, high] = [shape.min[k], shape.max[k]];
    if (typeof low === 'number' && typeof high === 'number' && low > high)
      [shape.min[k], shape.max[k]] = [high, low];
  }
}

export function moveHandles(project: Project, handles: readonly Handle[], to: Vec3): void {
  for (const { leaf, sets } of handles) {
    const local = unmapPoint(leaf.frame, to);
    for (const { path, before, after } of sets) {
      const [old, wanted] = [valueAt(leaf.shape, path) as Formula, tidy(after(local), norm(local))];
      setAt(
        project,
        [...leaf.path, ...path],
        typeof old === 'number' ? wanted : plus(old, tidy(wanted - before, Math.abs(before))),
      );
    }
    putCornersInOrder(valueAt(project, leaf.path) as ShapeInput);
  }
}
