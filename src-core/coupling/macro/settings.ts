/** What a project leaves open of its macro-elements. */
import { largest } from '../../algebra/collections';
import type { Panel } from '../../boundary/panels';
import { MACRO_FORMS, type MethodChoice } from '../../project/method';
import type { MacroSettings } from './elements';

/** The unknowns of an own mesh beyond which its matrices take more than a moment. */
const QUICK_UNKNOWNS = 2500;

/** At least 2, so that a curved panel holds the rigid motions. In the plane a cubic costs little more. */
const traceDegree = (order: number, dimension: number): number => Math.max(order, dimension === 2 ? 3 : 2);

/** Up to 4 in the plane and 2 in space, as far as the largest piece of the starting mesh stays quick. */
export function usualFineness(
  pieces: readonly Panel[][],
  { dimension, components, order }: Record<'dimension' | 'components' | 'order', number>,
  isHalved: boolean,
): number {
  const panels = largest(pieces.map(({ length }) => length));
  const unknownsAt = (fineness: number): number =>
    (components *
      panels *
      (fineness * (isHalved ? 2 : 1) * traceDegree(order, dimension)) ** (dimension - 1)) /
    (dimension - 1);
  return (dimension === 2 ? [4, 2] : [2]).find((fineness) => unknownsAt(fineness) <= QUICK_UNKNOWNS) ?? 1;
}

/**
 * Tractions have the degree of the traces, and so hold them, which makes the pair stable for every form but one: the
 * hypersingular form has no higher rank than the traces, and needs fewer tractions than those.
 */
export function macroSettings(
  {
    macroForm: form = MACRO_FORMS[0],
    macroFineness = 1,
    seriesTerms,
    order,
  }: MethodChoice & { order: number },
  dimension: number,
): MacroSettings {
  const trace = traceDegree(order, dimension);
  return {
    form,
    degrees: { trace, flux: trace - Number(form === 'neumann-hypersingular') },
    seriesTerms,
    fineness: { value: macroFineness },
  };
}
