import { BACKGROUND } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import type { MethodChoice } from '../../project/model';
import type { Regions } from './regions';

/** Without a `solver`, each mesh gets the one that is forecast to be quicker. */
export interface ElectrostaticMethod extends MethodChoice {
  interior: 'fem' | 'bem';
  order: number;
}

const isPaired = ({ preconditioner }: MethodChoice): boolean =>
  preconditioner === 'rank-one' || preconditioner === 'shift' || preconditioner === 'splitting';

/** Refuses a setting that would have nothing to act on. */
export function checkMethod(choice: MethodChoice, regions: Regions): void {
  if (choice.interior === 'fem' && !uses(regions, 'fem')) {
    throw new InputError(
      'method.interior',
      '"fem" has nothing to mesh: give a body a material, or add an artificial boundary',
    );
  }
  if (choice.exterior && !regions.has(BACKGROUND))
    throw new InputError('method.exterior', 'has nothing to act on, since "exterior" is false');
  for (const key of ['boundaryOrder', 'preconditioner'] as const) {
    if (choice[key] !== undefined && !uses(regions, 'bem'))
      throw new InputError(`method.${key}`, 'has nothing to act on: there are no boundary elements');
  }
  if (choice.preconditioner && choice.solver === 'direct')
    throw new InputError('method.preconditioner', 'has nothing to act on, since the solver is "direct"');
  if (choice.sweeps !== undefined && !isPaired(choice))
    throw new InputError('method.sweeps', 'needs the preconditioner "rank-one", "shift" or "splitting"');
}

function uses(regions: Regions, method: string): boolean {
  return [...regions.values()].some((region) => region.method === method);
}

/** Fills in what the project leaves out. `bestOrder` is the one that reaches the accuracy soonest. */
export function chooseMethod(
  choice: MethodChoice,
  regions: Regions,
  dimension: number,
  bestOrder: number,
): ElectrostaticMethod {
  // Pairings exist for constant fluxes in the plane, and for linear ones in space.
  const boundaryOrder =
    choice.boundaryOrder ?? (isPaired(choice) && choice.order === undefined ? dimension - 2 : undefined);
  const order = choice.order ?? (boundaryOrder === undefined ? bestOrder : Math.max(2, boundaryOrder + 1));
  return {
    ...choice,
    interior: uses(regions, 'fem') ? 'fem' : 'bem',
    exterior: regions.has(BACKGROUND) ? (choice.exterior ?? 'symmetric') : undefined,
    solver: choice.preconditioner ? 'krylov' : choice.solver,
    order,
    boundaryOrder: uses(regions, 'bem') ? (boundaryOrder ?? order - 1) : undefined,
  };
}

/** `hasPairing` is asked only if it matters. */
export function checkPairing(method: MethodChoice, hasPairing: () => boolean): void {
  if (!isPaired(method) || hasPairing()) return;
  throw new InputError(
    'method.preconditioner',
    `"${method.preconditioner}" needs closed curves with a "boundaryOrder" of 0, or closed, smooth surfaces with 1; "lumped" works on any model`,
  );
}
