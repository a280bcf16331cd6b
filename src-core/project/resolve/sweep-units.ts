/** The values of a swept parameter, brought to one unit. */
import { InputError } from '../errors';
import type { Formula } from '../expressions/evaluator';
import { NO_DIMENSION, QUANTITIES, sameDimension, UNITS, type Dimension } from '../expressions/units';

export interface Measure {
  formula: Formula;
  place: string;
  /** With its lengths in the project's unit. */
  value: number;
  dimension: Dimension;
}

export interface CommonUnit {
  /** As a formula writes it after a number; empty for bare numbers. */
  unit: string;
  numberOf(measure: Measure): number;
}

const SUFFIXED = /^\s*[-+]?[\d.]+(?:e[-+]?\d+)?\s*(\p{L}+(?:\^-?\d+)?(?:[*/]\p{L}+(?:\^-?\d+)?)*)\s*$/u;

function typedUnit({ formula }: Measure): string | undefined {
  const unit = SUFFIXED.exec(String(formula))?.[1];
  return unit?.match(/\p{L}+/gu)?.every((symbol) => UNITS.has(symbol)) ? unit : undefined;
}

function baseUnits(dimension: Dimension, lengthUnit: string): string {
  const symbolOf = (axis: number): string =>
    [...UNITS].find(
      ([, unit]) => unit.factor === 1 && unit.dimension.every((power, k) => power === Number(k === axis)),
    )![0];
  return dimension
    .flatMap((power, k) => (power ? `${k ? symbolOf(k) : lengthUnit}${power === 1 ? '' : `^${power}`}` : []))
    .join('*');
}

/** The first unit that was typed. A bare number beside it is in the project's unit if it is a length, and else in SI. */
export function commonUnit(
  measures: readonly Measure[],
  lengths: { unit: string; metresPerUnit: number },
  measure: (formula: Formula, place: string) => Measure,
): CommonUnit {
  const isBare = ({ dimension }: Measure): boolean => sameDimension(dimension, NO_DIMENSION);
  const measured = measures.filter((own) => !isBare(own));
  if (!measured.length) return { unit: '', numberOf: ({ value }) => value };
  const [{ dimension, place }] = measured;
  const other = measured.find((own) => !sameDimension(own.dimension, dimension));
  if (other) throw new InputError(other.place, 'its unit is of another kind than those before it');
  const unit = measured.map(typedUnit).find(Boolean) ?? baseUnits(dimension, lengths.unit);
  const size = measure(`1 ${unit}`, place).value;
  const bare = sameDimension(dimension, QUANTITIES.length.dimension)
    ? 1
    : lengths.metresPerUnit ** -dimension[0];
  return { unit, numberOf: (own) => (own.value * (isBare(own) ? bare : 1)) / size };
}
