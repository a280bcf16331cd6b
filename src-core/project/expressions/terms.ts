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
  /** In the variables beyond the coordinates and the time: 1 if it is linear, and more if not. Absent without any. */
  degree?: number;
  /** Its derivative by one of those; nothing if that is zero throughout. */
  slope?(variable: string): Term['at'] | undefined;
  /** Its largest parts that vary with the time alone. */
  signals?: readonly Term['at'][];
}

/** How an operation passes on derivatives: its own by each operand, and its degree from theirs. */
interface Calculus {
  partial(operand: number): Term['at'] | undefined;
  degree(degrees: number[]): number;
}

const NONLINEAR = 2;
const nonlinear: Calculus['degree'] = (degrees) => (degrees.some(Boolean) ? NONLINEAR : 0);

/** A fault in an expression; the evaluator adds the place. */
export class ExpressionError extends Error {}

export function constant(value: number, dimension: Dimension = NO_DIMENSION): Term {
  return { at: () => value, varies: false, dimension, coordinatePower: 0 };
}

export function coordinate(at: Term['at']): Term {
  return { at, varies: true, dimension: NO_DIMENSION, coordinatePower: 1 };
}

/** The chain rule. An operand that stands still adds nothing, even where the operation has no derivative by it. */
function slopeOf(operands: Term[], { partial }: Calculus, variable: string): Term['at'] | undefined {
  const links = operands.flatMap((operand, k) => {
    const [inner, outer] = [operand.slope?.(variable), partial(k)];
    return inner && outer ? [{ inner, outer }] : [];
  });
  if (!links.length) return undefined;
  return (x, y, z) => {
    let total = 0;
    for (const { inner, outer } of links) {
      const [first, second] = [inner(x, y, z), outer(x, y, z)];
      if (first && second) total += first * second;
    }
    return total;
  };
}

/** Constants are folded, so that a chain of parameters is evaluated once. */
function derived(
  operands: Term[],
  at: Term['at'],
  dimension: Dimension,
  coordinatePower: number,
  calculus: Calculus,
): Term {
  const varying = operands.filter((operand) => operand.varies);
  if (!varying.length) return constant(at(0, 0, 0), dimension);
  const isSignal = varying.every((operand) => operand.signals?.[0] === operand.at);
  return {
    at,
    varies: true,
    dimension,
    coordinatePower,
    degree: calculus.degree(operands.map(({ degree = 0 }) => degree)),
    slope: (variable) => slopeOf(operands, calculus, variable),
    signals: isSignal ? [at] : varying.flatMap(({ signals = [] }) => signals),
  };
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

export function applied({ apply, unitPower, slope, isLinear }: MathFunction, operands: Term[]): Term {
  const { dimension, coordinatePower } = commonUnit(operands);
  const [a, b] = operands;
  const at: Term['at'] =
    operands.length === 1
      ? (x, y, z) => apply(a.at(x, y, z))
      : operands.length === 2
        ? (x, y, z) => apply(a.at(x, y, z), b.at(x, y, z))
        : (x, y, z) => apply(...operands.map((operand) => operand.at(x, y, z)));
  return derived(operands, at, combined(NO_DIMENSION, unitPower, dimension), unitPower * coordinatePower, {
    partial: (k) =>
      slope &&
      ((x, y, z) =>
        slope(
          k,
          operands.map((operand) => operand.at(x, y, z)),
        )),
    degree: isLinear ? (degrees) => Math.max(...degrees) : nonlinear,
  });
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
    {
      partial: (k) =>
        power > 0
          ? [b, a][k].at
          : k
            ? (x, y, z) => -at(x, y, z) / b.at(x, y, z)
            : (x, y, z) => 1 / b.at(x, y, z),
      degree: ([first, second]) => first + (power > 0 ? second : nonlinear([second])),
    },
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
    {
      partial: (k) =>
        k
          ? (x, y, z) => at(x, y, z) * Math.log(base.at(x, y, z))
          : (x, y, z) => exponent.at(x, y, z) * base.at(x, y, z) ** (exponent.at(x, y, z) - 1),
      degree: nonlinear,
    },
  );
}

export function chosen(condition: Term, yes: Term, no: Term): Term {
  const { dimension, coordinatePower } = commonUnit([yes, no]);
  const at: Term['at'] = (x, y, z) => {
    const holds = condition.at(x, y, z);
    return Number.isNaN(holds) ? NaN : (holds ? yes : no).at(x, y, z);
  };
  return derived([condition, yes, no], at, dimension, coordinatePower, {
    partial: (k) => (k ? (x, y, z) => Number(!!condition.at(x, y, z) === (k === 1)) : undefined),
    degree: ([first, ...branches]) => Math.max(nonlinear([first]), ...branches),
  });
}
