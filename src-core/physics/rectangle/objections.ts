/** Why a model cannot be solved by one polynomial on a rectangle. `scalar/objections.ts` reports these reasons. */
import { isOneOf, type Interior, type MethodChoice } from '../../project/method';
import type { Drawing } from '../../project/model';
import type { MethodRules } from '../pulses/objections';
import { IDLE, type Reasons } from '../reasons';
import type { Situation } from '../scalar/situation';

const UNFIT = 'does not go with the interior "chebyshev"';

export function isOnRectangle({ interior }: MethodChoice, { transport, line, zones }: Situation): boolean {
  return !!transport && !line && [interior, ...zones.map((zone) => zone.interior)].includes('chebyshev');
}

/** As far as the drawing tells. */
export function againstRectangle(
  { space, bodies, meshSizes }: Drawing<unknown>,
  situation: Situation,
): string | undefined {
  const reasons = [
    space !== 'planar' && 'works only on a line, and in planar models',
    (bodies.length !== 1 || bodies[0].shape.type !== 'rectangle' || situation.zones[0]?.body !== 0) &&
      'needs a model that is one rectangle with a material, and no artificial boundary',
    situation.hasExterior && 'needs a bounded model, with no exterior',
    situation.hasPlanes &&
      'cannot have symmetry planes; draw the part that is solved, and give its cut a condition',
    !!bodies.at(0)?.patches?.length && 'needs one condition along each whole side, and so takes no patches',
    meshSizes.length > 0 && 'has one polynomial throughout, and so no local mesh sizes',
  ];
  return reasons.find(Boolean) as string | undefined;
}

export function rectangleRules(method: MethodChoice, { transport, zones }: Situation): MethodRules {
  const nonlinear = zones.find(({ law }) => law);
  const ofInterior = (interior?: Interior): Reasons =>
    interior === 'chebyshev'
      ? [
          transport!.againstRectangle,
          transport!.cause &&
            `solves steady diffusion on a rectangle, and does not go with ${transport!.cause}`,
          nonlinear && `needs a linear material, which that of ${nonlinear.label} is not`,
        ]
      : [UNFIT];
  return {
    ofInterior,
    ofPatches: () => [UNFIT.replace('does', 'do')],
    byKey: () => ({
      ...Object.fromEntries(['interior', ...Object.keys(method)].map((key) => [key, [UNFIT]])),
      interior: [
        zones.length > 0 && zones.every((zone) => zone.interior) && `${IDLE}, since every body has its own`,
        ...ofInterior(method.interior),
      ],
      solver: [
        method.solver === 'direct' && 'needs a matrix, and "chebyshev" has none',
        !isOneOf(method.solver, 'krylov', 'cg', 'minres', 'gmres') && UNFIT,
      ],
      restart: [(method.solver ?? 'gmres') !== 'gmres' && `${IDLE}: the solver is not "gmres"`],
      order: [method.order === 1 && 'must be at least 2 with the interior "chebyshev"'],
      refinement: [
        method.refinement !== 'uniform' && 'cannot refine one polynomial, whose degree is doubled as a whole',
      ],
      tolerance: [],
    }),
  };
}
