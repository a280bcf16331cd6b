/** The outlines of a solved solid: as it is drawn, and as it was before it deformed. */
import type { Object3D } from 'three';
import { groupBy, range } from '../../../src-core/algebra/collections';
import { boundsOf, centerOf } from '../../../src-core/geometry/bounds';
import { levelSet, pushBlend } from '../../../src-core/geometry/level-sets';
import { unpackPoints } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import type { FieldGrid } from '../../../src-core/project/field-grid';
import type { BodyPreview, Preview } from '../../../src-core/study/results';
import { isBoundedSolid } from '../../document/solids';
import type { DeformedGrid } from '../../results/deformation';
import { inkOf } from '../palette';
import type { BodyLook } from './bodies';
import { lines } from './parts';

const UNDEFORMED = '#909aa4';

/** A smooth body has no sharp edges, and is drawn by its sections through the middle. */
function edgesOf({ lines: own, triangles }: BodyPreview): number[] {
  if (own.length) return [...own];
  const [corners, ends] = [unpackPoints(triangles), [] as number[]];
  centerOf(boundsOf(corners)).forEach((middle, axis) => {
    const heights = Float64Array.from(corners, (corner) => corner[axis]);
    levelSet(range(corners.length), 3, heights, middle, (from, to, t) =>
      pushBlend(ends, triangles, from, to, t),
    );
  });
  return ends;
}

/** In the plane, a line that two of the bodies share lies within the solid. */
function withoutShared(ends: readonly number[]): number[] {
  const segments = range(ends.length / 6).map((k) => ends.slice(6 * k, 6 * k + 6));
  const middleOf = ([x, y, , toX, toY]: number[]): string => [x + toX, y + toY].map(Math.fround).join();
  return [...groupBy(segments, middleOf).values()].flatMap((alike) => (alike.length > 1 ? [] : alike[0]));
}

/** Without the obstacles of a bounded solid, which may reach beyond it. Their walls are the solid's too. */
function shownBodies({ bodies }: Preview, project: Project): BodyPreview[] {
  return bodies.filter(
    ({ name }) =>
      !project.figure?.hidden?.includes(name) &&
      (!isBoundedSolid(project) ||
        project.bodies.some((own) => own.name === name && own.material !== undefined)),
  );
}

const endsOf = ({ cells, points }: FieldGrid): number[] =>
  [...cells].flatMap((k) => [...points.subarray(3 * k, 3 * k + 3)]);

/** They are thin, since the peak is usually right under them. */
export function solidOutlines(
  preview: Preview,
  project: Project,
  surface: DeformedGrid,
  { frame, clip }: Pick<BodyLook, 'frame' | 'clip'>,
): Object3D[] {
  const [bodies, ink] = [shownBodies(preview, project), { colour: inkOf(false), width: 1, clip }];
  const before = { colour: UNDEFORMED, width: 1.2, clip, onTop: 0.5 };
  if (surface.pointsPerCell === 2)
    return [
      ...(surface.undeformed ? lines(withoutShared(bodies.flatMap(edgesOf)), frame, before) : []),
      ...lines(endsOf(surface), frame, { ...ink, onTop: 1 }),
    ];
  return surface.undeformed
    ? lines(bodies.flatMap(edgesOf), frame, { ...before, opacity: 0.8 })
    : lines(
        bodies.flatMap((body) => [...body.lines]),
        frame,
        ink,
      );
}
