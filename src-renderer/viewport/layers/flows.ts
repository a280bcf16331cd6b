/** Arrows on the model for the velocities that are typed. Their lengths go with the speed. */
import type { Object3D } from 'three';
import { largest, range } from '../../../src-core/algebra/collections';
import { boundsOf, extentOf } from '../../../src-core/geometry/bounds';
import { norm, step, unit, unpackPoints, type Vec3 } from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import type { Preview } from '../../../src-core/study/results';
import { holds } from '../../document/surfaces';
import { velocityOf } from '../../document/transport';
import type { Frame } from '../frame';
import { inkOf, SOURCE } from '../palette';
import { head } from './directions';
import { lines } from './parts';

/** Along a body's longest side, and at least along the others. */
const ACROSS = { planar: 14, spatial: 6, least: 3 };
/** Of the fastest, what gets no arrow. */
const STILL = 0.02;

/** x, y, z of both ends of each stroke. A later body takes the place of an earlier one, and of its flow. */
export function flowMarks(preview: Preview, project: Project): number[] {
  const isPlanar = preview.space !== '3d';
  const drawn = preview.bodies.filter(({ name }) => project.bodies.some((body) => body.name === name));
  const velocities = drawn.map(({ name }) =>
    project.figure?.hidden?.includes(name)
      ? undefined
      : velocityOf(
          project,
          project.bodies.find((body) => body.name === name)!,
        ),
  );
  if (!velocities.some(Boolean)) return [];
  const shapes = drawn.map(({ triangles }) => unpackPoints(triangles));
  const samples = velocities.flatMap((velocity, body) => {
    if (!velocity || !shapes[body].length) return [];
    const bounds = boundsOf(shapes[body]);
    const extent = extentOf(bounds);
    const room = largest(extent) / ACROSS[isPlanar ? 'planar' : 'spatial'];
    // Off the middle by a little, where triangles tend to meet.
    const [xs, ys, zs] = extent.map((length, axis) => {
      const count = length ? Math.max(ACROSS.least, Math.round(length / room)) : 1;
      return range(count).map(
        (k) => bounds.min[axis] + (length * (k + 0.5 + 1e-4 * Math.sqrt(axis + 2))) / count,
      );
    });
    return xs
      .flatMap((x) => ys.flatMap((y) => zs.map((z): Vec3 => [x, y, z])))
      .filter((spot) => !(preview.space === 'axisymmetric' && spot[0] < 0))
      .filter((spot) => shapes.findLastIndex((shape) => holds(shape, spot, isPlanar)) === body)
      .map((spot) => ({ spot, room, velocity: velocity(spot) }));
  });
  const fastest = largest(samples.map(({ velocity }) => norm(velocity)));
  return samples.flatMap(({ spot, room, velocity }) => {
    const share = norm(velocity) / fastest;
    if (!(share > STILL)) return [];
    const [tail, tip] = [-0.38, 0.38].map((t) => step(spot, t * share * room, unit(velocity)));
    return [...tail, ...tip, ...head(tip, unit(velocity), 0.2 * Math.sqrt(share) * room, isPlanar)];
  });
}

export function flowObjects(preview: Preview, project: Project, frame: Frame): Object3D[] {
  const marks = flowMarks(preview, project);
  return [
    ...lines(marks, frame, { colour: inkOf(false), width: 3, onTop: 2 }),
    ...lines(marks, frame, { colour: SOURCE, width: 1.5, onTop: 2.5 }),
  ];
}
