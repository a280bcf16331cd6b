/** Why polyhedral cells cannot be used, in any physics. */
import type { MethodChoice } from '../../project/method';
import { IDLE, type Reasons } from '../reasons';
import { interiorOf, type Situation, type Zone } from '../scalar/situation';

/** Halving makes eight cells of one. Larger polyhedra might not shrink with that, and two meshes agree on a wrong value. */
const MOST_WITH_MEANS = 8;

function polyhedralZones(method: MethodChoice, situation: Situation): Zone[] {
  return situation.zones.filter((zone) => interiorOf(zone, method, situation) === 'polyhedral');
}

export function againstPolyhedra(zones: readonly Zone[], { dimension }: Situation): Reasons {
  return [
    dimension !== 3 && 'works only in 3D models',
    ...zones.map(({ label, law, needsFem, needsSimplices }) => {
      const cause = (law && 'it is nonlinear') ?? needsFem ?? needsSimplices;
      return cause && `cannot hold ${label}, since ${cause}; "fem" can`;
    }),
  ];
}

export function againstHigherOrder(method: MethodChoice, situation: Situation): Reasons[number] {
  return (
    (method.order ?? 1) > 1 &&
    polyhedralZones(method, situation).length > 0 &&
    'must be 1 with the interior "polyhedral"'
  );
}

export function againstAgglomeration(method: MethodChoice, situation: Situation): Reasons {
  const zones = polyhedralZones(method, situation);
  const averaged = zones.find(({ needsCells, hasSource }) => needsCells || hasSource);
  return [
    !zones.length && `${IDLE}: no part has the interior "polyhedral"`,
    (method.cellsPerPolyhedron ?? 1) > MOST_WITH_MEANS &&
      averaged &&
      `must be at most ${MOST_WITH_MEANS}, since ${averaged.label} has a source or a material that varies`,
  ];
}
