/** Jobs for a cluster: they leave as a zip file, and their folder comes back with the results. */
import type { Project } from '../../src-core/physics/declarations';
import { sameData } from '../../src-core/project/dependence';
import { InputError } from '../../src-core/project/errors';
import { countOfPoints } from '../../src-core/study/sweep';
import type { ProjectDocument } from '../../src-main/server/api';
import { askChoice, askPath } from '../document/asking';
import { call } from '../document/client';
import { setMode } from '../document/editing';
import { keepResults, openPath } from '../document/files';
import { busyWith, fileNameOf, log, projectOf, titleOf, useApp } from '../document/store';
import { sweepPlanOf } from '../document/validity';
import { studyFrequencies } from '../document/waves';
import { download } from '../results/exports';
import { adoptSweep, sweepDocument } from './sweeping';

/** What a job of this project would divide among its tasks, if anything. */
export function workOf(project: Project): string | undefined {
  const plan = sweepPlanOf(project);
  if (plan)
    return plan instanceof InputError ? undefined : `the sweep’s ${countOfPoints(plan.points.length)}`;
  const count = studyFrequencies(project)?.length;
  return count ? `the study’s ${count} ${count === 1 ? 'frequency' : 'frequencies'}` : undefined;
}

export const jobNameOf = (document: ProjectDocument): string => fileNameOf(titleOf(document));

export async function exportJob(signal: AbortSignal): Promise<void> {
  const document = useApp.getState().document!;
  const zip = await call('exportJob', { ...document, name: jobNameOf(document) }, signal);
  download('', 'job.zip', zip as BlobPart);
}

export async function openJobResults(): Promise<void> {
  const path = await askPath('open', undefined, 'Pick project.outfield in the job’s folder');
  if (!path) return;
  const state = useApp.getState();
  const into = state.document && sweepDocument(state);
  const found = await busyWith('Opening', () => call('jobResults', { path, into }));
  if (state.id !== useApp.getState().id) return;
  if ('ownProject' in found) {
    const message =
      'The job was made from another model, or from an earlier state of this one. Its results go with its own copy of that.';
    if (into && !(await askChoice('Open the job’s project?', message, 'Open'))) return;
    if (!(await openPath(found.ownProject))) return;
  } else if ('sweep' in found) {
    if (!sameData(found.sweep, projectOf().sweep)) adoptSweep(found.sweep);
    const swept = await call('sweepResults', sweepDocument(useApp.getState()));
    useApp.setState({ swept, tab: 'sweep', error: undefined });
  } else {
    const { warnings, solver } = found.solved.results;
    useApp.setState({
      solved: { ...found.solved, project: projectOf(state) },
      tab: warnings.length || solver.frequencies!.length < 2 ? 'results' : 'frequency',
      wantsFit: !state.solved && !projectOf(state).figure?.camera,
      error: undefined,
    });
    setMode('results');
    await keepResults();
  }
  log(`Opened a cluster job of ${found.summary}.`);
}
