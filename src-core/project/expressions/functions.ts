import { SPEED_OF_LIGHT, VACUUM_PERMEABILITY, VACUUM_PERMITTIVITY } from '../constants';

export const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['eps0', VACUUM_PERMITTIVITY],
  ['mu0', VACUUM_PERMEABILITY],
  ['c0', SPEED_OF_LIGHT],
]);

export interface MathFunction {
  apply: (...values: number[]) => number;
  /** Absent where any number from one is taken. */
  arity?: number;
  /** The power to which the arguments' unit passes into the result. */
  unitPower: number;
  /** The derivative by one argument. Absent for a function that changes only by jumps. */
  slope?: (argument: number, values: number[]) => number;
  isLinear?: boolean;
}

const { sqrt, cos, sin, cosh, sinh, floor } = Math;

function ofOne(apply: (a: number) => number, unitPower: number, slope?: (a: number) => number): MathFunction {
  return { apply, arity: 1, unitPower, slope: slope && ((_, [a]) => slope(a)) };
}

/** Of several equal operands, the first counts. */
function selecting(apply: MathFunction['apply']): MathFunction {
  return { apply, unitPower: 1, slope: (k, values) => Number(values.indexOf(apply(...values)) === k) };
}

export const FUNCTIONS = new Map<string, MathFunction>(
  Object.entries({
    sin: ofOne(sin, 0, cos),
    cos: ofOne(cos, 0, (a) => -sin(a)),
    tan: ofOne(Math.tan, 0, (a) => cos(a) ** -2),
    asin: ofOne(Math.asin, 0, (a) => 1 / sqrt(1 - a * a)),
    acos: ofOne(Math.acos, 0, (a) => -1 / sqrt(1 - a * a)),
    atan: ofOne(Math.atan, 0, (a) => 1 / (1 + a * a)),
    sinh: ofOne(sinh, 0, cosh),
    cosh: ofOne(cosh, 0, sinh),
    tanh: ofOne(Math.tanh, 0, (a) => cosh(a) ** -2),
    asinh: ofOne(Math.asinh, 0, (a) => 1 / sqrt(a * a + 1)),
    acosh: ofOne(Math.acosh, 0, (a) => 1 / sqrt(a * a - 1)),
    atanh: ofOne(Math.atanh, 0, (a) => 1 / (1 - a * a)),
    exp: ofOne(Math.exp, 0, Math.exp),
    log: ofOne(Math.log, 0, (a) => 1 / a),
    log10: ofOne(Math.log10, 0, (a) => Math.LOG10E / a),
    log2: ofOne(Math.log2, 0, (a) => Math.LOG2E / a),
    sign: ofOne(Math.sign, 0),
    abs: ofOne(Math.abs, 1, Math.sign),
    floor: ofOne(floor, 1),
    ceil: ofOne(Math.ceil, 1),
    round: ofOne(Math.round, 1),
    ln: ofOne(Math.log, 0, (a) => 1 / a),
    sqrt: ofOne(sqrt, 1 / 2, (a) => 0.5 / sqrt(a)),
    cbrt: ofOne(Math.cbrt, 1 / 3, (a) => Math.cbrt(a) ** -2 / 3),
    atan2: {
      apply: Math.atan2,
      arity: 2,
      unitPower: 0,
      slope: (k, [a, b]) => (k ? -a : b) / (a * a + b * b),
    },
    mod: {
      apply: (a, b) => a - b * floor(a / b),
      arity: 2,
      unitPower: 1,
      slope: (k, [a, b]) => (k ? -floor(a / b) : 1),
    },
    hypot: { apply: Math.hypot, unitPower: 1, slope: (k, values) => values[k] / Math.hypot(...values) },
    min: selecting(Math.min),
    max: selecting(Math.max),
  } satisfies Record<string, MathFunction>),
);

function linear(apply: MathFunction['apply'], ...slopes: number[]): MathFunction {
  return { apply, unitPower: 1, slope: (k) => slopes[k], isLinear: true };
}

/** A comparison with NaN is NaN, so that a condition cannot hide an undefined value. */
function test(holds: (a: number, b: number) => boolean): MathFunction {
  return { apply: (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))), unitPower: 0 };
}

/** By the parser's name for them. Their operands are of one unit. */
export const OPERATORS = new Map<string, MathFunction>([
  ['add', linear((a, b) => a + b, 1, 1)],
  ['subtract', linear((a, b) => a - b, 1, -1)],
  ['unaryMinus', linear((a) => -a, -1)],
  ['unaryPlus', linear((a) => a, 1)],
  ['smaller', test((a, b) => a < b)],
  ['smallerEq', test((a, b) => a <= b)],
  ['larger', test((a, b) => a > b)],
  ['largerEq', test((a, b) => a >= b)],
  ['equal', test((a, b) => a === b)],
  ['unequal', test((a, b) => a !== b)],
  ['and', test((a, b) => a !== 0 && b !== 0)],
  ['or', test((a, b) => a !== 0 || b !== 0)],
  ['not', test((a) => a === 0)],
]);

/** a < b < c as one function. Taking b twice would double the work with each level of nesting. */
export function chained(comparisons: readonly string[]): MathFunction {
  const links = comparisons.map((name) => OPERATORS.get(name)!.apply);
  return {
    apply: (...values) => links.reduce((all, link, k) => all * link(values[k], values[k + 1]), 1),
    unitPower: 0,
  };
}
