import { describeOutcome, describeProgress } from '../../src-core/study/describe';
import type { Progress } from '../../src-core/study/results';
import { events } from './client';
import { endGesture, setMode } from './editing';
import { checkKeeping, keepResults } from './files';
import { log, shownSolution, useApp, type Solved } from './store';
import { isTransient } from './time';
import { problemOf } from './validity';
import { studyFrequencies } from './waves';

export async function solve(): Promise<void> {
  const { document, solving, id } = useApp.getState();
  if (!document || solving) return;
  const { project } = document;
  if (problemOf(project)) {
    useApp.setState({
      tab: 'checklist',
      error: 'The model cannot be solved yet. The checklist below says why.',
    });
    return;
  }
  const request = new AbortController();
  const show = (progress: Progress): void => {
    const cancel = (): void => {
      request.abort();
      useApp.setState({ notice: `Cancelled. It had reached: ${describeProgress(progress)}.` });
      log('Cancelled the solve.');
    };
    useApp.setState((state) => ({
      solving: {
        progress,
        cancel,
        project,
        history: progress.history ?? state.solving?.history ?? [],
        outputs: progress.outputs ?? state.solving?.outputs,
      },
    }));
  };
  endGesture();
  const usualTab =
    (studyFrequencies(project)?.length ?? 0) > 1
      ? 'frequency'
      : isTransient(project) && project.outputs?.length
        ? 'history'
        : 'results';
  useApp.setState(({ tab }) => ({
    error: undefined,
    notice: undefined,
    tab: ['checklist', 'sweep', 'frequency', 'history'].includes(tab) ? usualTab : tab,
  }));
  show({ stage: 'meshing', pass: 1, fraction: 0 });
  log('Solving.');
  let solved: Solved | undefined;
  try {
    await checkKeeping(document);
    for await (const event of events('solve', document, request.signal)) {
      if ('error' in event)
        throw new Error(
          event.error.replace(/^physics\.conditions: (.)/, (_, first: string) => first.toUpperCase()),
        );
      if (!('progress' in event)) solved = { ...event, project };
      else {
        if (event.progress.history?.length) log(describeProgress(event.progress));
        show(event.progress);
      }
    }
  } finally {
    useApp.setState({ solving: undefined });
  }
  if (!solved) throw new Error('The solve ended without results.');
  if (id !== useApp.getState().id) return;
  for (const warning of solved.results.warnings) log(warning, 'warning');
  log(describeOutcome(solved.results));
  const isFirst = !useApp.getState().solved;
  const hasWarnings = solved.results.warnings.length > 0;
  // Warnings stand in the Results tab, and must not go unseen.
  useApp.setState(({ tab }) => ({
    solved,
    tab: hasWarnings && (tab === 'frequency' || tab === 'history') ? 'results' : tab,
  }));
  // Someone who has gone on editing is not pulled away from that.
  const now = useApp.getState();
  if (shownSolution(now) && !now.proposal && !now.points.length) {
    setMode('results');
    if (isFirst && !project.figure?.camera) useApp.setState({ wantsFit: true });
  }
  await keepResults();
}
