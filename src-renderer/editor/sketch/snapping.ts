import { closestOn, pointAt } from '../../../src-core/geometry/curves';
import { distance, type Vec3 } from '../../../src-core/geometry/vec3';
import { roundSize, tidy } from '../../document/operations/formulas';
import { clickedPoint, type SketchPoint } from './coordinates';
import type { Sketch } from './context';
import { handlesOf } from './handles';

export interface Snap extends SketchPoint {
  /** What it has snapped to. */
  to?: 'vertex' | 'centre' | 'crossing' | 'midpoint' | 'curve' | 'axis' | 'grid';
}

export interface SnapSettings {
  /** The length of one point of the screen. */
  pixel: number;
  toGrid: boolean;
  toObjects: boolean;
  /** Those of the curve that is being drawn. */
  pending?: readonly SketchPoint[];
}

const REACH_POINTS = 8;

export const gridStep = (pixel: number): number => roundSize(18 * pixel);

/** A vertex passes its expressions on, so that what is drawn from it follows the same parameters. */
export function snapped(
  sketch: Sketch,
  point: Vec3,
  { pixel, toGrid, toObjects, pending = [] }: SnapSettings,
): Snap {
  const nearest = (candidates: Snap[]): Snap | undefined =>
    candidates
      .filter(({ at }) => distance(at, point) <= REACH_POINTS * pixel)
      .reduce<Snap | undefined>(
        (best, next) =>
          best && distance(best.at, point) <= distance(next.at, point) + sketch.tolerance ? best : next,
        undefined,
      );
  const as =
    (to: Snap['to']) =>
    (at: Vec3): Snap => ({ ...clickedPoint(at), to });
  const step = toGrid ? gridStep(pixel) : 10 ** Math.floor(Math.log10(pixel));
  const [x, y] = point.map((coordinate) => tidy(step * Math.round(coordinate / step)));
  const onGrid = as(toGrid ? 'grid' : undefined)([x, y, 0]);
  const own = pending.map(({ at, formulas }): Snap => ({ at, formulas, to: 'vertex' }));
  if (!toObjects) return nearest(own) ?? onGrid;
  const curves = [...sketch.strokes, ...sketch.guides].map(({ curve }) => curve);
  const special = nearest([
    ...own,
    ...handlesOf(sketch).flatMap(({ at, formulas, role }): Snap[] =>
      role === 'size' ? [] : [{ at, formulas: formulas ?? clickedPoint(at).formulas, to: role }],
    ),
    ...sketch.junctions().map(as('crossing')),
    ...sketch.guides.flatMap(({ from, to }) => [from, to]).map(as('vertex')),
    ...sketch.strokes.flatMap(({ curve }) =>
      curve.kind === 'line' ? [as('midpoint')(pointAt(curve, 0.5))] : [],
    ),
  ]);
  // The foot of a grid point keeps round coordinates on a curve that runs along the grid.
  const onCurve = curves.find((curve) => distance(closestOn(curve, point), point) <= REACH_POINTS * pixel);
  if (special) return special;
  if (sketch.hasAxis && Math.abs(point[0]) <= REACH_POINTS * pixel) return as('axis')([0, y, 0]);
  return onCurve ? as('curve')(closestOn(onCurve, onGrid.at)) : onGrid;
}
