/** Which parameters are swept, and over what. */
import type { Project } from '../../../src-core/physics/declarations';
import type { Formula } from '../../../src-core/project/expressions/evaluator';
import type { SweptInput } from '../../../src-core/project/schema/sweep';
import type { SweptParameter } from '../../../src-core/study/sweep';
import { times, tidy } from './formulas';

export type SweepForm = 'count' | 'step' | 'logarithmic' | 'list';

const USUAL_COUNT = 5;

export function formOf({ values, step, scale }: SweptInput): SweepForm {
  return values ? 'list' : scale === 'logarithmic' ? scale : step === undefined ? 'count' : 'step';
}

export const unsweptNames = ({ parameters = {}, sweep }: Project): string[] =>
  Object.keys(parameters).filter((name) => !sweep?.parameters.some((own) => own.name === name));

/** From a value to twice that. */
function usualRange(name: string, from: Formula = 0): SweptInput {
  const [, number, unit] = /^(-?[\d.]+) (\S+)$/.exec(String(from)) ?? [];
  const to = unit ? `${tidy(2 * Number(number)) || 1} ${unit}` : times(from, 2) || 1;
  return { name, from, to, count: USUAL_COUNT };
}

export function addSwept(project: Project, name: string): void {
  (project.sweep ??= { parameters: [] }).parameters.push(usualRange(name, project.parameters![name]));
}

export function removeSwept(project: Project, name: string): void {
  const left = project.sweep?.parameters.filter((own) => own.name !== name);
  if (left?.length) project.sweep!.parameters = left;
  else delete project.sweep;
}

/** Keeps the ends and the number of values, as far as `resolved` knows them. */
export function reformed(
  project: Project,
  input: SweptInput,
  form: SweepForm,
  resolved?: SweptParameter,
): SweptInput {
  const { name } = input;
  const usual = usualRange(name, project.parameters?.[name]);
  const formulaOf = (value: number): Formula => (resolved?.unit ? `${value} ${resolved.unit}` : value);
  const numbers = resolved && resolved.values.length > 1 ? resolved.values : undefined;
  const [from, to] = [
    input.from ?? input.values?.[0] ?? usual.from!,
    input.to ?? input.values?.slice(1).at(-1) ?? usual.to!,
  ];
  const count = input.count ?? numbers?.length ?? USUAL_COUNT;
  switch (form) {
    case 'list':
      return { name, values: numbers?.map((value) => formulaOf(tidy(value))) ?? [from, to] };
    case 'step':
      return {
        name,
        from,
        to,
        step: numbers ? formulaOf(tidy((numbers.at(-1)! - numbers[0]) / (numbers.length - 1))) : 1,
      };
    case 'count':
      return { name, from, to, count };
    case 'logarithmic':
      return { name, from, to, count, scale: form };
  }
}
