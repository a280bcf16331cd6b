/** The points of a sweep, and their results merged. Imports no solver, so that the window can load it. */
import { resolveProject, type Project } from '../physics/declarations';
import { refusalOf, type InputError } from '../project/errors';
import type { Parameters } from '../project/expressions/evaluator';
import { formatCount, formatShort } from '../project/format-number';
import { resolveSweep, type SweptParameter } from '../project/resolve/sweep';
import type { SweepInput } from '../project/schema/sweep';
import type { Results } from './results';

export type { SweptParameter };

export interface SweepPoint {
  /** Each in the unit of its swept parameter. */
  parameters: Record<string, number>;
  /** What replaces the project's parameters there. */
  overrides: Parameters;
}

export interface SweepPlan {
  /** With the values that were set for all points. */
  project: Project;
  parameters: SweptParameter[];
  points: SweepPoint[];
}

/** It has outputs once it is solved, and a failure if it could not be. */
export interface PointResult extends Partial<Pick<Results, 'outputs' | 'solver' | 'warnings'>> {
  parameters: SweepPoint['parameters'];
  status: Results['status'] | 'failed' | 'pending';
  /** Of its own files, from the sweep's folder. */
  folder: string;
  failure?: string;
}

/** The content of a sweep's results.json. */
export interface SweepResults {
  version: 1;
  kind: 'sweep';
  /** The worst of its points'. */
  status: PointResult['status'];
  /** As it was asked for. */
  sweep: SweepInput;
  parameters: SweptParameter[];
  points: PointResult[];
}

export function overridesAt(swept: readonly SweptParameter[], values: SweepPoint['parameters']): Parameters {
  return Object.fromEntries(
    swept.map(({ name, unit }) => [name, unit ? `${values[name]} ${unit}` : values[name]]),
  );
}

/** Lists the points. Throws an InputError for a sweep that is refused. */
export function planSweep(project: Project, overrides: Parameters = {}): SweepPlan {
  const parameters = resolveSweep(project, overrides);
  const grid = parameters.reduce<SweepPoint['parameters'][]>(
    (outer, { name, values }) =>
      outer.flatMap((point) => values.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
  return {
    project: withParameters(project, overrides),
    parameters,
    points: grid.map((point) => ({ parameters: point, overrides: overridesAt(parameters, point) })),
  };
}

export const withParameters = (project: Project, values: Project['parameters']): Project => ({
  ...project,
  parameters: { ...project.parameters, ...values },
});

/** A project of its own, without the sweep. */
export function projectAt({ project }: SweepPlan, { overrides }: Pick<SweepPoint, 'overrides'>): Project {
  return { ...withParameters(project, overrides), sweep: undefined };
}

/** What can be told without meshing. */
export function refusalAt(plan: SweepPlan, point: SweepPoint): InputError | undefined {
  return refusalOf(() => resolveProject(projectAt(plan, point)));
}

const WORST_FIRST = ['pending', 'failed', 'not-converged', 'accuracy-not-reached', 'solved'] as const;

/** `points` are in the plan's order. */
export function mergeSweep({ project, parameters }: SweepPlan, points: PointResult[]): SweepResults {
  const status = WORST_FIRST.find((own) => points.some((point) => point.status === own))!;
  return { version: 1, kind: 'sweep', status, sweep: project.sweep!, parameters, points };
}

export const hasBegun = ({ points }: SweepResults): boolean =>
  points.some(({ status }) => status !== 'pending');

export const POINT_STATUSES: Record<PointResult['status'], string> = {
  solved: 'solved',
  'accuracy-not-reached': 'short of the accuracy',
  'not-converged': 'not converged',
  failed: 'failed',
  pending: 'to do',
};

export const countOfPoints = (count: number): string =>
  `${formatCount(count)} point${count === 1 ? '' : 's'}`;

export function describePoint(swept: readonly SweptParameter[], values: SweepPoint['parameters']): string {
  return swept
    .map(({ name, unit }) => `${name} = ${formatShort(values[name], 6)} ${unit}`.trimEnd())
    .join(', ');
}

/** "9 points: 7 solved, 2 failed" */
export function describePoints(points: readonly Pick<PointResult, 'status'>[]): string {
  const counts = Object.entries(POINT_STATUSES).flatMap(([status, words]) => {
    const count = points.filter((point) => point.status === status).length;
    return count ? `${formatCount(count)} ${words}` : [];
  });
  return `${countOfPoints(points.length)}: ${counts.join(', ')}`;
}
