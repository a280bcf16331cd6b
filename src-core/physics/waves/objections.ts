/** Why a choice of methods cannot work for waves. `scalar/objections.ts` reports these reasons. */
import { isOneOf, type Interior, type MethodChoice } from '../../project/method';
import { againstAgglomeration, againstHigherOrder, againstPolyhedra } from '../polyhedral/objections';
import { IDLE, type Reasons } from '../reasons';
import type { Situation, Zone } from '../scalar/situation';

const STATIC_ONLY = 'is not available for waves';
export const IN_TIME_ONLY = 'is for a transient study of waves';

export class WaveRules {
  constructor(
    private readonly method: MethodChoice,
    private readonly situation: Situation,
  ) {}

  ofInterior(interior: Interior, zones: Zone[]): Reasons {
    const unfit = zones.find(({ needsCells }) => needsCells);
    return [
      isOneOf(interior, 'dg', 'finite-difference') && IN_TIME_ONLY,
      !isOneOf(interior, 'fem', 'bem', 'polyhedral') && STATIC_ONLY,
      ...(interior === 'polyhedral' ? againstPolyhedra(zones, this.situation) : []),
      interior === 'bem' && unfit && `needs constant, isotropic materials, which ${unfit.label} is not`,
    ];
  }

  ofPatches(): Reasons {
    return ['are not available for waves; give local mesh sizes in their place'];
  }

  byKey(): Partial<Record<keyof MethodChoice, Reasons>> {
    const { method, situation } = this;
    const following = situation.zones.filter((zone) => !zone.interior);
    const highestOrder = situation.waves === 'maxwell' ? 2 : 4;
    return {
      ...Object.fromEntries(Object.keys(method).map((key) => [key, [STATIC_ONLY]])),
      interior: [
        !following.length && method.interior !== 'bem' && `${IDLE}: no inside is solved by it`,
        ...(method.interior ? this.ofInterior(method.interior, following) : []),
      ],
      exterior: [
        !situation.hasExterior && `${IDLE}: the model has no exterior`,
        method.exterior !== 'symmetric' && STATIC_ONLY,
      ],
      solver: [method.solver !== 'krylov' && STATIC_ONLY],
      cellsPerPolyhedron: againstAgglomeration(method, situation),
      order: [
        againstHigherOrder(method, situation),
        (method.order ?? 1) > highestOrder && `is at most ${highestOrder} for these waves`,
      ],
      refinement: [method.refinement === 'residual' && STATIC_ONLY],
      tolerance: [],
      timeScheme: [`${IDLE}: the study is not transient`],
      shift: [IN_TIME_ONLY],
      trace: [IN_TIME_ONLY],
      upwinding: ['is for the interior "dg"'],
      kernelTerms: [IN_TIME_ONLY],
    };
  }
}
