/** Which solver waves in time get, and why a choice of methods cannot work with it. */
import { isOneOf, QUADRATURES, type Interior, type MethodChoice } from '../../project/method';
import { ductRules } from '../duct/objections';
import { leapfrogRules } from '../leapfrog/objections';
import { IDLE, type Reasons } from '../reasons';
import type { Situation, Zone } from '../scalar/situation';
import { WaveRules } from '../waves/objections';

/** "spectrum" solves all frequencies at once; the others step in time. */
export type Engine = 'spectrum' | 'power-law' | 'dg' | 'finite-difference';

export interface MethodRules {
  ofInterior(interior: Interior, zones: Zone[]): Reasons;
  ofPatches(): Reasons;
  byKey(): Partial<Record<keyof MethodChoice, Reasons>>;
}

export function engineOf({ interior }: MethodChoice, { pulses, zones }: Situation): Engine {
  const chosen = [interior, ...zones.map((zone) => zone.interior)];
  return pulses!.needs ?? chosen.find((own) => isOneOf(own, 'dg', 'finite-difference')) ?? 'spectrum';
}

const WITHOUT_LAW = `${IDLE}: no surface has a power law`;

function spectrumRules(method: MethodChoice, situation: Situation): MethodRules {
  const rules = new WaveRules(method, situation);
  return {
    ofInterior: (interior, zones) => rules.ofInterior(interior, zones),
    ofPatches: () => rules.ofPatches(),
    byKey: () => ({
      ...rules.byKey(),
      timeScheme: [!isOneOf(method.timeScheme, ...QUADRATURES) && 'is not available for waves'],
      shift: [WITHOUT_LAW],
      trace: [WITHOUT_LAW],
      kernelTerms: [`${IDLE}: there is no duct with an open end`],
    }),
  };
}

function powerLawRules(method: MethodChoice, situation: Situation): MethodRules {
  const rules = spectrumRules(method, situation);
  const ofInterior = (interior?: Interior): Reasons => [interior !== 'bem' && 'does not go with a power law'];
  return {
    ...rules,
    ofInterior,
    byKey() {
      const common = rules.byKey();
      return {
        ...common,
        interior: ofInterior(method.interior),
        timeScheme: [
          ...common.timeScheme!,
          method.timeScheme === 'trapezoidal' && 'never forgets, so it cannot step a power law',
        ],
        tolerance: [
          !!method.tolerance &&
            (method.tolerance < 1e-7 || method.tolerance > 1e-4) &&
            'must be from 1e-7 to 1e-4 with a power law',
        ],
        refinement: [
          method.refinement !== 'uniform' &&
            'does not go with a power law, whose step halves with all of the mesh',
        ],
        shift: [],
        trace: [],
      };
    },
  };
}

const RULES = {
  spectrum: spectrumRules,
  'power-law': powerLawRules,
  dg: leapfrogRules,
  'finite-difference': ductRules,
};

export function pulseRules(method: MethodChoice, situation: Situation): MethodRules {
  return RULES[engineOf(method, situation)](method, situation);
}
