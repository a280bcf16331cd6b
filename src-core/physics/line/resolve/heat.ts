/** Steady conduction on a line: −D(k DT) = q. */
import { InputError } from '../../../project/errors';
import type { Evaluator } from '../../../project/expressions/evaluator';
import type { Drawing } from '../../../project/model';
import type { MaterialInput, PhysicsInput } from '../../heat/declaration';
import { resolveBackground, resolveCondition } from '../../heat/resolve';
import { resolveDensity, resolveTensor } from '../../scalar/resolve';
import type { LinePhysics, Medium } from '../model';
import { prevailing, type Places } from './places';
import { exteriorStations, stationOf } from './surfaces';
import { positive, refuseKeys, single } from './values';

export function heatMedium(input: MaterialInput, place: string, values: Evaluator): Medium {
  if (input.thermalConductivity === undefined)
    throw new InputError(place, 'this material has no "thermalConductivity"');
  refuseKeys(input, place, ['velocity']);
  const own = `${place}.thermalConductivity`;
  const value = single(resolveTensor(input.thermalConductivity, own, values, ['T'], 'thermalConductivity'));
  const source = resolveDensity(input.heatSource, `${place}.heatSource`, values, 'heatSource');
  return { terms: [{ test: 1, trial: 1, value: positive(value) }], sources: source ? [source] : [] };
}

export function resolveLineHeat(
  input: PhysicsInput,
  media: readonly Medium[],
  places: Places,
  values: Evaluator,
  drawing: Drawing,
): LinePhysics {
  const placed = (input.conditions ?? []).flatMap((own, k) =>
    own.type === 'coil' ? [] : places.covered(own, `physics.conditions[${k}]`),
  );
  const stations = prevailing(placed, places, (...both) =>
    both.some(({ type }) => type === 'temperature'),
  ).map((own) => stationOf(own, places, resolveCondition(own.input, own.place, values, drawing)));
  const background = resolveBackground(input, values, drawing);
  const isUnbounded = input.background?.temperature !== undefined;
  if (isUnbounded && places.profile !== 'spherical')
    throw new InputError(
      'physics.background',
      'no steady heat reaches infinity from a wall or a cylinder; give the surface a convection, or draw what surrounds it',
    );
  return {
    type: 'heat',
    halfOrder: 1,
    media,
    stations: [...stations, ...exteriorStations(isUnbounded ? background : undefined, places, values)],
  };
}
