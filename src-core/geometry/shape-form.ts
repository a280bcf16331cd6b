import { InputError } from '../project/errors';
import type { ImportShape, Shape } from '../project/model';
import {
  affineOf,
  compose,
  IDENTITY,
  keepsProportions,
  mapPoint,
  rotation,
  scaling,
  translation,
  type Affine,
} from './affine';
import { mappedPath, trackOutline, trackPath, tubeOf } from './coil-forms';
import { mapCurve } from './curves';
import { isSheet, type Form, type Primitive } from './forms';
import { ellipseStrokes, lineStroke, polygonStrokes, sketchStrokes, type Stroke } from './sketch';
import { distance, perpendiculars, scale, sub, unit, ZERO, type Vec3 } from './vec3';

export interface Placement {
  frame: Affine;
  path: readonly string[];
  dimension: number;
}

export type ImportLoader = (shape: ImportShape & { place: string }, placement: Placement) => Form;

const RECTANGLE_FACES = ['ymin', 'xmax', 'ymax', 'xmin'];

export function rectangleStrokes([x0, y0]: Vec3, [x1, y1]: Vec3): Stroke[] {
  return polygonStrokes(
    [
      [x0, y0, 0],
      [x1, y0, 0],
      [x1, y1, 0],
      [x0, y1, 0],
    ],
    (edge) => RECTANGLE_FACES[edge],
  );
}

/** A frame at `origin` whose third axis is `axis`, and whose others are `radius` long. */
function frameAlong(origin: Vec3, axis: Vec3, radius: number): Affine {
  const [u, v] = perpendiculars(axis);
  return { origin, axes: [scale(u, radius), scale(v, radius), axis] };
}

/** Boxes, rods and balls are images of unit ones, which lets the mesher see when two are alike. */
export function formOf(shape: Shape, outer: Placement, load: ImportLoader): Form {
  const { place } = shape;
  const path = shape.name === undefined ? outer.path : [...outer.path, shape.name];
  const frame = compose(outer.frame, affineOf(shape.transform));
  const placement = { ...outer, frame, path };
  const at = (local: Affine): Pick<Primitive, 'path' | 'place'> & { frame: Affine } => ({
    path,
    place,
    frame: compose(frame, local),
  });
  const profile = (strokes: Stroke[]): Form => ({ kind: 'outline', path: [], place, strokes, closed: true });
  const drawn = (inner: Shape): Form => formOf(inner, { frame: IDENTITY, path: [], dimension: 2 }, load);
  const outline = (strokes: Stroke[], closed = true): Form => ({
    kind: 'outline',
    path,
    place,
    closed,
    strokes: strokes.map(({ curve, from, to, names }) => ({
      curve: mapCurve(frame, curve),
      from: mapPoint(frame, from),
      to: mapPoint(frame, to),
      names,
    })),
  });
  switch (shape.type) {
    case 'sphere':
      return { kind: 'ball', ...at(scaling([shape.radius, shape.radius, shape.radius], shape.center)) };
    case 'ellipsoid':
      return { kind: 'ball', ...at(scaling(shape.radii, shape.center)) };
    case 'box':
      return {
        kind: 'extrusion',
        ...at(scaling(sub(shape.max, shape.min), shape.min)),
        profile: profile(rectangleStrokes(ZERO, [1, 1, 0])),
        caps: ['zmin', 'zmax'],
      };
    case 'cylinder': {
      const bore = shape.innerRadius && shape.innerRadius / shape.radius;
      const strokes = [
        ...ellipseStrokes(ZERO, 1, 1, ['side']),
        ...(bore ? ellipseStrokes(ZERO, bore, bore, ['inner']) : []),
      ];
      return {
        kind: 'extrusion',
        ...at(frameAlong(shape.base, shape.axis, shape.radius)),
        profile: profile(strokes),
        caps: ['base', 'top'],
        bore: bore ?? 0,
      };
    }
    case 'torus': {
      const strokes = ellipseStrokes([shape.majorRadius, 0, 0], shape.minorRadius, shape.minorRadius, []);
      return {
        kind: 'revolution',
        ...at(frameAlong(shape.center, unit(shape.axis), 1)),
        profile: profile(strokes),
        angle: 2 * Math.PI,
      };
    }
    case 'racetrack': {
      const outlines = [trackOutline(shape, shape.thickness, 'side'), trackOutline(shape, 0, 'inner')];
      return {
        kind: 'extrusion',
        ...at(scaling([1, 1, shape.height], sub(shape.center, [0, 0, shape.height / 2]))),
        profile: profile(sketchStrokes(outlines, place).strokes),
        caps: ['base', 'top'],
        winding: keepsProportions(frame) ? trackPath(shape, frame) : undefined,
      };
    }
    case 'path': {
      if (!keepsProportions(frame)) throw new InputError(place, 'a path must be scaled alike along all axes');
      const winding = mappedPath(shape, frame);
      return { kind: 'faceted', path, place, mesh: tubeOf(winding, place), winding };
    }
    case 'extrude':
      return {
        kind: 'extrusion',
        ...at(scaling([1, 1, shape.height])),
        profile: drawn(shape.profile),
        caps: ['base', 'top'],
        side: 'side',
      };
    case 'revolve':
      return {
        kind: 'revolution',
        ...at(IDENTITY),
        profile: drawn(shape.profile),
        angle: (shape.degrees / 180) * Math.PI,
      };
    case 'disc':
      return {
        kind: 'sheet',
        ...at(frameAlong(shape.center, scale(unit(shape.normal), shape.radius), shape.radius)),
        profile: profile(ellipseStrokes(ZERO, 1, 1, [])),
      };
    case 'sheet': {
      const area = drawn(shape.profile);
      if (isSheet(area)) throw new InputError(`${place}.profile`, 'the profile of a sheet must be closed');
      return { kind: 'sheet', ...at(IDENTITY), profile: area };
    }
    case 'circle':
      return outline(ellipseStrokes(shape.center, shape.radius, shape.radius, ['side']));
    case 'ellipse':
      return outline(ellipseStrokes(shape.center, shape.radii[0], shape.radii[1], ['side']));
    case 'rectangle':
      return outline(rectangleStrokes(shape.min, shape.max));
    case 'polygon': {
      const repeatsFirst = distance(shape.points[0], shape.points.at(-1)!) === 0;
      return outline(
        polygonStrokes(repeatsFirst ? shape.points.slice(0, -1) : shape.points, (edge) => `edge${edge + 1}`),
      );
    }
    case 'segment':
      return outline([lineStroke(shape.from, shape.to, [])], false);
    case 'sketch': {
      const { strokes, closed } = sketchStrokes(shape.paths, place);
      return outline(strokes, closed);
    }
    case 'array': {
      const copy = (k: number): Form => {
        const { rotate, step } = shape;
        const turn = rotate
          ? [
              translation(rotate.center),
              rotation({ ...rotate, degrees: k * rotate.degrees }),
              translation(scale(rotate.center, -1)),
            ]
          : [];
        return formOf(
          shape.of,
          {
            ...placement,
            frame: compose(frame, translation(scale(step, k)), ...turn),
            path: [...path, `${k + 1}`],
          },
          load,
        );
      };
      return {
        kind: 'boolean',
        operation: 'union',
        place,
        of: Array.from({ length: shape.count }, (_, k) => copy(k)),
      };
    }
    case 'import':
      return load(shape, placement);
    case 'interval':
      throw new InputError(place, 'a line has no mesh: its layers are solved as they are');
    case 'tree':
      throw new InputError(place, 'a tree has no surface to mesh: its cells are lengths of its branches');
    default: {
      const of = shape.of.map((operand) => formOf(operand, placement, load));
      if (shape.type === 'union' && of.some((operand) => isSheet(operand) !== isSheet(of[0]))) {
        throw new InputError(place, 'a union cannot mix sheets and solids; make them two bodies');
      }
      if (shape.type === 'difference' && !isSheet(of[0]) && of.some(isSheet)) {
        throw new InputError(place, 'a sheet has no thickness, so it cannot be taken from a solid');
      }
      return { kind: 'boolean', operation: shape.type, place, of };
    }
  }
}
