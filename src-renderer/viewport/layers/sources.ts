/** Marks for what excites a model of waves: fronts with an arrow for a plane wave, and a star or an arrow at a point. */
import type { Object3D } from 'three';
import { range } from '../../../src-core/algebra/collections';
import { centerOf, cornersOf, diagonalOf, isEmpty } from '../../../src-core/geometry/bounds';
import {
  AXES,
  combination,
  cross,
  dot,
  norm,
  perpendiculars,
  step,
  sub,
  type Vec3,
} from '../../../src-core/geometry/vec3';
import type { Preview } from '../../../src-core/study/results';
import type { Sources } from '../../document/waves';
import type { Frame } from '../frame';
import { inkOf, POLARIZATION, SOURCE } from '../palette';
import { arrowHead } from './fields';
import { lines } from './parts';

const FRONTS = 3;
const RAYS = 4;

export function arrow(tail: Vec3, direction: Vec3, length: number, isFlat: boolean): number[] {
  const tip = step(tail, length, direction);
  const normals = isFlat ? [AXES[2]] : perpendiculars(direction);
  return [...tail, ...tip, ...normals.flatMap((normal) => arrowHead(tip, direction, normal, 0.22 * length))];
}

function star(at: Vec3, radius: number, isFlat: boolean): number[] {
  const planes = isFlat
    ? [[0, 1]]
    : [
        [0, 1],
        [1, 2],
        [2, 0],
      ];
  return planes.flatMap((plane) =>
    range(RAYS).flatMap((k) => {
      const ray = combination(
        plane.map((axis) => AXES[axis]),
        [Math.cos, Math.sin].map((of) => of((Math.PI * k) / RAYS)),
      );
      return [...step(at, -radius, ray), ...step(at, radius, ray)];
    }),
  );
}

/** Upstream of the bodies. An electric field out of the drawing's plane is a star. */
function planeWaveMarks({ direction, polarization }: NonNullable<Sources['planeWave']>, preview: Preview) {
  const [{ bounds, space }, size] = [preview, 0.25 * diagonalOf(preview.bounds)];
  const [isFlat, middle] = [space !== '3d', centerOf(bounds)];
  const upstream = Math.min(...cornersOf(bounds).map((corner) => dot(sub(corner, middle), direction)));
  const tail = step(middle, upstream - 1.25 * size, direction);
  const [u, v] = isFlat ? [cross(AXES[2], direction), AXES[2]] : perpendiculars(direction);
  const outline = isFlat
    ? [
        [-1, 0],
        [1, 0],
      ]
    : [
        [1, 1],
        [1, -1],
        [1, -1],
        [-1, -1],
        [-1, -1],
        [-1, 1],
        [-1, 1],
        [1, 1],
      ];
  const fronts = range(FRONTS).flatMap((k) =>
    outline.flatMap(([a, b]) =>
      combination([tail, direction, u, v], [1, 0.2 * k * size, 0.45 * a * size, 0.45 * b * size]),
    ),
  );
  const behind = step(tail, -0.2 * size, direction);
  const drawn: Vec3 | undefined =
    polarization && (isFlat ? [polarization[0], polarization[1], 0] : polarization);
  return {
    wave: [...fronts, ...arrow(tail, direction, size, isFlat)],
    field: [
      ...(drawn && norm(drawn) > 0.01 ? arrow(behind, drawn, 0.7 * size, isFlat) : []),
      ...(isFlat && polarization?.[2] ? star(behind, 0.08 * size, true) : []),
    ],
  };
}

/** x, y, z of both ends of each stroke: of the sources, and of the plane wave's electric field. */
export function sourceMarks({ planeWave, points }: Sources, preview: Preview): [number[], number[]] {
  if (isEmpty(preview.bounds)) return [[], []];
  const [size, isFlat] = [0.04 * diagonalOf(preview.bounds), preview.space !== '3d'];
  const { wave = [], field = [] } = planeWave ? planeWaveMarks(planeWave, preview) : {};
  const spots = points.flatMap(({ at, direction }) =>
    direction ? arrow(step(at, -2 * size, direction), direction, 4 * size, isFlat) : star(at, size, isFlat),
  );
  return [[...wave, ...spots], field];
}

export function sourceObjects(sources: Sources, preview: Preview, frame: Frame): Object3D[] {
  const [marks, field] = sourceMarks(sources, preview);
  return [
    ...lines([...marks, ...field], frame, { colour: inkOf(false), width: 3.2, onTop: 2 }),
    ...lines(marks, frame, { colour: SOURCE, width: 1.8, onTop: 2.5 }),
    ...lines(field, frame, { colour: POLARIZATION, width: 1.8, onTop: 2.5 }),
  ];
}
