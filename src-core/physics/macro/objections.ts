/** Why macro-elements, or their settings, cannot act. Every physics that has them reports these reasons. */
import { isOneOf, type MethodChoice } from '../../project/method';
import { IDLE, type Reasons } from '../reasons';
import type { Situation, Zone } from '../scalar/situation';

export function againstMacroElements(zones: readonly Zone[], situation: Situation): Reasons {
  const unfit = zones.find(({ needsCells }) => needsCells);
  return [
    situation.isRevolved && 'works only in planar and 3D models',
    unfit &&
      `needs constant, isotropic materials with no source but a uniform one, which ${unfit.label} is not`,
    situation.hasPatches && 'cannot have mesh patches; give local mesh sizes in their place',
  ];
}

export function macroKeyRules(
  { macroForm, macroFineness }: MethodChoice,
  hasMacroElements: boolean,
): Record<'macroForm' | 'macroFineness' | 'seriesTerms', Reasons> {
  const idle = !hasMacroElements && `${IDLE}: no part has the interior "macro-element"`;
  return {
    macroForm: [idle],
    macroFineness: [
      idle,
      macroForm === 'simplified' &&
        !Number.isInteger(macroFineness) &&
        'must be a whole number with the form "simplified", whose meshes are nested',
    ],
    seriesTerms: [
      idle,
      !isOneOf(macroForm, 'neumann-series', 'dirichlet-series') &&
        `${IDLE}: the macro-element form is not "neumann-series" or "dirichlet-series"`,
    ],
  };
}
