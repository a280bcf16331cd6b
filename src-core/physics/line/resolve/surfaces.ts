/** The conditions of scalar physics, at the joints that they cover. */
import { InputError } from '../../../project/errors';
import type { Evaluator } from '../../../project/expressions/evaluator';
import type { Condition } from '../../transport/model';
import type { Station } from '../model';
import { jointOf, type Placed, type Places } from './places';

export function stationOf(
  placed: Placed<unknown>,
  places: Places,
  { value, supply, law }: Pick<Condition, 'value' | 'supply' | 'law'>,
): Station {
  const [joint, normal, { place }] = [jointOf(placed), 2 * placed.end - 1, placed];
  if (places.isCentre(joint) && supply?.constant !== 0)
    throw new InputError(`${place}.on`, 'the centre has no area, and so takes no condition');
  const x = places.joints[joint];
  return {
    place,
    joint,
    derivative: 0,
    value: value?.at(x, 0, 0, [normal]),
    supply: supply?.at(x, 0, 0, [normal]),
    law: law && { at: (u) => law.at(x, 0, 0, [u, normal]), isLinear: !!law.isLinear },
  };
}

/** Round a ball of radius R the background has u∞ + C/r, and so takes A(u − u∞)/R. Beside a wall or a cylinder, a bounded u is constant. */
export function exteriorStations(
  background: { diffusion: number; value: number } | undefined,
  { profile, layers }: Places,
  { metresPerUnit }: Evaluator,
): Station[] {
  if (!background || profile !== 'spherical') return [];
  const spring = background.diffusion / (layers.at(-1)!.to * metresPerUnit);
  const supply = spring * background.value;
  return [
    { place: 'physics.background', joint: layers.length, derivative: 0, spring, supply, isExterior: true },
  ];
}
