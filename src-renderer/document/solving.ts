import { extentOf } from '../../src-core/geometry/bounds';
import { describeProgress } from '../../src-core/study/describe';
import type { Preview, Progress } from '../../src-core/study/results';
import { call, solveEvents } from './client';
import { latestOnly, reporting, useApp, type Solved, type ViewSettings } from './store';

const nextSlice = latestOnly();

function addPicture(solution: string, picture: Pick<Solved, 'surface' | 'slice'>): void {
  useApp.setState(({ solved }) =>
    solved?.solution === solution ? { solved: { ...solved, ...picture } } : {},
  );
}

async function refreshSlice(): Promise<void> {
  const { solved, view } = useApp.getState();
  if (!solved) return;
  const { solution } = solved;
  addPicture(solution, {
    slice: await call('slice', { solution, axis: view.axis, position: view.position }, nextSlice()),
  });
}

export function changeView(changes: Partial<ViewSettings>): void {
  useApp.setState(({ view }) => ({ view: { ...view, ...changes } }));
  if (changes.axis !== undefined || changes.position !== undefined) void reporting(refreshSlice);
}

/** An upright slice, along the wider of the model's level extents. */
function firstAxis(preview: Preview | undefined): ViewSettings['axis'] {
  const [width, depth] = preview ? extentOf(preview.bounds) : [1, 1];
  return depth > 1.2 * width ? 0 : 1;
}

export function solve(): Promise<void> {
  return reporting(async () => {
    const { document, solving, solved: earlier } = useApp.getState();
    if (!document || solving) return;
    const request = new AbortController();
    const show = (progress: Progress): void => {
      const cancel = (): void => {
        request.abort();
        useApp.setState({ notice: `Cancelled. It had reached: ${describeProgress(progress)}.` });
      };
      useApp.setState({ solving: { progress, cancel } });
    };
    useApp.setState({ error: undefined, notice: undefined });
    show({ stage: 'meshing', pass: 1, fraction: 0 });
    let solved: Solved | undefined;
    try {
      for await (const event of solveEvents(document, request.signal)) {
        if ('error' in event) throw new Error(event.error);
        if ('progress' in event) show(event.progress);
        else solved = { ...event, project: document.project };
      }
    } finally {
      useApp.setState({ solving: undefined });
    }
    if (!solved) throw new Error('The solve ended without results.');
    useApp.setState(({ view, preview }) => ({
      solved,
      view: earlier ? view : { ...view, axis: firstAxis(preview), position: 0.5 },
    }));
    addPicture(solved.solution, { surface: await call('surface', { solution: solved.solution }) });
    await refreshSlice();
  });
}
