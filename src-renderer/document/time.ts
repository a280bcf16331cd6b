/** What the window can tell about a transient study, also while the rest of the project is faulty. */
import type { Project } from '../../src-core/physics/declarations';
import { unlessRefused } from '../../src-core/project/errors';
import { resolveTiming } from '../../src-core/project/resolve/time';
import { memoLast } from './memo';
import { valuesOf } from './validity';

export const isTransient = ({ study }: Pick<Project, 'study'>): boolean => study?.type === 'transient';

/** Nothing for another study, or a faulty one. */
export const timingOf = memoLast((project: Project) => {
  const [{ study }, values] = [project, valuesOf(project)];
  return study?.type === 'transient' && values
    ? unlessRefused(() => resolveTiming(study, values))
    : undefined;
});
