/** Why a choice of methods cannot work on a line, or off one. `scalar/objections.ts` reports these reasons. */
import { isOneOf, LINE_INTERIORS, type Interior, type MethodChoice } from '../../project/method';
import type { MethodRules } from '../pulses/objections';
import { IDLE, type Reasons } from '../reasons';
import type { Situation } from '../scalar/situation';

const ELSEWHERE = 'is not available on a line';
export const LINES_ONLY = 'is only for the line space';

export const hasCells = (interior?: Interior): boolean => isOneOf(interior, 'integrated-hermite', 'hermite');

/** The one that is chosen, or that another setting implies; or else the most robust. */
export function lineInteriorOf({ interior, solver, preconditioner, restart }: MethodChoice): Interior {
  if (interior) return interior;
  return (solver && solver !== 'direct') || preconditioner || restart ? 'chebyshev' : 'ultraspherical';
}

/** Against a setting of a model that is not on a line. */
export function offTheLine(key: keyof MethodChoice, value: unknown): Reasons {
  const own: Partial<Record<keyof MethodChoice, readonly unknown[]>> = {
    interior: LINE_INTERIORS,
    solver: ['cg', 'minres', 'gmres'],
    preconditioner: ['leading', 'integration'],
  };
  const onRectangles =
    value === 'chebyshev' ? 'transport and heat' : key === 'solver' && 'the interior "chebyshev"';
  return [
    own[key]?.includes(value) &&
      LINES_ONLY + (onRectangles ? `, and for ${onRectangles} on a rectangle` : ''),
  ];
}

export function lineRules(method: MethodChoice, situation: Situation): MethodRules {
  const [{ halfOrder, asymmetry, indefiniteness }, interior] = [situation.line!, lineInteriorOf(method)];
  const { solver, preconditioner, order } = method;
  const isIterative = interior === 'chebyshev' || (interior === 'hermite' && solver === 'gmres');
  const withoutChebyshev = interior !== 'chebyshev' && 'needs the interior "chebyshev"';
  const ofInterior = (own?: Interior): Reasons => [
    !isOneOf(own, ...LINE_INTERIORS) && ELSEWHERE,
    hasCells(own) &&
      halfOrder !== 2 &&
      `is for equations of the fourth order, and this has the order ${2 * halfOrder}`,
  ];
  return {
    ofInterior,
    ofPatches: () => ['have no meaning on a line'],
    byKey: () => ({
      ...Object.fromEntries(Object.keys(method).map((key) => [key, [ELSEWHERE]])),
      interior: ofInterior(method.interior),
      solver: [
        !isOneOf(solver, 'direct', 'krylov', 'cg', 'minres', 'gmres') && ELSEWHERE,
        interior === 'chebyshev' && solver === 'direct' && 'needs a matrix, and "chebyshev" has none',
        !isIterative &&
          solver !== 'direct' &&
          `needs the interior "chebyshev"${solver === 'gmres' ? ' or "hermite"' : ''}`,
        isOneOf(solver, 'cg', 'minres') &&
          asymmetry &&
          `needs a symmetric problem, but ${asymmetry}; "gmres" does not`,
        solver === 'cg' &&
          indefiniteness &&
          `needs a definite problem, but ${indefiniteness}; "minres" does not`,
      ],
      preconditioner: [
        !isOneOf(preconditioner, 'leading', 'integration', 'none') && ELSEWHERE,
        withoutChebyshev,
        preconditioner === 'none' && !order && 'needs a fixed degree: give an "order"',
      ],
      restart: [withoutChebyshev, (solver ?? 'gmres') !== 'gmres' && `${IDLE}: the solver is not "gmres"`],
      hermiteEnds: [interior !== 'integrated-hermite' && 'needs the interior "integrated-hermite"'],
      order: [
        hasCells(interior) && `${IDLE}: Hermite elements are cubic`,
        interior === 'chebyshev' &&
          preconditioner !== 'none' &&
          `${IDLE}: Chebyshev functions find their own degree, unless the preconditioner is "none"`,
        order! < 2 * halfOrder && `must be at least ${2 * halfOrder}, the order of the equation`,
      ],
      tolerance: [
        hasCells(interior) && `${IDLE}: the "accuracy" or the mesh size sets the elements`,
        !!order && interior !== 'chebyshev' && `${IDLE}: the degree is fixed`,
      ],
    }),
  };
}
