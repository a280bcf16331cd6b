/** Marks on a solid: triangles where it is held, and arrows for its loads and its remote stress. */
import type { Object3D } from 'three';
import { largest, range } from '../../../src-core/algebra/collections';
import { centerOf, diagonalOf, isEmpty } from '../../../src-core/geometry/bounds';
import {
  AXES,
  cross,
  dot,
  norm,
  perpendiculars,
  scale,
  step,
  unit,
  type Vec3,
} from '../../../src-core/geometry/vec3';
import type { Project } from '../../../src-core/physics/declarations';
import type { ConditionInput, PhysicsInput } from '../../../src-core/physics/elasticity/declaration';
import { normalsOf } from '../../../src-core/physics/transport/resolve';
import { unlessRefused } from '../../../src-core/project/errors';
import type { Evaluator } from '../../../src-core/project/expressions/evaluator';
import type { Preview } from '../../../src-core/study/results';
import { itemNamed } from '../../document/items';
import { actingSpots, isBoundedSolid } from '../../document/solids';
import { valuesOf } from '../../document/validity';
import type { Frame } from '../frame';
import { LOAD, SUPPORT } from '../palette';
import { axisIndex, lines } from './parts';
import { arrow } from './sources';

type Spot = ReturnType<typeof actingSpots>[number];
type Load = Extract<ConditionInput, { value: unknown }>;

/** Of the strongest, what gets no arrow. */
const SLIGHT = 0.02;
/** The longest arrow on a face, and the arrows of the remote stress, in the model's diagonals. */
const LONGEST = { onFace: 0.07, remote: 0.2 };

/** A triangle whose tip touches the solid. A roller has a line under it, on which it slides. */
function support({ at, outward, room }: Spot, only: string | undefined, isFlat: boolean): number[] {
  const axis = only && AXES[axisIndex(only)];
  const away = axis ? scale(axis, dot(axis, outward) < -0.01 ? -1 : 1) : outward;
  const size = (isFlat ? 0.5 : 0.3) * room;
  return (isFlat ? [cross(AXES[2], away)] : perpendiculars(away)).flatMap((across) => {
    const base = (height: number): Vec3[] =>
      [-0.6, 0.6].map((side) => step(step(at, height * size, away), side * size, across));
    const [left, right] = base(1);
    return [at, left, left, right, right, at, ...(axis ? base(1.4) : [])].flat();
  });
}

/** The force per area, up to a factor. It throws where a formula is faulty. */
function tractionOf(load: Load, values: Evaluator): (spot: Spot) => Vec3 {
  if (load.type === 'force') {
    const total = values.vector(load.value, '', values.dimension === 2 ? 'lineLoad' : 'force');
    return () => total;
  }
  const parts = [load.value]
    .flat()
    .map((formula) => values.spatial(formula, '', 'pressure', normalsOf(values)));
  return ({ at, normal, outward }) => {
    const [x, y = 0, z = 0] = parts.map((part) => part.at(...at, normal));
    return load.type === 'pressure' ? scale(outward, -x) : [x, y, z];
  };
}

/** Outside the solid: a pull starts on it, a push ends on it, and a shear runs beside it. */
function loadArrows(
  spots: readonly Spot[],
  tractions: readonly Vec3[],
  longest: number,
  isFlat: boolean,
): number[] {
  const strongest = largest(tractions.map(norm));
  return spots.flatMap(({ at, outward, room }, k) => {
    const share = norm(tractions[k]) / strongest;
    if (!(share > SLIGHT)) return [];
    const direction = unit(tractions[k]);
    const pull = dot(direction, outward);
    const isShear = Math.abs(pull) < 0.3;
    const length = share * Math.min(longest, (isShear ? 0.75 : 1.6) * room);
    const tail = isShear
      ? step(step(at, 0.3 * room, outward), -length / 2, direction)
      : step(at, pull < 0 ? -length : 0, direction);
    return arrow(tail, direction, length, isFlat);
  });
}

/** σn on the sides of a box round the bodies. */
function remoteArrows({ background }: PhysicsInput, { bounds, space }: Preview, values: Evaluator): number[] {
  const [stress, size, isFlat] = [background?.stress ?? {}, diagonalOf(bounds), space !== '3d'];
  const entry = (i: number, j: number): number =>
    values.number(stress[['xyz'[i], 'xyz'[j]].sort().join('') as keyof typeof stress] ?? 0, '', 'pressure');
  const sides = range(values.dimension).flatMap((axis) =>
    [-1, 1].flatMap((sign) => {
      const outward = scale(AXES[axis], sign);
      const middle = step(centerOf(bounds), (bounds.max[axis] - bounds.min[axis]) / 2 + 0.2 * size, outward);
      const traction = scale([entry(axis, 0), entry(axis, 1), entry(axis, 2)], sign);
      return [-0.3, 0, 0.3].map((share) => {
        const at = step(middle, share * size, AXES[axis ? 0 : 1]);
        return { spot: { at, outward, normal: outward, room: 0.3 * size }, traction };
      });
    }),
  );
  return loadArrows(
    sides.map(({ spot }) => spot),
    sides.map(({ traction }) => traction),
    LONGEST.remote * size,
    isFlat,
  );
}

/** x, y, z of both ends of each stroke. A load whose formula is faulty has none. */
export function solidMarks(preview: Preview, project: Project): { supports: number[]; loads: number[] } {
  const [{ physics }, values, isFlat] = [project, valuesOf(project), preview.space !== '3d'];
  if (physics.type !== 'elasticity' || !values || isEmpty(preview.bounds)) return { supports: [], loads: [] };
  const conditions = physics.conditions ?? [];
  const spotsOf = ({ on }: ConditionInput): Spot[] =>
    [on]
      .flat()
      .flatMap((text) => itemNamed(project, text) ?? [])
      .filter(({ body }) => !project.figure?.hidden?.includes(body))
      .flatMap((item) => actingSpots(project, preview, item));
  const arrowsOf = (load: Load): number[] => {
    const spots = spotsOf(load);
    return loadArrows(
      spots,
      spots.map(tractionOf(load, values)),
      LONGEST.onFace * diagonalOf(preview.bounds),
      isFlat,
    );
  };
  return {
    supports: conditions.flatMap((own) =>
      own.type === 'fixed' ? spotsOf(own).flatMap((spot) => support(spot, own.only, isFlat)) : [],
    ),
    loads: [
      ...conditions.flatMap((own) => ('value' in own && unlessRefused(() => arrowsOf(own))) || []),
      ...((!isBoundedSolid(project) && unlessRefused(() => remoteArrows(physics, preview, values))) || []),
    ],
  };
}

export function loadObjects(preview: Preview, project: Project, frame: Frame): Object3D[] {
  const { supports, loads } = solidMarks(preview, project);
  // In space they go behind the bodies, which tells the side that they are on.
  const onTop = preview.space === '3d' ? undefined : 2.5;
  return [
    ...lines(supports, frame, { colour: SUPPORT, width: 1.8, onTop }),
    ...lines(loads, frame, { colour: LOAD, width: 1.8, onTop }),
  ];
}
