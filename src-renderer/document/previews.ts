/** Keeps the drawing, the mesh and the forecast in step with the project. */
import type { Project } from '../../src-core/physics/declarations';
import { solvedPart, wordsOf } from '../../src-core/project/dependence';
import { messageOf } from '../../src-core/project/errors';
import type { Preview } from '../../src-core/study/results';
import { call } from './client';
import { follow } from './follow';
import { memoLast } from './memo';
import { shownProject, useApp, type AppState } from './store';
import { geometryProblemOf, problemOf } from './validity';

const PATIENCE_MS = 4000;
/** A number that is half typed should not make its body vanish. */
const WHILE_FAULTY_MS = 1200;
const BEFORE_CHECK_MS = 500;

const DRAWN_KEYS = ['type', 'groundPlane', 'symmetryPlanes'];

const drawnPart = memoLast((project: Project): Project => {
  const { format, version, space, lengthUnit, parameters, artificialBoundary, physics } = project;
  const bodies = project.bodies.map(({ name, shape, transform, patches }) => ({
    name,
    shape,
    transform,
    patches,
  }));
  const planes = Object.entries(physics).filter(([key]) => DRAWN_KEYS.includes(key));
  const usesFrequency = wordsOf([parameters, artificialBoundary, bodies, planes]).includes('frequency');
  return {
    format,
    version,
    space,
    lengthUnit,
    parameters,
    artificialBoundary,
    bodies,
    physics: Object.fromEntries(planes) as Project['physics'],
    study: usesFrequency ? project.study : undefined,
  };
});

/** Of a project that is not the open one yet. */
export function drawingOf(project: Project): Promise<Preview> {
  const { document } = useApp.getState();
  return call('preview', { project: drawnPart(project), baseDir: document!.baseDir, draft: true });
}

const solvedRequest = ({ id, document }: AppState) => ({
  id,
  project: solvedPart(document!.project) as Project,
  baseDir: document!.baseDir,
});

export function startPreviews(): void {
  follow({
    task: 'Drawing',
    input: (state) =>
      state.document && {
        id: state.id,
        project: drawnPart(shownProject(state)!),
        baseDir: state.document.baseDir,
        draft: true,
      },
    pause: ({ project }) =>
      project.bodies.length && useApp.getState().preview && geometryProblemOf(project) ? WHILE_FAULTY_MS : 0,
    fetch: (request, signal) => call('preview', request, signal),
    take: (preview) => useApp.setState({ preview }),
    patience: PATIENCE_MS,
  });
  follow({
    input: (state) =>
      state.document && !state.startup?.render && !problemOf(state.document.project)
        ? solvedRequest(state)
        : undefined,
    pause: () => BEFORE_CHECK_MS,
    onChange: () => useApp.setState({ check: undefined }),
    fetch: (request, signal) => call('check', request, signal),
    take: (report) => useApp.setState({ check: report && { report } }),
    refuse: (error) => useApp.setState({ check: { refusal: messageOf(error) } }),
  });
  follow({
    task: 'Meshing',
    input: (state) =>
      state.mode === 'mesh' && state.document?.project.bodies.length ? solvedRequest(state) : undefined,
    pause: () => (useApp.getState().history.gesture ? 300 : 0),
    onChange: () => useApp.setState({ meshSelection: undefined }),
    fetch: (request, signal) => call('mesh', request, signal),
    take: (preview) => useApp.setState({ mesh: preview && { preview }, meshSelection: undefined }),
    refuse: (error) => useApp.setState({ mesh: { refusal: messageOf(error) } }),
  });
}
