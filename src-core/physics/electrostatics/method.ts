import { BACKGROUND } from '../../mesh/mesh';
import { InputError } from '../../project/errors';
import type { MethodChoice } from '../../project/model';
import type { Regions } from './regions';

export interface ElectrostaticMethod {
  interior: 'fem' | 'bem';
  exterior?: 'symmetric' | 'johnson-nedelec';
  solver: 'direct';
  order: number;
  /** Absent where there are no boundary elements. */
  boundaryOrder?: number;
}

/** Fills in what the project leaves out, and refuses a setting that would have nothing to act on. */
export function chooseMethod(choice: MethodChoice, regions: Regions): ElectrostaticMethod {
  const uses = (method: string): boolean => [...regions.values()].some((region) => region.method === method);
  if (choice.interior === 'fem' && !uses('fem')) {
    throw new InputError(
      'method.interior',
      '"fem" has nothing to mesh: give a body a material, or add an artificial boundary',
    );
  }
  if (choice.exterior && !regions.has(BACKGROUND))
    throw new InputError('method.exterior', 'has nothing to act on, since "exterior" is false');
  if (choice.boundaryOrder !== undefined && !uses('bem'))
    throw new InputError('method.boundaryOrder', 'has nothing to act on: there are no boundary elements');
  const order = choice.order ?? 2;
  return {
    interior: uses('fem') ? 'fem' : 'bem',
    exterior: regions.has(BACKGROUND) ? (choice.exterior ?? 'symmetric') : undefined,
    solver: 'direct',
    order,
    boundaryOrder: uses('bem') ? (choice.boundaryOrder ?? order - 1) : undefined,
  };
}
