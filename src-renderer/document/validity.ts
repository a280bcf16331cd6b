/** What the window can tell about a project without the server. */
import { resolveGeometry, resolveProject, type Project } from '../../src-core/physics/declarations';
import { attempt, refusalOf, unlessRefused } from '../../src-core/project/errors';
import type { Evaluator } from '../../src-core/project/expressions/evaluator';
import { evaluatorOf } from '../../src-core/project/resolve/model';
import { planSweep } from '../../src-core/study/sweep';
import { memoLast } from './memo';

/** Nothing while a parameter is faulty. */
export const valuesOf = memoLast((project: Project): Evaluator | undefined =>
  unlessRefused(() => evaluatorOf(project)),
);

export const problemOf = memoLast((project: Project) => refusalOf(() => resolveProject(project)));
export const geometryProblemOf = memoLast((project: Project) => refusalOf(() => resolveGeometry(project)));

/** The points of the project's sweep, or its refusal; nothing if it has none. */
export const sweepPlanOf = memoLast((project: Project) => project.sweep && attempt(() => planSweep(project)));
