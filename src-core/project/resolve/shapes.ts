import { METRES_PER_UNIT } from '../constants';
import { InputError } from '../errors';
import type { Evaluator, Formula } from '../expressions/evaluator';
import { LIMITS } from '../limits';
import type { Rotation, Shape, ShapeKind, SketchSegment, Transform, Vec3 } from '../model';
import type { ShapeInput, TransformInput } from '../schema/shapes';
import { fitCurve } from './fit-curve';
import { wholeNumber } from './method';
import { checkShapeCounts } from './shape-counts';

const ORIGIN: Vec3 = [0, 0, 0];
const PLANAR = new Set(['circle', 'ellipse', 'rectangle', 'polygon', 'sketch', 'segment', 'curve']);
const ANYWHERE = new Set(['union', 'difference', 'intersection', 'array', 'import']);

function resolveRotation(
  input: NonNullable<TransformInput['rotate']>,
  place: string,
  values: Evaluator,
  dimension: number,
): Rotation {
  if (dimension === 1) throw new InputError(place, 'nothing turns on a line; a scale of -1 mirrors');
  const degrees = values.number(input.degrees, `${place}.degrees`, 'angle');
  if (!input.axis && dimension === 3) throw new InputError(`${place}.axis`, 'is missing');
  const axis = values.direction(input.axis ?? [0, 0, 1], `${place}.axis`, 'number', 3);
  if (dimension === 2 && (axis[0] || axis[1]))
    throw new InputError(`${place}.axis`, 'must be along z in the plane');
  return { axis, degrees };
}

export function resolveTransform(
  input: TransformInput,
  place: string,
  values: Evaluator,
  dimension = values.dimension,
): Transform {
  const { scale = 1, rotate, translate } = input;
  const factors = Array.isArray(scale)
    ? values.vector(scale, `${place}.scale`, 'number', dimension)
    : Array<number>(3).fill(values.number(scale, `${place}.scale`));
  if (factors.slice(0, dimension).includes(0)) throw new InputError(`${place}.scale`, 'must not be zero');
  return {
    scale: [factors[0], dimension === 1 ? 1 : factors[1], dimension === 3 ? factors[2] : 1],
    rotate: rotate && resolveRotation(rotate, `${place}.rotate`, values, dimension),
    translate: translate ? values.vector(translate, `${place}.translate`, 'length', dimension) : ORIGIN,
  };
}

function resolveKind(input: ShapeInput, place: string, values: Evaluator, dimension: number): ShapeKind {
  const at = (key: string): string => `${place}.${key}`;
  const point = (formulas: Formula[], key: string): Vec3 =>
    values.vector(formulas, at(key), 'length', dimension);
  const length = (formula: Formula, key: string): number => values.positive(formula, at(key), 'length');
  const profile = (shape: ShapeInput): Shape => resolveShape(shape, at('profile'), values, 2);
  const below = (smaller: number, larger: number, key: string, other: string): number => {
    if (smaller >= larger) throw new InputError(at(key), `must be less than ${other}`);
    return smaller;
  };
  const { type } = input;
  switch (type) {
    case 'sphere':
    case 'circle':
      return { type, center: point(input.center, 'center'), radius: length(input.radius, 'radius') };
    case 'ellipsoid':
    case 'ellipse':
      input.radii.forEach((radius, k) => length(radius, `radii[${k}]`));
      return { type, center: point(input.center, 'center'), radii: point(input.radii, 'radii') };
    case 'box':
    case 'rectangle': {
      const [min, max] = [point(input.min, 'min'), point(input.max, 'max')];
      for (let k = 0; k < dimension; k++) below(min[k], max[k], `min[${k}]`, `max[${k}]`);
      return { type, min, max };
    }
    case 'cylinder': {
      const radius = length(input.radius, 'radius');
      const bore = values.number(input.innerRadius ?? 0, at('innerRadius'), 'length');
      const innerRadius = bore
        ? below(length(bore, 'innerRadius'), radius, 'innerRadius', 'radius')
        : undefined;
      return {
        type,
        base: point(input.base, 'base'),
        axis: values.direction(input.axis, at('axis'), 'length'),
        radius,
        innerRadius,
      };
    }
    case 'torus': {
      const majorRadius = length(input.majorRadius, 'majorRadius');
      const minorRadius = below(
        length(input.minorRadius, 'minorRadius'),
        majorRadius,
        'minorRadius',
        'majorRadius',
      );
      return {
        type,
        center: point(input.center, 'center'),
        axis: values.direction(input.axis, at('axis')),
        majorRadius,
        minorRadius,
      };
    }
    case 'racetrack': {
      input.window.forEach((side, k) => length(side, `window[${k}]`));
      const window = values.vector(input.window, at('window'), 'length', 2);
      const most = Math.min(window[0], window[1]) / 2;
      const cornerRadius = values.number(input.cornerRadius ?? most, at('cornerRadius'), 'length');
      if (cornerRadius < 0 || cornerRadius > most)
        throw new InputError(at('cornerRadius'), `must be from 0 to half the window's shorter side, ${most}`);
      return {
        type,
        center: point(input.center, 'center'),
        window,
        cornerRadius,
        thickness: length(input.thickness, 'thickness'),
        height: length(input.height, 'height'),
      };
    }
    case 'path': {
      const { radius, width, height, normal } = input;
      const isRound = radius !== undefined;
      if ([width, height].some((side) => (side === undefined) !== isRound))
        throw new InputError(place, 'a path needs either "radius", or "width" and "height"');
      if (isRound && normal)
        throw new InputError(at('normal'), 'has nothing to act on: the section is round');
      const corners = input.points.map((corner, k) => point(corner, `points[${k}]`));
      return {
        type,
        points: String(corners[0]) === String(corners.at(-1)) ? corners.slice(0, -1) : corners,
        bendRadius: length(input.bendRadius, 'bendRadius'),
        normal: normal && values.direction(normal, at('normal')),
        section: isRound
          ? { radius: length(radius, 'radius') }
          : { width: length(width!, 'width'), height: length(height!, 'height') },
      };
    }
    case 'disc':
      return {
        type,
        center: point(input.center, 'center'),
        normal: values.direction(input.normal, at('normal')),
        radius: length(input.radius, 'radius'),
      };
    case 'extrude':
      return { type, profile: profile(input.profile), height: length(input.height, 'height') };
    case 'revolve': {
      const degrees = values.positive(input.degrees ?? 360, at('degrees'), 'angle');
      if (degrees > 360) throw new InputError(at('degrees'), 'must be at most 360');
      return { type, profile: profile(input.profile), degrees };
    }
    case 'sheet':
      return { type, profile: profile(input.profile) };
    case 'polygon':
      return { type, points: input.points.map((corner, k) => point(corner, `points[${k}]`)) };
    case 'segment':
      return { type, from: point(input.from, 'from'), to: point(input.to, 'to') };
    case 'curve': {
      const [x, y] = (['x', 'y'] as const).map((key) =>
        values.functionOf('t', input[key], at(key), 'length'),
      );
      const [from, to] = (['from', 'to'] as const).map((key) => values.number(input[key], at(key)));
      below(from, to, 'from', '"to"');
      return { type: 'sketch', paths: [fitCurve((t) => [x(t), y(t), 0], from, to, place)] };
    }
    case 'sketch': {
      const paths = input.paths.map((path, p) => ({
        start: point(path.start, `paths[${p}].start`),
        segments: path.segments.map((segment, s): SketchSegment => {
          const key = `paths[${p}].segments[${s}]`;
          const common = { name: segment.name, to: point(segment.to, `${key}.to`) };
          if (segment.type === 'line') return { type: 'line', ...common };
          if (segment.type === 'arc')
            return {
              type: 'arc',
              ...common,
              through: point(segment.through, `${key}.through`),
              center: segment.center && point(segment.center, `${key}.center`),
            };
          if (segment.type === 'bezier')
            return {
              type: 'bezier',
              ...common,
              controls: segment.controls.map((control, k) => point(control, `${key}.controls[${k}]`)),
            };
          return {
            type: 'spline',
            ...common,
            through: segment.through.map((via, k) => point(via, `${key}.through[${k}]`)),
          };
        }),
      }));
      return { type, paths };
    }
    case 'union':
    case 'difference':
    case 'intersection':
      return {
        type,
        of: input.of.map((operand, k) => resolveShape(operand, at(`of[${k}]`), values, dimension)),
      };
    case 'array': {
      const { step, rotate } = input;
      const count = values.positive(input.count, at('count'));
      if (!Number.isInteger(count))
        throw new InputError(at('count'), `must be a whole number, but is ${count}`);
      if (!step && !rotate) throw new InputError(place, 'an array needs "step" or "rotate"');
      return {
        type,
        of: resolveShape(input.of, at('of'), values, dimension),
        count,
        step: step ? point(step, 'step') : ORIGIN,
        rotate: rotate && {
          ...resolveRotation(rotate, at('rotate'), values, dimension),
          center: rotate.center ? point(rotate.center, 'rotate.center') : ORIGIN,
        },
      };
    }
    case 'interval': {
      const [min, max] = (['min', 'max'] as const).map((key) => values.number(input[key], at(key), 'length'));
      return { type, min: below(min, max, 'min', '"max"'), max };
    }
    case 'tree': {
      const children = input.children.map(({ lengthRatio, areaRatio }, k) => {
        const key = `children[${k}].lengthRatio`;
        return {
          lengthRatio: below(values.positive(lengthRatio, at(key)), 1, key, '1'),
          areaRatio: values.positive(areaRatio, at(`children[${k}].areaRatio`)),
        };
      });
      const deepest = Math.floor(Math.log(LIMITS.treeEnds + 0.5) / Math.log(children.length));
      return {
        type,
        length: length(input.length, 'length'),
        radius: length(input.radius, 'radius'),
        children,
        depth: wholeNumber(input.depth, at('depth'), values, 0, Math.min(deepest, LIMITS.treeDepth)),
      };
    }
    case 'import': {
      const scale = input.unit && METRES_PER_UNIT[input.unit] / values.metresPerUnit;
      return { type, file: input.file, data: input.data, scale, group: input.group?.toString() };
    }
  }
}

export function resolveShape(
  input: ShapeInput,
  place: string,
  values: Evaluator,
  dimension = values.dimension,
): Shape {
  if ((input.type === 'tree') !== (values.space === 'tree')) {
    throw new InputError(
      `${place}.type`,
      input.type === 'tree'
        ? 'a tree needs "space": "tree"'
        : `"${input.type}" is no shape of the tree space`,
    );
  }
  const isCompound = ANYWHERE.has(input.type) && input.type !== 'import';
  if (!isCompound && (input.type === 'interval') !== (values.space === 'line'))
    throw new InputError(
      `${place}.type`,
      input.type === 'interval'
        ? 'an interval needs "space": "line"'
        : `"${input.type}" is no shape of a line, whose bodies are intervals`,
    );
  if (!ANYWHERE.has(input.type) && PLANAR.has(input.type) !== (dimension === 2)) {
    throw new InputError(
      `${place}.type`,
      `"${input.type}" is not a ${dimension}D shape, which is needed here`,
    );
  }
  const transform =
    input.transform && resolveTransform(input.transform, `${place}.transform`, values, dimension);
  const shape = { ...resolveKind(input, place, values, dimension), place, name: input.name, transform };
  checkShapeCounts([shape], place);
  return shape;
}

/** The first path in a shape. Its facets are only a picture, so nothing but a coil may have one. */
export function pathIn(shape: Shape): Shape | undefined {
  if (shape.type === 'path') return shape;
  return 'of' in shape ? [shape.of].flat().map(pathIn).find(Boolean) : undefined;
}
