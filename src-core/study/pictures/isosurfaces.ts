/** Level surfaces of a field, by marching tetrahedra on a regular grid around the bodies. */
import { range } from '../../algebra/collections';
import { extentOf } from '../../geometry/bounds';
import { levelSet, pushBlend } from '../../geometry/level-sets';
import { add, packPoints, type Vec3 } from '../../geometry/vec3';
import { toProject } from '../../meshing/scene';
import { InputError, quoted } from '../../project/errors';
import { magnitudes } from '../../project/field-grid';
import { shownField, type WaveLook } from '../../project/wave-look';
import { NUDGE, type PictureSource } from './source';
import type { Isosurface } from './types';

const GRID_POINTS = 60_000;
/** Kuhn's six tetrahedra of a cube: each walks along the axes in one order. */
export const WALKS = [
  [0, 1, 2],
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

export interface VolumeGrid {
  points: Float64Array;
  cells: number[];
  values: Float64Array;
  gradients: Float64Array;
}

/** Samples the field once, and gives the grid of whatever is taken of it. */
export function volumeGrid(sampler: PictureSource, field: string): (look: WaveLook) => VolumeGrid {
  const withField = sampler.needsField(field);
  if (withField === undefined) throw new InputError('field', `this solution has no field ${quoted(field)}`);
  const bounds = sampler.surroundings();
  const extent = extentOf(bounds);
  const spacing = Math.cbrt((extent[0] * extent[1] * extent[2]) / GRID_POINTS);
  const counts = extent.map((length) => Math.max(3, Math.round(length / spacing)));
  const strides = [1, counts[0], counts[0] * counts[1]];
  const indexAlong = (point: number, axis: number): number =>
    Math.floor(point / strides[axis]) % counts[axis];
  const local = range(strides[2] * counts[2]).map((point): Vec3 => {
    const along = (axis: number): number => (extent[axis] * indexAlong(point, axis)) / (counts[axis] - 1);
    return add(add(bounds.min, NUDGE), [along(0), along(1), along(2)]);
  });
  const sampled = sampler.at(local, withField).find(({ name }) => name === field)!;
  const cells = range(local.length)
    .filter((point) => counts.every((count, axis) => indexAlong(point, axis) < count - 1))
    .flatMap((point) =>
      WALKS.flatMap(([a, b, c]) => {
        const second = point + strides[a] + strides[b];
        return [point, point + strides[a], second, second + strides[c]];
      }),
    );
  const points = packPoints(local.map((point) => toProject(sampler.solution.scaling, point)));
  return (look) => {
    const values = magnitudes(shownField(sampled, look));
    const gradients = new Float64Array(3 * values.length);
    for (let point = 0; point < values.length; point++) {
      for (let axis = 0; axis < 3; axis++) {
        const index = indexAlong(point, axis);
        const [back, ahead] = [Number(index > 0), Number(index < counts[axis] - 1)];
        const rise = values[point + ahead * strides[axis]] - values[point - back * strides[axis]];
        gradients[3 * point + axis] = (rise * counts[axis]) / ((back + ahead) * extent[axis]) || 0;
      }
    }
    return { points, cells, values, gradients };
  };
}

export function isosurface({ points, cells, values, gradients }: VolumeGrid, level: number): Isosurface {
  const [corners, normals]: number[][] = [[], []];
  levelSet(cells, 4, values, level, (from, to, t) => {
    pushBlend(corners, points, from, to, t);
    pushBlend(normals, gradients, from, to, t);
  });
  for (let k = 0; k < normals.length; k += 3) {
    const length = Math.hypot(normals[k], normals[k + 1], normals[k + 2]) || 1;
    for (let axis = 0; axis < 3; axis++) normals[k + axis] /= length;
  }
  return { level, triangles: Float64Array.from(corners), normals: Float64Array.from(normals) };
}
