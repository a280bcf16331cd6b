/** What the camera takes in. */
import { mapPoint } from '../../src-core/geometry/affine';
import {
  boundsOf,
  cornersOf,
  diagonalOf,
  extentOf,
  isEmpty,
  unionOf,
  type Bounds,
} from '../../src-core/geometry/bounds';
import { boundsWithImages } from '../../src-core/geometry/mirrors';
import { AXES, dot, step, sub, unit, unpackPoints, type Vec3 } from '../../src-core/geometry/vec3';
import type { Project } from '../../src-core/physics/declarations';
import type { Preview } from '../../src-core/study/results';
import type { AppState } from '../document/store';
import { sketchOf } from '../editor/sketch/context';
import { isLandscape, showsField } from '../results/figure';
import { LEGEND_WIDTH } from './legend';
import type { Stage } from './stage';

export const VIEWS = {
  isometric: [0.55, -1, 0.5],
  front: [0, -1, 0],
  right: [1, 0, 0],
  // Straight down has no up of its own.
  top: [0, -1e-4, 1],
} satisfies Record<string, Vec3>;

const EMPTY_VIEW: Bounds = { min: [-5, -5, 0], max: [5, 5, 0] };
/** Of a landscape, as a share of the model's size. */
export const RELIEF = 0.6;

/** With their mirror images, and their feet on the ground plane; in the plane also with some of the space above, since there is nothing below. */
function bodiesOf({ bounds: drawn, groundPlane: ground, symmetryPlanes, space }: Preview): Bounds {
  const bounds = boundsWithImages(symmetryPlanes, drawn);
  if (!ground || isEmpty(bounds)) return bounds;
  const normal = unit(ground.normal);
  const feet = cornersOf(bounds).map((corner) =>
    step(corner, dot(sub(ground.point, corner), normal), normal),
  );
  const sky = space === 'planar' ? feet.map((foot) => step(foot, 0.4 * diagonalOf(bounds), normal)) : [];
  return unionOf([bounds, boundsOf([...feet, ...sky])]);
}

/** The bodies, with the sketch that is open or as much of the exterior as the pictures show. */
export function fitView(stage: Stage, state: AppState): void {
  const [{ preview, pictures }, sketch, { isFlat }] = [state, sketchOf(state), stage.rig.pose];
  const drawn = sketch?.strokes.flatMap(({ from, to }) =>
    [from, to].map((point) => mapPoint(sketch.plane, point)),
  );
  const found = unionOf([boundsOf(drawn ?? []), ...(preview ? [bodiesOf(preview)] : [])]);
  const near = isEmpty(found)
    ? boundsOf(cornersOf(EMPTY_VIEW).map((corner) => (sketch ? mapPoint(sketch.plane, corner) : corner)))
    : found;
  const slices = showsField(state) && !isFlat ? (pictures.slices ?? []) : [];
  const boxes = [
    isLandscape(state) ? boundsOf([near.min, step(near.max, RELIEF * diagonalOf(near), AXES[2])]) : near,
    ...slices.map(({ grid }) => boundsOf(unpackPoints(grid.points))),
  ];
  const hasLegend = showsField(state) && state.startup?.render?.legend !== false;
  const margin = slices.length ? 1.04 : showsField(state) ? 1.6 : isFlat ? 1.35 : 1.25;
  stage.fit(boxes.flatMap(cornersOf), margin, hasLegend ? LEGEND_WIDTH : 0);
}

/** What a planar view needs of the field: what it sees, and a little more. */
export function viewedBounds(stage: Stage, project: Project | undefined): Bounds | undefined {
  if (project?.space !== 'planar' || !stage.rig.pose.isFlat) return undefined;
  const { width, height } = stage.size;
  const seen = boundsOf([stage.onPlane(0, 0), stage.onPlane(width, height)]);
  return boundsOf([seen.min, seen.max], 0.02 * Math.max(...extentOf(seen)));
}
