/** Initial fields, the current density and the plane pulse, as the steps take them. */
import { largest, range } from '../../algebra/collections';
import { scaled } from '../../algebra/vectors';
import { extentOf } from '../../geometry/bounds';
import { contains, formBounds } from '../../geometry/forms';
import { norm, type Vec3 } from '../../geometry/vec3';
import { toProject, type Scene } from '../../meshing/scene';
import { unlessRefused } from '../../project/errors';
import { formatShort } from '../../project/format-number';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { backgroundOf, pulseAt, type PlanePulse } from '../pulses/plane-wave';
import { survey } from '../pulses/survey';
import { valueAtPoint } from '../scalar/regions';
import type { OpenBoundary } from './boundary';
import type { Fields, Interior } from './interior';
import { BoundaryLoads, CellLoads } from './loads';
import type { March } from './march';

/** Along each axis of a piece. */
const PLACES = 7;
/** Of an initial field: what may be left of its peak on the boundary, and what the cells may miss of its norm. */
const [MOST_AT_BOUNDARY, MOST_MISSED] = [0.02, 0.2];

const byAxis = (part: (axis: number) => number): Vec3 => [part(0), part(1), part(2)];

/** In rad/s, the highest that matters in the current density; 0 if a grid of points does not tell. */
export function bandOfCurrent(
  { physics, timing }: ElectromagneticModel,
  scene: Scene,
  accuracy: number,
): number {
  const places = scene.pieces.flatMap(({ form, sheet }) => {
    const bounds = formBounds(form);
    const points = range(sheet ? 0 : PLACES ** 3).map((k) =>
      byAxis(
        (axis) =>
          bounds.min[axis] +
          (extentOf(bounds)[axis] * ((Math.floor(k / PLACES ** axis) % PLACES) + 0.53)) / PLACES,
      ),
    );
    return points
      .filter((point) => contains(form, point))
      .map((point) => ({ point: toProject(scene.scaling, point) }));
  });
  const bands = (physics.currentDensity ?? []).map(
    (signal) =>
      (signal && unlessRefused(() => survey(signal, { end: timing!.end, accuracy, places }).resolved)) ?? 0,
  );
  return largest(bands, 0);
}

export function sourcesOf(
  model: ElectromagneticModel,
  scene: Scene,
  { interior, boundary }: { interior: Interior; boundary: OpenBoundary },
  pulse?: PlanePulse,
): Pick<March, 'initial' | 'current' | 'incident'> & { warnings: string[] } {
  const [{ initial, currentDensity }, { transit, impedance }] = [model.physics, backgroundOf(model, scene)];
  const [inCells, onBoundary] = [
    initial || currentDensity ? new CellLoads(interior.space) : undefined,
    new BoundaryLoads(boundary),
  ];
  const [warnings, factors]: [string[], Record<keyof Fields, number>] = [
    [],
    { electric: 1, magnetic: impedance },
  ];

  const atStart = (kind: keyof Fields): Float64Array | undefined => {
    const [parts, place] = [initial?.[`${kind}Field`], `physics.initial.${kind}Field`];
    if (!parts) return undefined;
    const [inside, outermost] = [inCells!, onBoundary].map(({ points }) =>
      points.map((point) => byAxis((axis) => factors[kind] * valueAtPoint(scene, parts[axis], point))),
    );
    const property = interior.materials[kind === 'electric' ? 'permittivity' : 'permeability'];
    const { field, missed } = inCells!.projected(inside, property, interior[kind]);
    const left = largest(outermost.map(norm)) / largest([...inside, ...outermost].map(norm));
    if (left > MOST_AT_BOUNDARY)
      warnings.push(
        `${place}: it still has ${formatShort(100 * left, 2)}% of its peak where the meshed region ends, and is taken as zero beyond. Enlarge the region.`,
      );
    if (missed > MOST_MISSED)
      warnings.push(
        `${place}: the mesh is too coarse for it, and misses ${formatShort(100 * missed, 2)}% of it. Give a smaller mesh size.`,
      );
    return field;
  };

  const currentOf = (signals: NonNullable<typeof currentDensity>): March['current'] => {
    const points = inCells!.points.map((point) => toProject(scene.scaling, point));
    const factor = impedance * scene.scaling.size * model.metresPerUnit;
    return inCells!.inTime((point, time) =>
      byAxis((axis) => factor * (signals[axis]?.at(time * transit, points[point]) ?? 0)),
    );
  };

  return {
    initial: { electric: atStart('electric'), magnetic: atStart('magnetic') },
    current: currentDensity && currentOf(currentDensity),
    incident:
      pulse &&
      ((kind, time) =>
        onBoundary.traceOf(
          scaled(pulseAt(pulse, `${kind}Field`, onBoundary.points, time * transit), factors[kind]),
        )),
    warnings,
  };
}
