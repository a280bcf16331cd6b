/** From a project's `sweep` to the values of each swept parameter. */
import { range } from '../../algebra/collections';
import { METRES_PER_UNIT } from '../constants';
import { solvedPart, wordsOf } from '../dependence';
import { attempt, InputError, quoted } from '../errors';
import { Evaluator, type Formula, type Parameters } from '../expressions/evaluator';
import { NO_DIMENSION, sameDimension } from '../expressions/units';
import { formatCount } from '../format-number';
import { LIMITS } from '../limits';
import type { ProjectOf } from '../schema/project';
import type { SweptInput } from '../schema/sweep';
import { suggestion } from '../suggest';
import { commonUnit, type Measure } from './sweep-units';

export interface SweptParameter {
  name: string;
  /** Of the values; empty for bare numbers. */
  unit: string;
  scale: 'linear' | 'logarithmic';
  values: number[];
}

type AnyProject = ProjectOf<unknown>;
type Measuring = (formula: Formula, place: string) => Measure;

const RANGE_KEYS = ['from', 'to', 'count', 'step', 'scale'] as const;

/** Without round-off, so that a value is the same in every range that has it. */
const rounded = (value: number): number => Number(value.toPrecision(12)) || 0;

/** These names, and the parameters that are computed from them. */
function dependents(names: readonly string[], parameters: Parameters): Set<string> {
  const found = new Set(names);
  for (const name of found)
    for (const [other, formula] of Object.entries(parameters))
      if (wordsOf(formula).includes(name)) found.add(other);
  return found;
}

/** Evaluates as a parameter is, from the parameters that stay fixed during the sweep. */
function measuring(
  { space, lengthUnit = 'm', study }: AnyProject,
  parameters: Parameters,
  swept: string[],
): Measuring {
  const varying = dependents(study?.type === 'frequency' ? [...swept, 'frequency'] : swept, parameters);
  const fixed = Object.entries(parameters).filter(([name]) => !varying.has(name));
  return (formula, place) => {
    if (typeof formula === 'number') return { formula, place, value: formula, dimension: NO_DIMENSION };
    if (!formula.trim()) throw new InputError(place, 'needs a number or an expression');
    const used = wordsOf(formula).find((word) => varying.has(word));
    if (used) throw new InputError(place, `cannot use ${quoted(used)}, which changes during the sweep`);
    const [own, all] = [swept[0], { ...Object.fromEntries(fixed), [swept[0]]: formula }];
    const answer = attempt(() =>
      new Evaluator(all, {}, space, METRES_PER_UNIT[lengthUnit]).parameterValue(own),
    );
    if (!(answer instanceof InputError)) return { formula, place, ...answer };
    throw answer.place === `parameters.${own}` ? new InputError(place, answer.reason) : answer;
  };
}

function countOf({ value, dimension, place }: Measure): number {
  const isCount = Number.isInteger(value) && value >= 2 && value <= LIMITS.sweepPoints;
  if (isCount && sameDimension(dimension, NO_DIMENSION)) return value;
  throw new InputError(place, `must be a whole number from 2 to ${LIMITS.sweepPoints}, but is ${value}`);
}

function stepsWithin(from: number, to: number, step: number, place: string): number {
  const steps = Math.floor((to - from) / step + 1e-9);
  if (!step || Math.sign(step) !== Math.sign(to - from))
    throw new InputError(
      place,
      `must be ${to > from ? 'positive' : 'negative'} to lead from ${from} to ${to}`,
    );
  if (!steps) throw new InputError(place, `is longer than the range from ${from} to ${to}`);
  if (steps >= LIMITS.sweepPoints)
    throw new InputError(place, `gives more than the limit of ${formatCount(LIMITS.sweepPoints)} points`);
  return steps;
}

/** Where the range crosses zero, round-off is measured against its ends. */
function linear(from: number, step: number, count: number): number[] {
  const values = range(count).map((k) => from + k * step);
  return values.map((value) => (Math.abs(value) < 1e-9 * Math.abs(step) ? 0 : value));
}

function resolveSwept(
  input: SweptInput,
  place: string,
  project: AnyProject,
  measure: Measuring,
): SweptParameter {
  const { name, scale = 'linear' } = input;
  const unit = project.lengthUnit ?? 'm';
  const inOneUnit = (measures: Measure[]) => {
    const common = commonUnit(measures, { unit, metresPerUnit: METRES_PER_UNIT[unit] }, measure);
    return { unit: common.unit, numbers: measures.map((own) => rounded(common.numberOf(own))) };
  };
  if (input.values) {
    const extra = RANGE_KEYS.find((key) => input[key] !== undefined);
    if (extra)
      throw new InputError(`${place}.${extra}`, 'belongs to a range, and cannot stand beside "values"');
    if (!input.values.length) throw new InputError(`${place}.values`, 'needs at least one value');
    const list = inOneUnit(input.values.map((formula, k) => measure(formula, `${place}.values[${k}]`)));
    return { name, unit: list.unit, scale, values: list.numbers };
  }
  if (input.from === undefined || input.to === undefined)
    throw new InputError(place, 'needs either "values", or "from" and "to"');
  if ((input.count === undefined) === (input.step === undefined))
    throw new InputError(place, 'a range needs either "count" or "step"');
  const keys = (['from', 'to', 'step'] as const).filter((key) => input[key] !== undefined);
  const ends = inOneUnit(keys.map((key) => measure(input[key]!, `${place}.${key}`)));
  const [from, to, step] = ends.numbers;
  if (from === to) throw new InputError(`${place}.to`, `the range is empty: it starts and ends at ${from}`);
  const swept = (values: number[]): SweptParameter => ({
    name,
    unit: ends.unit,
    scale,
    values: values.map(rounded),
  });
  if (input.count === undefined) {
    if (scale !== 'linear')
      throw new InputError(`${place}.step`, 'a logarithmic range takes a "count", not a "step"');
    return swept(linear(from, step, 1 + stepsWithin(from, to, step, `${place}.step`)));
  }
  const count = countOf(measure(input.count, `${place}.count`));
  if (scale === 'linear') return swept(linear(from, (to - from) / (count - 1), count));
  if (Math.sign(from) !== Math.sign(to))
    throw new InputError(
      `${place}.scale`,
      `a logarithmic range cannot reach zero, but goes from ${from} to ${to}`,
    );
  return swept(range(count).map((k) => from * (to / from) ** (k / (count - 1))));
}

function checkNames(
  project: AnyProject,
  parameters: Parameters,
  overrides: Parameters,
  names: string[],
): void {
  const model = { ...solvedPart(project), parameters: undefined, sweep: undefined };
  const used = new Set(wordsOf(model));
  names.forEach((name, k) => {
    const refusal = (reason: string) => new InputError(`sweep.parameters[${k}].name`, reason);
    if (!Object.hasOwn(project.parameters ?? {}, name))
      throw refusal(`there is no parameter ${quoted(name)}.${suggestion(name, Object.keys(parameters))}`);
    if (names.indexOf(name) < k) throw refusal(`${quoted(name)} is swept twice`);
    if (Object.hasOwn(overrides, name)) throw refusal(`${quoted(name)} is swept, so it cannot also be set`);
    // A swept parameter's own formula is replaced, and so passes nothing on.
    const computed = Object.entries(parameters).filter(([other]) => !names.includes(other));
    if (![...dependents([name], Object.fromEntries(computed))].some((own) => used.has(own)))
      throw refusal(
        `nothing in the model uses ${quoted(name)}, so its values would all give the same results`,
      );
  });
}

/** `overrides` replace parameters that are not swept. */
export function resolveSweep(project: AnyProject, overrides: Parameters = {}): SweptParameter[] {
  if (!project.sweep) throw new InputError('sweep', 'the project has none');
  const [inputs, parameters] = [project.sweep.parameters, { ...project.parameters, ...overrides }];
  const names = inputs.map(({ name }) => name);
  checkNames(project, parameters, overrides, names);
  const measure = measuring(project, parameters, names);
  const swept = inputs.map((input, k) => {
    const place = `sweep.parameters[${k}]`;
    const own = resolveSwept(input, place, project, measure);
    const seen = new Set<number>();
    const repeated = own.values.find((value) => seen.size === seen.add(value).size);
    if (repeated === undefined) return own;
    throw new InputError(input.values ? `${place}.values` : place, `has the value ${repeated} twice`);
  });
  const count = swept.reduce((product, { values }) => product * values.length, 1);
  if (count <= LIMITS.sweepPoints) return swept;
  throw new InputError(
    'sweep',
    `its grid has ${formatCount(count)} points, and the limit is ${formatCount(LIMITS.sweepPoints)}`,
  );
}
