/** Why a choice of methods cannot work in a duct. */
import type { Interior, MethodChoice } from '../../project/method';
import type { MethodRules } from '../pulses/objections';
import { IDLE, type Reasons } from '../reasons';
import type { Situation } from '../scalar/situation';

const NOT_HERE = 'does not go with the finite differences of a duct';

export function ductRules(method: MethodChoice, { pulses }: Situation): MethodRules {
  const ofInterior = (interior?: Interior): Reasons => [
    !pulses?.needs && interior === 'finite-difference' && 'is for sound in a duct',
    interior !== 'finite-difference' &&
      (pulses?.cause ? `cannot solve ${pulses.cause}, which needs "finite-difference"` : NOT_HERE),
  ];
  return {
    ofInterior,
    ofPatches: () => ['do not go with the uniform grid of a duct'],
    byKey: () => ({
      ...Object.fromEntries(Object.keys(method).map((key) => [key, [NOT_HERE]])),
      interior: ofInterior(method.interior),
      order: [(method.order ?? 2) % 2 === 1 && 'must be 2, 4 or 6 with finite differences'],
      refinement: [method.refinement !== 'uniform' && NOT_HERE],
      timeScheme: [`${NOT_HERE}, whose steps are leapfrog's`],
      kernelTerms: [!pulses?.hasOpenEnd && `${IDLE}: no face is open`],
    }),
  };
}
