/** What is being sketched: its plane, and the planar shapes that lie in it. */
import { lazy } from '../../../src-core/algebra/collections';
import {
  compose,
  IDENTITY,
  mapPoint,
  mapVector,
  unmapPoint,
  type Affine,
} from '../../../src-core/geometry/affine';
import { arrange } from '../../../src-core/geometry/arrangement';
import { diagonalOf, unionOf } from '../../../src-core/geometry/bounds';
import { curveBounds } from '../../../src-core/geometry/curves';
import { strokesOf, type Form } from '../../../src-core/geometry/forms';
import { regionsBetween, type Region } from '../../../src-core/geometry/regions';
import { formOf } from '../../../src-core/geometry/shape-form';
import { lineStroke, type Stroke } from '../../../src-core/geometry/sketch';
import { unit, unpackPoints, type Vec3 } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import { InputError, unlessRefused } from '../../../src-core/project/errors';
import type { Evaluator } from '../../../src-core/project/expressions/evaluator';
import { isFlatSpace } from '../../../src-core/project/model';
import { resolveShape } from '../../../src-core/project/resolve/shapes';
import type { ShapeInput } from '../../../src-core/project/schema/shapes';
import type { Preview } from '../../../src-core/study/results';
import type { Item } from '../../document/items';
import { memoLast } from '../../document/memo';
import { frameOf } from '../../document/operations/transforms';
import type { Path } from '../../document/paths';
import { projectOf, type AppState } from '../../document/store';
import { valuesOf } from '../../document/validity';
import { isLandscape, isRevolved } from '../../results/figure';
import type { Spot } from '../../viewport/pointer';

export interface Outline {
  path: Path;
  shape: ShapeInput;
  /** From the shape's surroundings to the sketch's plane. */
  frame: Affine;
  item: Item;
}

export interface Sketch {
  /** From the plane z = 0 to the project. */
  plane: Affine;
  /** The project's sketch that takes new curves; absent while a profile is edited. */
  index?: number;
  values: Evaluator;
  outlines: Outline[];
  strokes: (Stroke & { outline: Outline })[];
  /** Edges of bodies that lie in the plane, to snap to. */
  guides: Stroke[];
  /** Whether the line x = 0 is the axis of an axisymmetric model. */
  hasAxis: boolean;
  /** Points closer than this are one. */
  tolerance: number;
  /** Those that a loose curve bounds; the others are bodies already. Their edges' sources index `strokes`. */
  regions(): Region[];
  /** Where curves end or cross. */
  junctions(): Vec3[];
}

const MAX_ARRANGED = 3000;
const RZ_PLANE: Affine = {
  origin: [0, 0, 0],
  axes: [
    [1, 0, 0],
    [0, 0, 1],
    [0, -1, 0],
  ],
};

/** Throws for a shape that is faulty, and for an import, whose file only the server reads. */
export function planarFormOf(shape: ShapeInput, values: Evaluator, frame = IDENTITY): Form {
  const load = (): never => {
    throw new InputError('', 'An import cannot be sketched with.');
  };
  return formOf(resolveShape(shape, '', values, 2), { frame, path: [], dimension: 2 }, load);
}

/** None for a shape that has no form here. */
export function strokesOfShape(shape: ShapeInput, values: Evaluator, frame = IDENTITY): Stroke[] {
  return unlessRefused(() => strokesOf(planarFormOf(shape, values, frame))) ?? [];
}

/** The first profile within a shape, and the plane that it is drawn in. */
export function profileIn(
  shape: ShapeInput,
  path: Path,
  outer: Affine,
  values: Evaluator,
): { path: Path; shape: ShapeInput; plane: Affine } | undefined {
  const frame = compose(outer, frameOf(shape.transform, values));
  if ('profile' in shape)
    return {
      path: [...path, 'profile'],
      shape: shape.profile,
      plane: shape.type === 'revolve' ? compose(frame, RZ_PLANE) : frame,
    };
  if (shape.type === 'array') return profileIn(shape.of, [...path, 'of'], frame, values);
  return 'of' in shape
    ? shape.of.map((part, k) => profileIn(part, [...path, 'of', k], frame, values)).find(Boolean)
    : undefined;
}

function draftsOf({ sketches }: Project, sketch: number): Outline[] {
  return (sketches?.[sketch]?.shapes ?? []).map((shape, index) => ({
    path: ['sketches', sketch, 'shapes', index],
    shape,
    frame: IDENTITY,
    item: { kind: 'curve', sketch, index },
  }));
}

function contentOf(
  project: Project,
  sketching: AppState['sketching'],
  values: Evaluator,
): Pick<Sketch, 'plane' | 'index' | 'outlines'> | undefined {
  const { bodies, artificialBoundary: boundary, figure } = project;
  if (isFlatSpace(project.space)) {
    const drawn = bodies.flatMap(({ name, shape, transform }, k): Outline[] => {
      const frame = unlessRefused(() => frameOf(transform, values));
      return frame && !figure?.hidden?.includes(name)
        ? [{ path: ['bodies', k, 'shape'], shape, frame, item: { kind: 'body', body: name } }]
        : [];
    });
    const around: Outline[] = boundary
      ? [
          {
            path: ['artificialBoundary', 'shape'],
            shape: boundary.shape,
            frame: IDENTITY,
            item: { kind: 'boundary' },
          },
        ]
      : [];
    const patches = (project.meshPatches ?? []).map(({ shape }, index): Outline => ({
      path: ['meshPatches', index, 'shape'],
      shape,
      frame: IDENTITY,
      item: { kind: 'meshPatch', index },
    }));
    return {
      plane: IDENTITY,
      index: 0,
      outlines: [...draftsOf(project, 0), ...drawn, ...around, ...patches],
    };
  }
  if (!sketching) return undefined;
  if ('sketch' in sketching)
    return {
      plane: frameOf(project.sketches![sketching.sketch].plane, values),
      index: sketching.sketch,
      outlines: draftsOf(project, sketching.sketch),
    };
  const k = bodies.findIndex(({ name }) => name === sketching.profileOf);
  const profile = profileIn(
    bodies[k].shape,
    ['bodies', k, 'shape'],
    frameOf(bodies[k].transform, values),
    values,
  );
  return (
    profile && {
      plane: profile.plane,
      outlines: [{ ...profile, frame: IDENTITY, item: { kind: 'body', body: bodies[k].name } }],
    }
  );
}

function guidesOf(preview: Preview | undefined, plane: Affine): Stroke[] {
  if (preview?.space !== '3d') return [];
  const ends = preview.bodies
    .flatMap(({ lines }) => (lines.length > 6 * MAX_ARRANGED ? [] : unpackPoints(lines)))
    .map((point) => unmapPoint(plane, point));
  const isInPlane = (k: number): boolean => Math.abs(ends[k][2]) < 1e-7 * diagonalOf(preview.bounds);
  const flat = (k: number): Vec3 => [ends[k][0], ends[k][1], 0];
  return ends.flatMap((_, k) =>
    k % 2 && isInPlane(k - 1) && isInPlane(k) ? [lineStroke(flat(k - 1), flat(k), [])] : [],
  );
}

const regionsOf = memoLast((project: Project, sketching: AppState['sketching']) => {
  const values = valuesOf(project);
  const content = values && unlessRefused(() => contentOf(project, sketching, values));
  if (!content) return undefined;
  const strokes = content.outlines.flatMap((outline) =>
    strokesOfShape(outline.shape, values, outline.frame).map((stroke) => ({ ...stroke, outline })),
  );
  const curves = strokes.length > MAX_ARRANGED ? [] : strokes.map(({ curve }) => curve);
  const tolerance = curves.length ? 1e-7 * diagonalOf(unionOf(curves.map(curveBounds))) : 0;
  const isLoose = (source: number): boolean => strokes[source].outline.item.kind === 'curve';
  const isNew = ({ outer, holes }: Region): boolean =>
    [...outer, ...holes.flat()].some(({ sources }) => sources.some(isLoose));
  return {
    ...content,
    hasAxis: project.space === 'axisymmetric',
    values,
    strokes,
    tolerance,
    regions: lazy(() => (tolerance && isLoose(0) ? regionsBetween(curves, tolerance).filter(isNew) : [])),
    junctions: lazy(() => (tolerance ? arrange(curves, tolerance).points : [])),
  };
});

const withGuides = memoLast(
  (sketch: ReturnType<typeof regionsOf>, preview: Preview | undefined): Sketch | undefined =>
    sketch && { ...sketch, guides: sketch.index === undefined ? [] : guidesOf(preview, sketch.plane) },
);

export function sketchOf(state: AppState): Sketch | undefined {
  return state.document && state.mode === 'model' && !state.proposal?.leavesSketch
    ? withGuides(regionsOf(projectOf(state), state.sketching), state.preview)
    : undefined;
}

/** The plane that the view is held square to. */
export function sketchPlaneOf(state: AppState): Affine | undefined {
  if (isFlatSpace(projectOf(state).space))
    return isLandscape(state) || isRevolved(state) ? undefined : IDENTITY;
  return sketchOf(state)?.plane;
}

export function planePointAt(
  { plane }: Pick<Sketch, 'plane'>,
  { stage, x, y }: Pick<Spot, 'stage' | 'x' | 'y'>,
): Vec3 {
  const [u, v] = unmapPoint(
    plane,
    stage.onPlane(x, y, mapPoint(plane, [0, 0, 0]), unit(mapVector(plane, [0, 0, 1]))),
  );
  return [u, v, 0];
}
