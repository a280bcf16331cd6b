/** Running the project's sweep, and keeping its results in step with the project. */
import type { Project } from '../../src-core/physics/declarations';
import { solvedPart } from '../../src-core/project/dependence';
import { InputError } from '../../src-core/project/errors';
import type { SweepInput } from '../../src-core/project/schema/sweep';
import {
  describePoint,
  describePoints,
  overridesAt,
  type PointResult,
  type SweepResults,
} from '../../src-core/study/sweep';
import type { SweepDocument } from '../../src-main/server/api';
import { call, events } from '../document/client';
import { edit, endGesture, inspect, setMode } from '../document/editing';
import { keepSweep } from '../document/files';
import { follow } from '../document/follow';
import { setAt } from '../document/paths';
import { busyWith, log, projectOf, shownSolution, useApp, type AppState } from '../document/store';
import { sweepPlanOf } from '../document/validity';

const WHILE_TYPING_MS = 300;

export function sweepDocument({ id, document }: AppState): SweepDocument {
  const { project, path, baseDir } = document!;
  return { id, path, baseDir, project: { ...(solvedPart(project) as Project), sweep: project.sweep } };
}

/** The results are read from their folder, so undo brings them back, and those of the command line show too. */
export function startSweepResults(): void {
  follow({
    input: (state) =>
      state.document && !state.sweeping && !state.busy.includes('Saving') && !state.startup?.render
        ? sweepDocument(state)
        : undefined,
    pause: () => (useApp.getState().history.gesture ? WHILE_TYPING_MS : 0),
    fetch: (request, signal) => call('sweepResults', request, signal),
    take(swept) {
      if (!swept) return;
      const { swept: before, tab } = useApp.getState();
      const opensWithSweep = !before && tab === 'checklist' && (swept.results ?? swept.stored);
      useApp.setState({ swept, tab: opensWithSweep ? 'sweep' : tab });
    },
    refuse: () => useApp.setState({ swept: {} }),
  });
}

export function setUpSweep(): void {
  inspect({ kind: 'sweep' });
}

export function adoptSweep(sweep: SweepInput): void {
  edit('Take the stored sweep', (project) => void (project.sweep = sweep));
}

export async function runSweep(): Promise<void> {
  const [start, request] = [useApp.getState(), new AbortController()];
  const plan = sweepPlanOf(projectOf(start));
  if (plan instanceof InputError) {
    setUpSweep();
    throw plan;
  }
  const [document, running] = [sweepDocument(start), new Map<number, string>()];
  const cancel = (): void => {
    request.abort();
    log('Cancelled the sweep.');
  };
  let results: SweepResults | undefined;
  endGesture();
  useApp.setState({ error: undefined, tab: 'sweep', sweeping: { running: new Map(), cancel } });
  log('Sweeping.');
  try {
    for await (const event of events('sweep', document, request.signal)) {
      if (request.signal.aborted) return;
      if ('error' in event) throw new Error(event.error);
      if ('results' in event) results = event.results;
      else if ('progress' in event)
        running.set(event.index, `pass ${event.progress.pass}: ${event.progress.stage}`);
      else {
        running.delete(event.index);
        if ('point' in event)
          results = { ...results!, points: results!.points.with(event.index, event.point) };
      }
      if (!('progress' in event)) useApp.setState({ swept: { results } });
      useApp.setState({ sweeping: { running: new Map(running), cancel } });
    }
    log(`Swept ${describePoints(results!.points)}.`);
  } finally {
    if (start.id === useApp.getState().id)
      await keepSweep(document).finally(() => useApp.setState({ sweeping: undefined }));
  }
}

/** Gives the model a point's values, and shows its stored field. A point that has none is left to be looked into. */
export async function openPoint(
  { parameters }: SweepResults,
  point: PointResult,
  frequency?: number,
): Promise<void> {
  edit(`Open ${describePoint(parameters, point.parameters)}`, (project) => {
    project.parameters = { ...project.parameters, ...overridesAt(parameters, point.parameters) };
    if (frequency) setAt(project, ['figure', 'wave', 'frequency'], frequency);
  });
  const state = useApp.getState();
  if (!point.outputs || state.swept?.isStale) return setMode('model');
  const solved = await busyWith('Opening', () =>
    call('sweepPoint', { ...sweepDocument(state), folder: point.folder }),
  );
  if (state.id !== useApp.getState().id) return;
  useApp.setState({ solved: { ...solved, project: projectOf(state) }, notice: undefined });
  if (!shownSolution(useApp.getState())) return;
  setMode('results');
  if (!state.solved) useApp.setState({ wantsFit: true });
}
