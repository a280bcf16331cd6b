/** The table of species, and what names one of them. */
import { InputError, quoted } from '../../project/errors';
import { isFormulaName, type Evaluator } from '../../project/expressions/evaluator';
import { CONSTANTS } from '../../project/expressions/functions';
import { checkUnique } from '../../project/resolve/model';
import { suggestion } from '../../project/suggest';
import { resolveInitial, resolveVelocity } from '../advection/resolve';
import type { PhysicsInput } from '../transport/declaration';
import type { Species } from '../transport/model';

export function checkSpeciesName(name: string, place: string, parameters: readonly string[]): void {
  const fault = !isFormulaName(name)
    ? 'use letters, digits and _, and no word of the formula language'
    : /^[xyzrt]$/.test(name) || CONSTANTS.has(name) || parameters.includes(name)
      ? 'in a formula it already stands for a coordinate, a constant or a parameter'
      : undefined;
  if (fault) throw new InputError(place, `${quoted(name)} cannot name a species: ${fault}`);
}

export function resolveSpecies(
  { species }: PhysicsInput,
  values: Evaluator,
  parameters: readonly string[],
): Species[] | undefined {
  if (!species) return undefined;
  const named = species.map(({ name }, k) => ({ name, place: `physics.species[${k}].name` }));
  for (const { name, place } of named) checkSpeciesName(name, place, parameters);
  checkUnique(named);
  const names = named.map(({ name }) => name);
  return species.map((input, k) => {
    const place = `physics.species[${k}]`;
    const rate = values.spatial(input.rate ?? 0, `${place}.rate`, 'number', names);
    return {
      name: input.name,
      diffusion: values.positive(input.diffusion ?? 1, `${place}.diffusion`),
      rate: rate.constant === 0 ? undefined : rate,
      drift: resolveVelocity(input.velocity, `${place}.velocity`, values),
      initial: resolveInitial(input.initial, `${place}.initial`, values),
    };
  });
}

/** Its place in the table. `owner` is the place of the condition or the output. */
export function speciesNamed(
  name: string | undefined,
  owner: string,
  { species = [] }: PhysicsInput,
): number | undefined {
  if (name === undefined) return undefined;
  const names = species.map((own) => own.name);
  if (names.includes(name)) return names.indexOf(name);
  throw new InputError(
    `${owner}.species`,
    names.length
      ? `there is no species ${quoted(name)}.${suggestion(name, names)}`
      : 'the model has no species',
  );
}
