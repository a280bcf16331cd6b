/** Why a choice of methods cannot work with discontinuous elements in time. */
import type { Interior, MethodChoice } from '../../project/method';
import type { MethodRules } from '../pulses/objections';
import { IDLE, type Reasons } from '../reasons';
import type { Situation } from '../scalar/situation';
import { WaveRules } from '../waves/objections';

export function leapfrogRules(method: MethodChoice, situation: Situation): MethodRules {
  const rules = new WaveRules(method, situation);
  const ofInterior = (interior?: Interior): Reasons => [
    situation.waves !== 'maxwell' && interior === 'dg' && 'is for electromagnetic waves in 3D',
    interior !== 'dg' &&
      (situation.pulses!.cause
        ? `cannot hold ${situation.pulses!.cause}, which needs "dg"`
        : 'does not go with "dg", which takes all bodies or none'),
    !situation.zones.length && `${IDLE}: give a body a material, or add an artificial boundary`,
  ];
  return {
    ofInterior,
    ofPatches: () => rules.ofPatches(),
    byKey: () => ({
      ...rules.byKey(),
      interior: ofInterior(method.interior),
      solver: [method.solver !== 'direct' && 'does not go with "dg", whose steps share one factorisation'],
      timeScheme: [
        method.timeScheme !== 'bdf2' && 'does not go with "dg", whose boundary is stepped by "bdf2"',
      ],
      penalty: [
        (method.penalty ?? 1) < 1 && 'must be at least 1 with "dg", or the steps may grow without bound',
      ],
      tolerance: [
        (method.tolerance ?? 1) < 1e-7 && 'must be at least 1e-7 with "dg"',
        (method.tolerance ?? 0) > 1e-3 && 'must be at most 0.001 with "dg", or the boundary may give energy',
      ],
      refinement: [
        method.refinement !== 'uniform' && 'does not go with "dg", whose step halves with all of the mesh',
      ],
      boundaryOrder: [(method.boundaryOrder ?? 1) > 1 && 'is at most 1 with "dg"'],
      upwinding: [],
      trace: [`${IDLE}: no surface has a power law`],
      shift: [`${IDLE}: no surface has a power law`],
      kernelTerms: [`${IDLE}: there is no duct with an open end`],
    }),
  };
}
