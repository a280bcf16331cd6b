import { largest, smallest } from '../../../src-core/algebra/collections';
import { declarationOf, type Project } from '../../../src-core/physics/declarations';
import { sameData } from '../../../src-core/project/dependence';
import { unlessRefused } from '../../../src-core/project/errors';
import { formatWithUnit } from '../../../src-core/project/format-number';
import { frequenciesOf } from '../../../src-core/project/resolve/model';
import type { StudyInput } from '../../../src-core/project/schema/study';
import { copyOf, setAt } from '../paths';
import { timingOf } from '../time';

const FIRST_COUNT = 11;
/** A longer range leaves only its ends to a list. */
const MOST_LISTED = 6;

/** As a form takes it. */
export const typedWithUnit = (value: number, unit: string): string =>
  formatWithUnit(value, unit, 7).replace('µ', 'u');

export const atFrequency = (formula: string, frequency: number): string =>
  formula.replace(/(?<![\w.])frequency\b/g, String(frequency));

/** That with which the physics starts; a static one has none. */
function firstStudyOf(project: Project): object | undefined {
  const declaration = declarationOf(project);
  return 'firstStudy' in declaration ? copyOf(declaration.firstStudy) : undefined;
}

export const setFirstStudy = (project: Project): void => setAt(project, ['study'], firstStudyOf(project));

export const hasFirstStudy = (project: Project): boolean => sameData(project.study, firstStudyOf(project));

/** A range runs over the list, or an octave up from its only frequency. */
export function giveFrequenciesAs(project: Project, form: 'list' | 'range'): void {
  let known = unlessRefused(() => frequenciesOf(project));
  if (!known) setFirstStudy(project);
  known ??= unlessRefused(() => frequenciesOf(project)) ?? [1000];
  const text = (frequency: number): string => typedWithUnit(frequency, 'Hz');
  const [from, last] = [smallest(known), largest(known)];
  const study: StudyInput =
    form === 'list'
      ? { type: 'frequency', frequencies: (known.length > MOST_LISTED ? [from, last] : known).map(text) }
      : {
          type: 'frequency',
          range: { from: text(from), to: text(last > from ? last : 2 * from), count: FIRST_COUNT },
        };
  project.study = study;
}

/** A long list keeps only a few of the even times, and an even spacing has as many as the list had, or the usual count. */
export function giveTimesAs(project: Project, form: 'list' | 'even'): void {
  const { study } = project;
  if (study?.type !== 'transient') return;
  const known = timingOf(copyOf(project))?.times;
  const stride = Math.ceil((known?.length ?? 1) / MOST_LISTED);
  const few = known?.filter((_, k) => (known.length - 1 - k) % stride === 0);
  project.study = copyOf({
    ...study,
    times: form === 'list' ? (few?.map((time) => typedWithUnit(time, 's')) ?? [study.end]) : undefined,
    count: form === 'even' && known && known.length > MOST_LISTED ? known.length : undefined,
  });
}
