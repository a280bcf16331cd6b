/** Why a choice of methods cannot work for eddy currents. `scalar/objections.ts` reports these reasons. */
import { isOneOf, type Interior, type MethodChoice } from '../../project/method';
import type { Situation } from '../scalar/situation';

type Reasons = (string | false | undefined)[];

const ELSEWHERE = 'is not available for eddy currents';

export class EddyRules {
  constructor(
    private readonly method: MethodChoice,
    private readonly situation: Situation,
  ) {}

  ofInterior(interior: Interior): Reasons {
    return [interior !== 'fem' && ELSEWHERE];
  }

  ofPatches(): Reasons {
    return ['are not available for eddy currents; give local mesh sizes in their place'];
  }

  byKey(): Partial<Record<keyof MethodChoice, Reasons>> {
    const [{ method }, { isTransient }] = [this, this.situation.eddy!];
    return {
      ...Object.fromEntries(Object.keys(method).map((key) => [key, [ELSEWHERE]])),
      interior: this.ofInterior(method.interior ?? 'fem'),
      exterior: [method.exterior !== 'symmetric' && ELSEWHERE],
      solver: [!isOneOf(method.solver, 'direct') && ELSEWHERE],
      order: [(method.order ?? 1) > 2 && 'is at most 2 for eddy currents'],
      refinement: [method.refinement === 'residual' && ELSEWHERE],
      tolerance: [],
      timeScheme: [!isTransient && 'has nothing to act on: the study is not transient'],
      skin: [method.skin === 'impedance' && isTransient && 'needs a frequency study'],
    };
  }
}
