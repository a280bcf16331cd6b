/** A solver process. It does one job at a time, and ends with its parent. */
import {
  checkProject,
  compareMethods,
  decodeSolution,
  InputError,
  previewProject,
  runStudy,
  SolutionView,
  type SliceRequest,
  type Study,
  type StudyOptions,
  type WaveChoice,
} from '../../src-core';
import { sameData } from '../../src-core/project/dependence';
import { planImport, reworkImport } from '../../src-core/study/import-plan';
import { editMesh } from '../../src-core/study/mesh-edit';
import { exportMesh, previewMesh } from '../../src-core/study/mesh-preview';
import { previewDraft } from '../../src-core/study/preview';
import { linkedRows } from '../../src-core/study/waveform-files';
import { solveFrequency } from '../../src-core/study/run-study';
import { fieldFiles, seriesFiles, zipped, type Slices } from '../files/field-files';
import { openProject } from '../files/projects';
import { checkReachable } from '../files/reach';
import { sourceOf, storedOf } from '../files/stored-results';
import { paced } from '../pacing';
import { refusalFor } from './endings';
import type { JobMessage, Jobs, Reply, StudyJob } from './protocol';
import { solveInto } from './solve-into';

const parent = process.ppid;
let loaded: Study['solution'];
let shown: { wave?: WaveChoice; view: SolutionView } | undefined;

/** The last one is kept, with what it has worked out. */
function viewFor({ wave }: { wave?: WaveChoice }): SolutionView {
  if (shown && sameData(shown.wave, wave)) return shown.view;
  forgetView();
  return (shown = { wave, view: new SolutionView(loaded, wave) }).view;
}

function forgetView(): void {
  shown?.view.dispose();
  shown = undefined;
}

const numbered = (slices: SliceRequest[]): Slices => slices.map((slice, k) => [`slice-${k + 1}`, slice]);

function reply(message: Reply): void {
  // A solve never yields to the event loop, so this is where it notices that it is orphaned.
  if (process.ppid !== parent) process.exit();
  process.send!(message);
}

function optionsOf({ options, reachable }: StudyJob): StudyOptions {
  return {
    ...options,
    checkAccess: reachable === 'everything' ? undefined : (path) => checkReachable(path, reachable),
    onProgress: paced((progress) => reply({ progress }), 0.1),
  };
}

async function work({ kind, request }: JobMessage): Promise<Jobs[keyof Jobs][1]> {
  switch (kind) {
    case 'open':
      return openProject(request.path);
    case 'preview':
      return previewProject(request.project, optionsOf(request));
    case 'draft':
      return previewDraft(request.project, optionsOf(request));
    case 'inspect':
      return planImport(request.request, request);
    case 'rework':
      return reworkImport(request.request, request);
    case 'check':
      return checkProject(request.project, optionsOf(request));
    case 'waveform':
      return linkedRows(request.project, request.place, optionsOf(request));
    case 'mesh':
      return previewMesh(request.project, optionsOf(request));
    case 'editMesh':
      return editMesh(request.project, request, optionsOf(request));
    case 'exportMesh':
      return exportMesh(request.project, request.format, optionsOf(request));
    case 'solve': {
      const source = sourceOf(request.project, request.options.baseDir, request.options.overrides);
      return storedOf(await runStudy(request.project, optionsOf(request)), source);
    }
    case 'solveInto':
      return solveInto(request.folder, request.project, optionsOf(request), request.mostTimes);
    case 'solveFrequency':
      return storedOf(solveFrequency(request.project, request.frequency, optionsOf(request)));
    case 'compare':
      return compareMethods(request.project, optionsOf(request));
    case 'load':
      forgetView();
      loaded = decodeSolution(request.solution, request.frames);
      return null;
    case 'surface':
      return viewFor(request).surface();
    case 'elements':
      return viewFor(request).elements();
    case 'passes':
      return viewFor(request).passes();
    case 'slice':
      return viewFor(request).slice(request);
    case 'isosurfaces':
      return viewFor(request).isosurfaces(request);
    case 'fieldLines':
      return viewFor(request).fieldLines(request.count);
    case 'path':
      return viewFor(request).path(request);
    case 'curves':
      return viewFor(request).curves();
    case 'sample':
      return viewFor(request).fieldsAt(request.points);
    case 'frequencies':
      return viewFor(request).frequencies;
    case 'times':
      return viewFor(request).times;
    case 'extremeTimes':
      return viewFor(request).extremeTimes();
    case 'farCut':
      return viewFor(request).farCut(request.plane);
    case 'farLobe':
      return viewFor(request).farLobe();
    case 'vtu':
      return zipped(fieldFiles(viewFor(request), numbered(request.slices)));
    case 'pvd': {
      const { times } = viewFor(request);
      if (!times.length) throw new InputError('', 'only a transient study has a series in time');
      return zipped(seriesFiles(loaded, times, numbered(request.slices)));
    }
  }
}

function replyTo(error: unknown): Reply {
  const refusal = refusalFor(error);
  if (refusal) return { refusal: { place: refusal.place, reason: refusal.reason } };
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  return { fault: { name, message, stack } };
}

process.on('message', (message: JobMessage) => {
  work(message)
    .then((answer) => reply({ answer }))
    .catch((error: unknown) => reply(replyTo(error)));
});
