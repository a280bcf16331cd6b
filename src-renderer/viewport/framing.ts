/** What the camera takes in. */
import { Vector3 } from 'three';
import { range } from '../../src-core/algebra/collections';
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
import { hasExterior } from '../document/methods';
import { isBoundedSolid } from '../document/solids';
import { projectOf, type AppState } from '../document/store';
import { hasWaves, sourcesOf } from '../document/waves';
import { sketchOf } from '../editor/sketch/context';
import { deformedPictures } from '../results/deformation';
import { lobeOf } from '../results/far-field';
import { figureOf, isLandscape, isRevolved, showsField, showsPasses } from '../results/figure';
import { solidMarks } from './layers/loads';
import { sectionBounds } from './layers/revolved';
import { sourceMarks } from './layers/sources';
import { LEGEND_WIDTH } from './legend';
import type { Stage } from './stage';

export const VIEWS = {
  isometric: [0.55, -1, 0.5],
  front: [0, -1, 0],
  right: [1, 0, 0],
  // Straight down has no up of its own.
  top: [0, -1e-4, 1],
} satisfies Record<string, Vec3>;

/** A revolved model has its axis along the drawing's y. */
export function directionOf(view: keyof typeof VIEWS, state: AppState): Vector3 {
  const [x, y, z] = VIEWS[view];
  return isRevolved(state) ? new Vector3(x, z, -y) : new Vector3(x, y, z);
}

const EMPTY_VIEW: Bounds = { min: [-5, -5, 0], max: [5, 5, 0] };
const EMPTY_HALF: Bounds = { min: [0, -5, 0], max: [10, 5, 0] };
const RIM_POINTS = 16;

/** Of a landscape, as a share of the model's size. Tall crests of a wave would hide each other. */
export const reliefOf = (state: AppState): number => (hasWaves(projectOf(state)) ? 0.15 : 0.6);

/** With their mirror images, and their feet on the ground plane; in the plane also with some of the space above, since there is nothing below. */
function bodiesOf({ bounds: drawn, groundPlane: ground, symmetryPlanes, space }: Preview): Bounds {
  const whole = boundsWithImages(symmetryPlanes, drawn);
  const bounds: Bounds =
    space === 'axisymmetric' && !isEmpty(whole) ? { ...whole, min: [0, whole.min[1], 0] } : whole;
  if (!ground || isEmpty(bounds)) return bounds;
  const normal = unit(ground.normal);
  const feet = cornersOf(bounds).map((corner) =>
    step(corner, dot(sub(ground.point, corner), normal), normal),
  );
  const sky = space !== '3d' ? feet.map((foot) => step(foot, 0.4 * diagonalOf(bounds), normal)) : [];
  return unionOf([bounds, boundsOf([...feet, ...sky])]);
}

/** The bodies, with the sketch that is open or as much of the exterior as the pictures show. */
export function fitView(stage: Stage, state: AppState): void {
  const [{ preview, pictures }, sketch, { isFlat }] = [state, sketchOf(state), stage.rig.pose];
  const drawn = sketch?.strokes.flatMap(({ from, to }) =>
    [from, to].map((point) => mapPoint(sketch.plane, point)),
  );
  const sources = sourcesOf(projectOf(state));
  const marks =
    preview && state.mode === 'model' && !state.sketching
      ? [...sourceMarks(sources, preview).flat(), ...solidMarks(preview, projectOf(state)).loads]
      : [];
  const lobe = unpackPoints(lobeOf(state)?.grid.points ?? new Float64Array());
  const others = [
    ...(drawn ?? []),
    ...unpackPoints(deformedPictures(state)?.surface?.points ?? []),
    ...unpackPoints(Float64Array.from(marks)),
    ...sources.points.map(({ at }) => at),
  ];
  const found = unionOf([boundsOf(others), ...(preview ? [bodiesOf(preview)] : [])]);
  const empty = projectOf(state).space === 'axisymmetric' ? EMPTY_HALF : EMPTY_VIEW;
  const near = isEmpty(found)
    ? boundsOf(cornersOf(empty).map((corner) => (sketch ? mapPoint(sketch.plane, corner) : corner)))
    : found;
  const hasLegend = showsField(state) && state.startup?.render?.legend !== false;
  if (preview && isRevolved(state)) {
    const rims = range(RIM_POINTS).flatMap((k) => {
      const [r, angle] = [near.max[0], (2 * Math.PI * k) / RIM_POINTS];
      return [near.min[1], near.max[1]].map((z): Vec3 => [r * Math.cos(angle), z, r * Math.sin(angle)]);
    });
    const section = hasExterior(projectOf(state)) ? cornersOf(sectionBounds(preview)) : [];
    return stage.fit([...rims, ...section, ...lobe], 1.1, hasLegend ? LEGEND_WIDTH : 0);
  }
  // A tree fills little of its box.
  if (preview?.space === 'tree' && preview.bodies.length) {
    const twigs = unpackPoints(preview.bodies[0].lines).filter(
      (_, k, all) => k % Math.ceil(all.length / 2000) === 0,
    );
    const inlet = unpackPoints(preview.bodies[0].triangles.subarray(0, 3));
    return stage.fit([...inlet, ...twigs], 1.12, hasLegend ? LEGEND_WIDTH : 0);
  }
  const slices = showsField(state) && !isFlat && !showsPasses(state) ? (pictures.slices ?? []) : [];
  const boxes = [
    isLandscape(state)
      ? boundsOf([near.min, step(near.max, reliefOf(state) * diagonalOf(near), AXES[2])])
      : near,
    ...slices.map(({ grid }) => boundsOf(unpackPoints(grid.points))),
  ];
  const { slices: planes, fieldLines } = figureOf(state);
  const showsAround =
    showsField(state) && !isBoundedSolid(projectOf(state)) && (planes.length > 0 || fieldLines > 0);
  const margin = slices.length ? 1.04 : lobe.length ? 1.15 : showsAround ? 1.6 : isFlat ? 1.35 : 1.25;
  stage.fit([...boxes.flatMap(cornersOf), ...lobe], margin, hasLegend ? LEGEND_WIDTH : 0);
}

/** What a planar view needs of the field: what it sees, and a little more. */
export function viewedBounds(stage: Stage, project: Project | undefined): Bounds | undefined {
  if (!project || project.space === '3d' || !stage.rig.pose.isFlat) return undefined;
  const { width, height } = stage.size;
  const seen = boundsOf([stage.onPlane(0, 0), stage.onPlane(width, height)]);
  return boundsOf([seen.min, seen.max], 0.02 * Math.max(...extentOf(seen)));
}
