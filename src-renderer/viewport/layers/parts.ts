/** What layers are built from. */
import { BufferGeometry, LineBasicMaterial, LineSegments, Plane, Vector3, type Object3D } from 'three';
import { LineMaterial } from 'three/addons/lines/LineMaterial.js';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import type { Bounds } from '../../../src-core/geometry/bounds';
import type { Figure } from '../../../src-core/project/schema/figure';
import { positions, type Frame } from '../frame';

export type Axis = 0 | 1 | 2;

export const axisIndex = (name: string): Axis => 'xyz'.indexOf(name) as Axis;

/** Surfaces are pushed back a little, so that lines on them stay whole. */
export const pushedBack = (steps: number) => ({
  polygonOffset: true,
  polygonOffsetFactor: steps,
  polygonOffsetUnits: steps,
});

export const seenThrough = (opacity: number) => ({
  opacity,
  transparent: opacity < 1,
  depthWrite: opacity === 1,
});

export interface LineLook {
  colour?: string;
  /** Red, green and blue at each end, in place of one colour. */
  colours?: number[];
  width: number;
  opacity?: number;
  /** In the scene's units. */
  dash?: number;
  /** Draws it over all that has a lower rank. */
  onTop?: number;
  clip?: Plane[];
}

/** Wide lines cost six triangles each; beyond this many they are drawn thin. */
const MAX_WIDE = 60_000;

/** `ends` holds x, y, z of both ends of each segment. */
export function lines(ends: ArrayLike<number>, frame: Frame, look: LineLook): Object3D[] {
  const { colour = 'white', colours, width, opacity = 1, dash, onTop, clip = [] } = look;
  if (!ends.length) return [];
  const common = {
    color: colour,
    opacity,
    transparent: opacity < 1 || !!onTop,
    depthTest: !onTop,
    clippingPlanes: clip,
  };
  const placed = positions(ends, frame);
  if (ends.length > 6 * MAX_WIDE && !colours)
    return [
      new LineSegments(new BufferGeometry().setAttribute('position', placed), new LineBasicMaterial(common)),
    ];
  const geometry = new LineSegmentsGeometry().setPositions(placed.array as Float32Array);
  const material = new LineMaterial({
    ...common,
    linewidth: width,
    vertexColors: !!colours,
    ...(dash && { dashed: true, dashSize: dash, gapSize: 0.7 * dash }),
  });
  const object = new LineSegments2(colours ? geometry.setColors(colours) : geometry, material);
  return [Object.assign(dash ? object.computeLineDistances() : object, { renderOrder: onTop ?? 0 })];
}

/** What lies above the plane is kept; with `flip`, what lies below. */
export function clipPlanes(clip: Figure['clip'], { center, size }: Frame): Plane[] {
  if (!clip) return [];
  const [axis, sign] = [axisIndex(clip.axis), clip.flip ? -1 : 1];
  return [new Plane(new Vector3().setComponent(axis, sign), (-sign * (clip.at - center[axis])) / size)];
}

/** They keep what lies within the bounds along x and y. */
export function boxPlanes({ min, max }: Bounds, frame: Frame): Plane[] {
  return (['x', 'y'] as const).flatMap((axis, k) => [
    ...clipPlanes({ axis, at: min[k] }, frame),
    ...clipPlanes({ axis, at: max[k], flip: true }, frame),
  ]);
}
