/** Users type and read phasors under exp(+jωt), and the solvers work under exp(−iωt). This is where they turn. */
import { conjugate, conjugated, type Complex } from '../../algebra/complex';
import type { Evaluator } from '../../project/expressions/evaluator';
import type { Quantity } from '../../project/expressions/units';
import type { PhasorInput } from './declaration';

/** In the solvers' convention. It may vary in space, as a `SpatialValue` does. */
export interface SpatialPhasor {
  place: string;
  constant?: Complex;
  at(x: number, y: number, z: number, more?: readonly number[]): Complex;
}

export const toUser = conjugated;

function partsOf(input: PhasorInput, place: string) {
  return typeof input === 'object'
    ? ([
        [input.re, `${place}.re`],
        [input.im, `${place}.im`],
      ] as const)
    : ([
        [input, place],
        [0, place],
      ] as const);
}

export function resolvePhasor(
  input: PhasorInput,
  place: string,
  values: Evaluator,
  quantity?: Quantity,
): Complex {
  const [re, im] = partsOf(input, place).map(([formula, own]) => values.number(formula, own, quantity));
  return conjugate([re, im]);
}

export function resolveSpatialPhasor(
  input: PhasorInput,
  place: string,
  values: Evaluator,
  quantity?: Quantity,
  more?: readonly string[],
): SpatialPhasor {
  const [re, im] = partsOf(input, place).map(([formula, own]) =>
    values.spatial(formula, own, quantity, more),
  );
  const at: SpatialPhasor['at'] = (...where) => conjugate([re.at(...where), im.at(...where)]);
  return {
    place,
    at,
    constant: re.constant === undefined || im.constant === undefined ? undefined : at(0, 0, 0),
  };
}

export const isZero = ({ constant }: SpatialPhasor): boolean => constant?.[0] === 0 && constant[1] === 0;
