/** Compiled expressions, and the arithmetic of their values and units. */
import type { MathFunction } from './functions';
import { combined, NO_DIMENSION, sameDimension, type Dimension } from './units';

export interface Term {
  /** With every length in the project's unit. */
  at(x: number, y: number, z: number): number;
  varies: boolean;
  /** Of the unit suffixes alone: a bare number takes whatever unit its place asks for. */
  dimension: Dimension;
  /** The power of the coordinates, which may count as lengths or as bare numbers. */
  coordinatePower: number;
}

/** A fault in an expression; the evaluator adds the place. */
export class ExpressionError extends Error {}

export function constant(value: number, dimension: Dimension = NO_DIMENSION): Term {
  return { at: () => value, varies: false, dimension, coordinatePower: 0 };
}

export function coordinate(at: Term['at']): Term {
  return { at, varies: true, dimension: NO_DIMENSION, coordinatePower: 1 };
}

/** Constants are folded, so that a chain of parameters is evaluated once. */
function derived(operands: Term[], at: Term['at'], dimension: Dimension, coordinatePower: number): Term {
  if (operands.some((operand) => operand.varies)) return { at, varies: true, dimension, coordinatePower };
  return constant(at(0, 0, 0), dimension);
}

/** The operand whose unit the others must share. */
function commonUnit(operands: Term[]): Term {
  const whole = (term: Term): Dimension => combined(term.dimension, term.coordinatePower, [1, 0, 0, 0]);
  const measured = operands.filter(
    (term) => !sameDimension(term.dimension, NO_DIMENSION) && !sameDimension(whole(term), NO_DIMENSION),
  );
  const [first] = measured;
  if (
    measured.some(
      (term) => !sameDimension(term.dimension, first.dimension) && !sameDimension(whole(term), whole(first)),
    )
  ) {
    throw new ExpressionError('it adds or compares different units');
  }
  return first ?? operands.find((term) => sameDimension(term.dimension, NO_DIMENSION)) ?? operands[0];
}

export function applied({ apply, unitPower }: MathFunction, operands: Term[]): Term {
  const { dimension, coordinatePower } = commonUnit(operands);
  const [a, b] = operands;
  const at: Term['at'] =
    operands.length === 1
      ? (x, y, z) => apply(a.at(x, y, z))
      : operands.length === 2
        ? (x, y, z) => apply(a.at(x, y, z), b.at(x, y, z))
        : (x, y, z) => apply(...operands.map((operand) => operand.at(x, y, z)));
  return derived(operands, at, combined(NO_DIMENSION, unitPower, dimension), unitPower * coordinatePower);
}

/** a·b or a/b. */
export function product(a: Term, power: 1 | -1, b: Term): Term {
  const at: Term['at'] =
    power > 0 ? (x, y, z) => a.at(x, y, z) * b.at(x, y, z) : (x, y, z) => a.at(x, y, z) / b.at(x, y, z);
  return derived(
    [a, b],
    at,
    combined(a.dimension, power, b.dimension),
    a.coordinatePower + power * b.coordinatePower,
  );
}

export function raised(base: Term, exponent: Term): Term {
  const power = exponent.varies ? 0 : exponent.at(0, 0, 0);
  const at: Term['at'] = (x, y, z) => base.at(x, y, z) ** exponent.at(x, y, z);
  return derived(
    [base, exponent],
    at,
    combined(NO_DIMENSION, power, base.dimension),
    power * base.coordinatePower,
  );
}

export function chosen(condition: Term, yes: Term, no: Term): Term {
  const { dimension, coordinatePower } = commonUnit([yes, no]);
  const at: Term['at'] = (x, y, z) => {
    const holds = condition.at(x, y, z);
    return Number.isNaN(holds) ? NaN : (holds ? yes : no).at(x, y, z);
  };
  return derived([condition, yes, no], at, dimension, coordinatePower);
}
