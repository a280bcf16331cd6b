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
}

const PLAIN = [
  'sin',
  'cos',
  'tan',
  'asin',
  'acos',
  'atan',
  'sinh',
  'cosh',
  'tanh',
  'asinh',
  'acosh',
  'atanh',
  'exp',
  'log',
  'log10',
  'log2',
  'sign',
] as const;
const KEEPING_UNIT = ['abs', 'floor', 'ceil', 'round'] as const;

export const FUNCTIONS = new Map<string, MathFunction>([
  ...PLAIN.map((name) => [name, { apply: Math[name], arity: 1, unitPower: 0 }] as const),
  ...KEEPING_UNIT.map((name) => [name, { apply: Math[name], arity: 1, unitPower: 1 }] as const),
  ['ln', { apply: Math.log, arity: 1, unitPower: 0 }],
  ['sqrt', { apply: Math.sqrt, arity: 1, unitPower: 1 / 2 }],
  ['cbrt', { apply: Math.cbrt, arity: 1, unitPower: 1 / 3 }],
  ['atan2', { apply: Math.atan2, arity: 2, unitPower: 0 }],
  ['mod', { apply: (a, b) => a - b * Math.floor(a / b), arity: 2, unitPower: 1 }],
  ['hypot', { apply: Math.hypot, unitPower: 1 }],
  ['min', { apply: Math.min, unitPower: 1 }],
  ['max', { apply: Math.max, unitPower: 1 }],
]);

/** A comparison with NaN is NaN, so that a condition cannot hide an undefined value. */
function test(holds: (a: number, b: number) => boolean): MathFunction {
  return { apply: (a, b) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b))), unitPower: 0 };
}

/** By the parser's name for them. Their operands are of one unit. */
export const OPERATORS = new Map<string, MathFunction>([
  ['add', { apply: (a, b) => a + b, unitPower: 1 }],
  ['subtract', { apply: (a, b) => a - b, unitPower: 1 }],
  ['unaryMinus', { apply: (a) => -a, unitPower: 1 }],
  ['unaryPlus', { apply: (a) => a, unitPower: 1 }],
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
