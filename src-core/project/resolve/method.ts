import { InputError } from '../errors';
import type { Evaluator, Formula } from '../expressions/evaluator';
import type { Quantity } from '../expressions/units';
import { LIMITS } from '../limits';
import type { MethodChoice } from '../method';
import type { MethodInput } from '../schema/method';

export function wholeNumber(
  formula: Formula,
  place: string,
  values: Evaluator,
  least: number,
  most: number,
): number {
  const value = values.number(formula, place);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new InputError(place, `must be a whole number from ${least} to ${most}, but is ${value}`);
}

type NumberKey = Exclude<
  { [Key in keyof MethodChoice]: number extends MethodChoice[Key] ? Key : never }[keyof MethodChoice],
  undefined
>;

/** Checks each setting alone; `physics/scalar/objections.ts` checks them together. */
export function resolveMethod(input: MethodInput = {}, values: Evaluator): MethodChoice {
  const whole = (key: NumberKey, least: number, most: number): number | undefined =>
    input[key] === undefined ? undefined : wholeNumber(input[key], `method.${key}`, values, least, most);
  const within = (key: NumberKey, least: number, most: number, quantity?: Quantity): number | undefined => {
    if (input[key] === undefined) return undefined;
    const value = values.number(input[key], `method.${key}`, quantity);
    if (value >= least && value <= most) return value;
    throw new InputError(`method.${key}`, `must be from ${least} to ${most}, but is ${value}`);
  };
  const fineness = within('macroFineness', 0.1, 64);
  if (values.dimension === 3 && ![undefined, 1, 2, 4, 8].includes(fineness))
    throw new InputError('method.macroFineness', `must be 1, 2, 4 or 8 in a 3D model, but is ${fineness}`);
  return {
    ...input,
    order: whole(
      'order',
      1,
      values.space === 'line'
        ? LIMITS.lineDegree
        : input.interior === 'chebyshev'
          ? LIMITS.rectangleDegree
          : 6,
    ),
    boundaryOrder: whole('boundaryOrder', 0, 4),
    sweeps: whole('sweeps', 0, 100),
    boundaryElements: whole('boundaryElements', 3, LIMITS.ownElements),
    interfaceElements: whole('interfaceElements', 1, LIMITS.ownElements),
    cellsPerPolyhedron: whole('cellsPerPolyhedron', 1, LIMITS.polyhedronCells),
    macroFineness: fineness,
    seriesTerms: whole('seriesTerms', 1, 10_000),
    tolerance: within('tolerance', values.space === 'line' ? LIMITS.finestOnLine : 1e-11, 1e-3),
    penalty: within('penalty', 0.001, 1e6),
    relaxation: within('relaxation', 1e-6, 2),
    tightening: within('tightening', 0.5, 0.999),
    shift: within('shift', 0, Infinity, 'frequency'),
    upwinding: within('upwinding', 0, 1),
    directions: whole('directions', 0, 1000),
    restart: whole('restart', 1, 1000),
    kernelTerms: whole('kernelTerms', 1, 4),
    beta: input.beta && values.vector(input.beta, 'method.beta', 'number').slice(0, values.dimension),
  };
}
