/** From the points that a tool has been given to a shape, and from that into the project. */
import { samplesOf } from '../../../src-core/geometry/curves';
import { strokesEnclose } from '../../../src-core/geometry/sketch';
import { distance, norm, sub } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import type { Evaluator, Formula } from '../../../src-core/project/expressions/evaluator';
import { isSheet } from '../../../src-core/geometry/forms';
import type { ShapeInput } from '../../../src-core/project/schema/shapes';
import type { Item } from '../../document/items';
import { addBody } from '../../document/operations/bodies';
import { freeName, tidy, times } from '../../document/operations/formulas';
import { copyOf } from '../../document/paths';
import type { AppState, DrawingTool } from '../../document/store';
import { planarFormOf, strokesOfShape, type Sketch } from './context';
import type { SketchPoint } from './coordinates';
import { endOf, nameSegments, polyline, reversed, type PathInput } from './paths';

/** What each tool asks for, point by point. One whose last prompt repeats goes on until it is finished. */
export const PROMPTS: Record<DrawingTool, string[]> = {
  line: ['First point', 'Next point'],
  spline: ['First point', 'Next point'],
  arc: ['Start of the arc', 'End of the arc', 'A point on the arc'],
  circle: ['Centre', 'Radius, or a point on the circle'],
  ellipse: ['Centre', 'A corner of its box'],
  rectangle: ['First corner', 'Opposite corner'],
};

export const isDrawingTool = (tool: string): tool is DrawingTool => Object.hasOwn(PROMPTS, tool);
export const isOpenEnded = (tool: DrawingTool): boolean => tool === 'line' || tool === 'spline';

/** Needs two points. With two, an arc or a spline is a line so far. */
export function shapeThrough(tool: DrawingTool, points: readonly SketchPoint[]): ShapeInput {
  const [first, second, third] = points;
  const way = sub(second.at, first.at);
  const reach = (k: number): Formula =>
    second.offset ? times(second.offset[k], Math.sign(way[k]) || 1) : tidy(Math.abs(way[k]));
  const all = points.map(({ formulas }) => formulas);
  const path = (only: PathInput['segments'][number]): ShapeInput => ({
    type: 'sketch',
    paths: [{ start: all[0], segments: [only] }],
  });
  if (tool === 'circle')
    return { type: 'circle', center: all[0], radius: way[1] ? tidy(norm(way)) : reach(0) };
  if (tool === 'ellipse') return { type: 'ellipse', center: all[0], radii: [reach(0), reach(1)] };
  if (tool === 'rectangle') {
    const corner = (sign: number): Formula[] => [0, 1].map((k) => all[Number(sign * way[k] > 0)][k]);
    return { type: 'rectangle', min: corner(-1), max: corner(1) };
  }
  if (tool === 'arc' && third) return path({ type: 'arc', to: all[1], through: all[2] });
  if (tool === 'spline' && third) return path({ type: 'spline', to: all.at(-1)!, through: all.slice(1, -1) });
  return { type: 'sketch', paths: [polyline(all)] };
}

/** Throws if it is no valid shape. */
export function isClosed(shape: ShapeInput, values: Evaluator): boolean {
  return !isSheet(planarFormOf(shape, values));
}

/** Takes the loose paths that the new one continues out of the list, and into it. Where three meet, none is joined. */
function joined(given: PathInput, shapes: ShapeInput[], { values, tolerance }: Sketch): PathInput {
  const meets = (a: Formula[], b: Formula[]): boolean =>
    distance(values.vector(a, '', 'length', 2), values.vector(b, '', 'length', 2)) <= tolerance;
  let path = given;
  for (let end = 0; end < 2; end++) {
    const ways = shapes.flatMap((shape, index) =>
      shape.type === 'sketch' &&
      shape.paths.length === 1 &&
      !shape.transform &&
      strokesOfShape(shape, values).length
        ? [shape.paths[0], reversed(shape.paths[0])]
            .filter(({ start }) => meets(start, endOf(path)))
            .map((way) => ({ way, index }))
        : [],
    );
    if (ways.length === 1 && !meets(path.start, endOf(path))) {
      path = { start: path.start, segments: [...path.segments, ...copyOf(ways[0].way.segments)] };
      shapes.splice(ways[0].index, 1);
    }
    path = reversed(path);
  }
  if (meets(path.start, endOf(path))) path.segments.at(-1)!.to = [...path.start];
  return path;
}

/** It goes before the bodies that it encloses, which it would otherwise replace. */
export function addPlanarBody(project: Project, sketch: Sketch, shape: ShapeInput, stem: string): Item {
  const own = strokesOfShape(shape, sketch.values);
  const encloses = (name: string): boolean => {
    const strokes = sketch.strokes.filter(
      ({ outline: { item } }) => item.kind === 'body' && item.body === name,
    );
    const inside = strokes
      .flatMap(({ curve }) => samplesOf(curve))
      .map((point) => strokesEnclose(own, point));
    return inside.length > 0 && inside.filter(Boolean).length > 0.9 * inside.length;
  };
  const first = isClosed(shape, sketch.values) ? project.bodies.findIndex(({ name }) => encloses(name)) : -1;
  const name = freeName(
    stem,
    project.bodies.map((body) => body.name),
  );
  return addBody(project, { name, shape: nameSegments(copyOf(shape)) }, first < 0 ? undefined : first);
}

/** A planar model has one sketch, for as long as that holds a curve. */
export function dropEmptySketch(project: Project): void {
  if (project.space !== '3d' && project.sketches?.every(({ shapes }) => !shapes.length))
    delete project.sketches;
}

export function addCurve(
  project: Project,
  sketch: Sketch,
  given: ShapeInput,
  drawAs: AppState['drawAs'],
): Item[] {
  isClosed(given, sketch.values);
  const index = sketch.index!;
  const { shapes } = ((project.sketches ??= [])[index] ??= { name: 'Loose curves', shapes: [] });
  const shape = copyOf(
    given.type === 'sketch' ? { ...given, paths: [joined(copyOf(given.paths[0]), shapes, sketch)] } : given,
  );
  if (project.space === '3d' || drawAs === 'curves' || !isClosed(shape, sketch.values))
    return [{ kind: 'curve', sketch: index, index: shapes.push(shape) - 1 }];
  dropEmptySketch(project);
  if (drawAs === 'body')
    return [addPlanarBody(project, sketch, shape, shape.type === 'sketch' ? 'shape' : shape.type)];
  if (drawAs === 'patch')
    return [{ kind: 'meshPatch', index: (project.meshPatches ??= []).push({ shape }) - 1 }];
  project.artificialBoundary = { shape };
  return [{ kind: 'boundary' }];
}
