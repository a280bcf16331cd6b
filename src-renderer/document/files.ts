import { produce } from 'immer';
import { declarationOf, type Project } from '../../src-core/physics/declarations';
import { FORMAT_VERSION } from '../../src-core/project/constants';
import { sameData } from '../../src-core/project/dependence';
import { messageOf } from '../../src-core/project/errors';
import { relink } from '../../src-core/project/imports';
import type { Space } from '../../src-core/project/model';
import type { OpenedDocument, ProjectDocument, SweepPlace } from '../../src-main/server/api';
import { currentStage } from '../viewport/current';
import { askChoice, askPath } from './asking';
import { call, ServerError } from './client';
import type { FirstModel } from './lines';
import {
  busyWith,
  fileNameOf,
  freshWorkspace,
  isModified,
  isStale,
  log,
  showError,
  titleOf,
  useApp,
  type AppState,
} from './store';
import { firstTree, isTree } from './trees';

export function blankProject(space: Space): Project {
  const physics = { type: 'electrostatics' } as const;
  return {
    format: 'outfield',
    version: FORMAT_VERSION,
    space,
    lengthUnit: 'mm',
    bodies: [],
    physics,
    accuracy: space === '3d' ? 0.01 : 0.001,
    outputs: [declarationOf({ physics }).firstOutput],
    ...(space === 'tree' && firstTree()),
  };
}

/** Recovered work comes with the `id` of its autosave, and counts as unsaved. */
export function showDocument(opened: OpenedDocument | undefined, id?: string): void {
  const {
    startup,
    theme,
    isDark,
    busy,
    solving,
    comparing,
    sweeping,
    snapsToGrid,
    snapsToObjects,
    filletRadius,
    floodDegrees,
    showsWorstCells,
  } = useApp.getState();
  solving?.cancel();
  comparing?.cancel();
  sweeping?.cancel();
  const kept = {
    startup,
    theme,
    isDark,
    busy,
    snapsToGrid,
    snapsToObjects,
    filletRadius,
    floodDegrees,
    showsWorstCells,
  };
  const state: AppState = { ...freshWorkspace(), ...kept, ...(id && { id }) };
  if (opened) {
    const { solved, warning, ...document } = opened;
    state.error = warning;
    const { project } = document;
    Object.assign(state, { document, clean: id ? undefined : project, wantsFit: !project.figure?.camera });
    // Its one body is what there is to edit.
    if (isTree(project)) state.selection = project.bodies.map(({ name }) => ({ kind: 'body', body: name }));
    if (solved) {
      const { fits, ...rest } = solved;
      state.solved = {
        ...rest,
        project: fits === 'nothing' ? undefined : project,
        hasOtherOutputs: fits === 'field',
      };
      if (fits !== 'nothing') Object.assign(state, { mode: 'results', tab: 'results' });
    }
  }
  useApp.setState(state, true);
}

async function mayLeave(): Promise<boolean> {
  const state = useApp.getState();
  if (!isModified(state)) {
    if (!state.solved?.isUnstored) return true;
    const message = 'They could not be stored, and would have to be solved for again.';
    const answer = await askChoice('Keep the results?', message, 'Discard', 'Save as…');
    return answer === 'Discard' || (answer === 'Save as…' && (await save(true)));
  }
  const message = `“${titleOf(state.document!)}” has changes that are not saved.`;
  const answer = await askChoice('Save your changes?', message, 'Discard', 'Save');
  return answer === 'Discard' || (answer === 'Save' && (await save(false)));
}

/** The open project is replaced only once the new one has loaded. Tells whether it was. */
export async function replaceDocument(
  load: () => Promise<OpenedDocument | undefined>,
  id?: string,
): Promise<boolean> {
  if (!(await mayLeave())) return false;
  const opened = await busyWith('Opening', load);
  const left = useApp.getState().id;
  showDocument(opened, id);
  await call('autosave', { id: left });
  if (!opened) useApp.setState({ startup: await call('startup', {}) });
  return true;
}

export const newProject = (space: Space, first?: FirstModel) =>
  replaceDocument(async () => ({ project: { ...blankProject(space), ...first } }));
export const openExample = (id: string) => replaceDocument(() => call('example', { id }));
export const openPath = (path: string) => replaceDocument(() => call('open', { path }));
export const recover = (id: string) => replaceDocument(() => call('recover', { id }), id);
export const closeProject = () => replaceDocument(async () => undefined);

const sentence = (text: string): string => text.replace(/\.?$/, '.');

/** Says before a solve that its results could not be stored. The solve goes on, since they can be saved elsewhere. */
export async function checkKeeping({ path }: ProjectDocument): Promise<void> {
  const cause = path && (await call('checkKeep', { path }).catch(() => null));
  if (cause)
    showError(
      `The results cannot be stored beside the project: ${sentence(cause)} Save as… picks another folder.`,
    );
}

/** Writes the results beside a saved project that they fit. If that fails, they stay in the window. */
export async function keepResults(): Promise<void> {
  const state = useApp.getState();
  const path = state.document?.path;
  if (!path || !state.solved || isStale(state) || isModified(state)) return;
  const { solution } = state.solved;
  const mark = (isUnstored: boolean): void =>
    useApp.setState(({ solved }) => ({
      solved:
        solved?.solution === solution && !!solved.isUnstored !== isUnstored
          ? { ...solved, isUnstored }
          : solved,
    }));
  try {
    await call('keep', { path, solution });
    mark(false);
  } catch (error) {
    mark(true);
    throw new Error(
      `The project is saved, but its results are not: ${sentence(messageOf(error))} They stay in this window. Save tries again, and Save as… picks another folder.`,
      { cause: error },
    );
  }
}

/** Takes a sweep's results from where the project was to the file that it has now. */
export async function keepSweep(from: SweepPlace): Promise<void> {
  const { id, document } = useApp.getState();
  if (document?.path !== from.path)
    await call('keepSweep', { from: { id: from.id, path: from.path }, to: { id, path: document?.path } });
}

/** The project has moved to another folder, so earlier states of it name their linked files in full. */
function anchored(project: Project, baseDir: string | undefined): Project {
  return produce(project, (draft) =>
    relink(draft, (file) => (baseDir && !/^([/\\]|[A-Za-z]:)/.test(file) ? `${baseDir}/${file}` : file)),
  );
}

function takeSaved(before: ProjectDocument, sent: Project, saved: ProjectDocument): void {
  const hasMoved = saved.baseDir !== before.baseDir;
  const rebased = (project: Project): Project => (hasMoved ? anchored(project, before.baseDir) : project);
  const written = sameData(saved.project, sent) ? sent : saved.project;
  useApp.setState((state) => {
    const { history, solved, document } = state;
    // Edits made while the file was being written stay, as unsaved ones.
    const project = document!.project === before.project ? written : rebased(document!.project);
    const [past, future] = [history.past, history.future].map((entries) =>
      entries.map((entry) => ({ ...entry, project: rebased(entry.project) })),
    );
    return {
      document: { ...saved, project },
      clean: written,
      history: { past, future },
      solved: solved && !isStale(state) ? { ...solved, project } : solved,
      changedOnDisk: undefined,
      error: undefined,
    };
  });
}

/** Tells whether it was saved. The view is saved with it, so that it opens and renders as it is seen. */
export async function save(asNew: boolean): Promise<boolean> {
  const { document, startup, id } = useApp.getState();
  if (!document) return false;
  const known = asNew ? undefined : document.path;
  const path = known ?? (await askPath('save', `${fileNameOf(titleOf(document))}.outfield`));
  if (!path) return false;
  const camera = currentStage()?.savedCamera();
  const project = camera
    ? { ...document.project, figure: { ...document.project.figure, camera } }
    : document.project;
  // A native dialog has asked about replacing already.
  const replace = known !== undefined || startup!.hasNativeDialogs;
  const request = { project, path, baseDir: document.baseDir, stamp: known && document.stamp, replace };
  return busyWith('Saving', async () => {
    const saved = await call('save', request).catch(async (error: unknown) => {
      if (!(error instanceof ServerError && error.status === 409)) throw error;
      const answer = await askChoice('Replace the file?', `${error.message}.`, 'Replace');
      return answer ? call('save', { ...request, replace: true, stamp: undefined }) : undefined;
    });
    if (!saved || id !== useApp.getState().id) return false;
    takeSaved(document, project, saved);
    log(`Saved ${path}`);
    await keepResults().finally(() => keepSweep({ id, path: document.path }));
    return true;
  });
}
