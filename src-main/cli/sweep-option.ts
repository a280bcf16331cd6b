/** The flag `--sweep`. */
import { InvalidArgumentError } from 'commander';
import { InputError, planSweep, validateProject, type Project, type SweepPlan } from '../../src-core';
import { attempt } from '../../src-core/project/errors';
import type { Formula, Parameters } from '../../src-core/project/expressions/evaluator';
import { evaluatorOf } from '../../src-core/project/resolve/model';
import type { SweptInput } from '../../src-core/project/schema/sweep';
import { formulaOf, splitOutsideBrackets } from '../../src-core/project/resolve/formula-text';

export interface SweepFlags {
  sweep?: SweptInput[];
  noSweep?: boolean;
}

const FORMS = 'It must be NAME=A,B,C, NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log or NAME=FROM:TO:step=STEP.';

function rangeOf(parts: string[]): Omit<SweptInput, 'name'> {
  const [from, to, count]: Formula[] = parts.map(formulaOf);
  if (parts.length < 3 || parts.length > 4 || (parts[3] ?? 'log') !== 'log')
    throw new InvalidArgumentError(FORMS);
  const step = /^step\s*=(.*)$/s.exec(parts[2])?.[1];
  return {
    from,
    to,
    ...(step === undefined ? { count } : { step: formulaOf(step) }),
    scale: parts[3] ? 'logarithmic' : undefined,
  };
}

export function sweepOption(text: string, earlier: SweptInput[] = []): SweptInput[] {
  const [, name, values] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError(FORMS);
  const parts = splitOutsideBrackets(values, ':');
  const swept =
    parts.length > 1 ? rangeOf(parts) : { values: splitOutsideBrackets(values, ',').map(formulaOf) };
  return [...earlier, { name: name.trim(), ...swept }];
}

/** Of the flags, or else of the project; nothing if there is no sweep to run. */
export function planOf(
  project: Project,
  overrides: Parameters | undefined,
  { sweep, noSweep }: SweepFlags,
): SweepPlan | undefined {
  if (noSweep || !(sweep ?? project.sweep)) return undefined;
  // Refuses to set a parameter that does not exist.
  evaluatorOf(project, overrides);
  if (!sweep) return planSweep(project, overrides);
  const plan = attempt(() =>
    planSweep(validateProject({ ...project, sweep: { parameters: sweep } }), overrides),
  );
  if (!(plan instanceof InputError)) return plan;
  const place = plan.place
    .replace(
      /^sweep\.parameters\[(\d+)\](?:\.name)?(\.)?/,
      (_, k: string, dot = '') => `--sweep ${sweep[Number(k)].name}${dot && ', '}`,
    )
    .replace(/^sweep(\.parameters)?$/, '--sweep');
  throw new InputError(place, plan.reason);
}
