/** Why a choice of methods cannot work for elasticity. `scalar/objections.ts` reports these reasons. */
import { isOneOf, type Interior, type MethodChoice } from '../../project/method';
import { macroKeyRules } from '../macro/objections';
import { IDLE, type Reasons } from '../reasons';
import { interiorOf, type Situation, type Zone } from '../scalar/situation';

const NOT_ELASTIC = 'is not available for elasticity';

export class ElasticRules {
  constructor(
    private readonly method: MethodChoice,
    private readonly situation: Situation,
  ) {}

  ofInterior(interior: Interior, zones: Zone[]): Reasons {
    const unfit = zones.find(({ needsCells }) => needsCells);
    return [
      !isOneOf(interior, 'fem', 'bem', 'macro-element') && NOT_ELASTIC,
      interior !== 'fem' &&
        unfit &&
        `needs constant materials with no force density, which ${unfit.label} is not`,
    ];
  }

  ofPatches(): Reasons {
    return ['are not available for elasticity; give local mesh sizes in their place'];
  }

  byKey(): Partial<Record<keyof MethodChoice, Reasons>> {
    const { method, situation } = this;
    const following = situation.zones.filter((zone) => !zone.interior);
    const interiors = situation.zones.map((zone) => interiorOf(zone, method, situation));
    return {
      ...Object.fromEntries(Object.keys(method).map((key) => [key, [NOT_ELASTIC]])),
      interior: [
        !following.length && method.interior !== 'bem' && `${IDLE}: no inside is solved by it`,
        ...(method.interior ? this.ofInterior(method.interior, following) : []),
      ],
      exterior: [
        !situation.hasExterior && `${IDLE}: the model has no exterior`,
        method.exterior !== 'symmetric' && NOT_ELASTIC,
      ],
      solver: [
        !isOneOf(method.solver, 'direct', 'krylov') && NOT_ELASTIC,
        method.solver !== 'direct' &&
          interiors.includes('macro-element') &&
          'does not go with macro-elements; "direct" does',
      ],
      order: [(method.order ?? 1) > 4 && 'is at most 4 for elasticity'],
      boundaryOrder: [
        !situation.hasExterior && !interiors.includes('bem') && `${IDLE}: there are no boundary elements`,
      ],
      refinement: [method.refinement === 'residual' && NOT_ELASTIC],
      tolerance: [],
      ...macroKeyRules(method, interiors.includes('macro-element')),
    };
  }
}
