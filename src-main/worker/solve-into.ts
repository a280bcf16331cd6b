/** The work of `outfield run`: a solve, and all its files. */
import { runStudy, seriesOf, type Project, type StudyOptions } from '../../src-core';
import { spreadOver } from '../cli/thinning';
import { standardFieldFiles } from '../files/field-files';
import { writeResults } from '../files/results';
import { sourceOf, storedOf } from '../files/stored-results';
import type { Jobs } from './protocol';

export async function solveInto(
  folder: string,
  project: Project,
  options: StudyOptions,
  mostTimes: number,
): Promise<Jobs['solveInto'][1]> {
  const source = sourceOf(project, options.baseDir, options.overrides);
  const study = await runStudy(project, options);
  const { results, solution } = study;
  const all = seriesOf(solution)?.times ?? [];
  const times = spreadOver(all.length, mostTimes).map((index) => all[index]);
  const onInstant = (index: number): void =>
    options.onProgress?.({
      stage: 'evaluating',
      pass: results.solver.passes,
      fraction: index / times.length,
      time: { value: times[index], end: times.at(-1)! },
      task: `Writing the series for ParaView, ${index + 1} of ${times.length}`,
    });
  const fields = standardFieldFiles(solution, project.figure?.wave, times, onInstant);
  writeResults(folder, storedOf(study, source), results.solver.diverged ? [] : fields);
  return { results, times: all.length };
}
