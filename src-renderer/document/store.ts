import { create } from 'zustand';
import type { Bounds } from '../../src-core/geometry/bounds';
import type { Project } from '../../src-core/physics/declarations';
import { fieldPart, sameData, solvedPart } from '../../src-core/project/dependence';
import { messageOf } from '../../src-core/project/errors';
import type { Comparison } from '../../src-core/study/comparison';
import type { MeshPreview } from '../../src-core/study/mesh-types';
import type { CheckReport, Pass, Preview, Progress, Results } from '../../src-core/study/results';
import type { FilePurpose, FoundSweep, ProjectDocument, Startup, Theme } from '../../src-main/server/api';
import type { MeshSelection } from '../editor/mesh/selection';
import type { Proposal } from '../editor/proposing';
import type { SketchPoint } from '../editor/sketch/coordinates';
import type { Pictures } from '../results/pictures';
import { NO_HISTORY, type History } from './history';
import type { Item } from './items';
import type { StudySwitch } from './operations/switching';

export type Mode = 'model' | 'mesh' | 'results';
export type Tab =
  'checklist' | 'results' | 'plots' | 'frequency' | 'history' | 'farField' | 'sweep' | 'convergence' | 'log';
export type DrawingTool = 'line' | 'arc' | 'spline' | 'circle' | 'ellipse' | 'rectangle';
export type GizmoTool = 'translate' | 'rotate' | 'scale';
export type MeshTool = 'box' | 'flood' | 'vertex' | 'flip' | 'size';
export type ReadingTool = 'probe' | 'linePlot' | 'surfacePlot';
export type Tool = 'select' | 'fillet' | 'pickFace' | DrawingTool | GizmoTool | MeshTool | ReadingTool;

export interface Solved {
  /** As it was solved; absent for stored results of some other state of the project. */
  project?: Project;
  /** Set for stored results whose field fits `project`, but whose outputs do not. */
  hasOtherOutputs?: boolean;
  /** Set while writing them beside the project has failed. */
  isUnstored?: boolean;
  results: Results;
  solution: string;
}

/** A dialog that waits for the user's answer. */
export type Question =
  | { kind: 'file'; purpose: FilePurpose; name?: string; title?: string; answer(path: string | null): void }
  | { kind: 'choice'; title: string; message: string; actions: string[]; answer(action: string | null): void }
  | { kind: 'text'; title: string; label: string; initial: string; answer(text: string | null): void };

export type Dialog =
  | { kind: 'import'; file: string; data: string }
  | { kind: 'picture' | 'video' | 'shortcuts' | 'compare' | 'job' };

export interface LogEntry {
  time: number;
  level: 'info' | 'warning' | 'error';
  text: string;
}

/** What belongs to the open project, and starts afresh with the next. */
export interface Workspace {
  document?: ProjectDocument;
  /** The project as it was opened or last saved. */
  clean?: Project;
  /** Names its autosave. */
  id: string;
  history: History;
  /** The stamp that its file now has, if someone else has changed that. */
  changedOnDisk?: string | null;

  mode: Mode;
  tab: Tab;
  tool: Tool;
  selection: readonly Item[];
  proposal?: Proposal;
  /** In space: the sketch that is open, or the body whose profile is. A planar model is always being sketched. */
  sketching?: { sketch: number } | { profileOf: string };
  /** What a closed curve becomes in a planar model. */
  drawAs: 'body' | 'boundary' | 'patch' | 'curves';
  /** Those that the tool has been given so far. */
  points: readonly SketchPoint[];
  /** Of the sketch's regions, by index. */
  chosenRegions: readonly number[];

  preview?: Preview;
  check?: { report?: CheckReport; refusal?: string };
  mesh?: { preview?: MeshPreview; refusal?: string };
  meshSelection?: MeshSelection;
  solving?: {
    progress: Progress;
    history: Pass[]; /** At the frequencies so far. */
    outputs?: Results['outputs'];
    project: Project;
    cancel(): void;
  };
  solved?: Solved;
  comparing?: { progress?: Progress; cancel(): void };
  compared?: { project: Project; comparison: Comparison };
  /** With what each point that is being solved has reached, by its index. */
  sweeping?: { running: ReadonlyMap<number, string>; cancel(): void };
  swept?: FoundSweep;
  /** What became of the last solve, if it gave no results. */
  notice?: string;
  pictures: Pictures;
  /** The part of a planar model that is in view. */
  viewed?: Bounds;
  /** Set while a slice or the time is dragged; slices then are coarse. */
  isScrubbing?: boolean;
  /** Set while phasors run through their phase, or a transient field through its times. */
  isPlaying?: boolean;
  /** In s: the instant that is being played or filmed, in place of the figure's. */
  playhead?: number;
  /** The last change between a frequency and a transient study. */
  switched?: StudySwitch;
  /** Asks the view to frame the model once its next preview is there. */
  wantsFit?: boolean;
  log: readonly LogEntry[];
  error?: string;
}

export interface AppState extends Workspace {
  startup?: Startup;
  theme: Theme;
  isDark: boolean;
  /** What is being fetched or worked on. */
  busy: readonly string[];
  question?: Question;
  dialog?: Dialog;
  snapsToGrid: boolean;
  snapsToObjects: boolean;
  filletRadius: number | string;
  floodDegrees: number;
  showsWorstCells: boolean;
}

export function freshWorkspace(): Workspace {
  return {
    id: crypto.randomUUID(),
    history: NO_HISTORY,
    mode: 'model',
    tab: 'checklist',
    tool: 'select',
    selection: [],
    drawAs: 'body',
    points: [],
    chosenRegions: [],
    pictures: {},
    isPlaying: false,
    log: [],
  };
}

export const useApp = create<AppState>(() => ({
  ...freshWorkspace(),
  theme: 'auto',
  isDark: false,
  busy: [],
  snapsToGrid: true,
  snapsToObjects: true,
  filletRadius: 0.5,
  floodDegrees: 20,
  showsWorstCells: true,
}));

export const projectOf = (state: AppState = useApp.getState()): Project => state.document!.project;
/** With an operation that is being previewed. */
export const shownProject = (state: AppState): Project | undefined =>
  state.proposal?.project ?? state.document?.project;

export const isModified = (state: AppState): boolean => !sameData(state.document?.project, state.clean);

function fits({ solved, document }: AppState, part: (project: object) => object): boolean {
  return !!solved?.project && !!document && sameData(part(solved.project), part(document.project));
}

export const isStale = (state: AppState): boolean =>
  state.solved !== undefined && (state.solved.hasOtherOutputs || !fits(state, solvedPart));

/** A stale field would be drawn on bodies that it does not belong to, and one that diverged is none. */
export const shownSolution = (state: AppState): string | undefined =>
  fits(state, fieldPart) && !state.solved!.results.solver.diverged ? state.solved!.solution : undefined;

export const baseName = (path: string): string => path.split(/[/\\]/).at(-1)!;

export function titleOf({ project, path }: ProjectDocument): string {
  return project.title || (path ? baseName(path).replace(/\.outfield$/i, '') : 'Untitled');
}

export const fileNameOf = (text: string): string =>
  text
    .replace(/[^\p{L}\p{N}_]+/gu, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 60)
    .toLowerCase() || 'untitled';

export function log(text: string, level: LogEntry['level'] = 'info'): void {
  useApp.setState((state) => ({ log: [...state.log.slice(-499), { time: Date.now(), level, text }] }));
}

const isCancellation = (error: unknown): boolean =>
  error instanceof DOMException && error.name === 'AbortError';

export function showError(error: unknown): void {
  if (isCancellation(error)) return;
  useApp.setState({ error: messageOf(error) });
  log(messageOf(error), 'error');
}

/** Shows a failure in the window. One that the user caused by cancelling is not shown. */
export async function reporting(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    showError(error);
  }
}

export async function busyWith<Answer>(task: string, work: () => Promise<Answer>): Promise<Answer> {
  useApp.setState(({ busy }) => ({ busy: [...busy, task] }));
  try {
    return await work();
  } finally {
    useApp.setState(({ busy }) => ({ busy: busy.toSpliced(busy.indexOf(task), 1) }));
  }
}

/** Resolves once nothing is being fetched. */
export async function settled(): Promise<void> {
  do await new Promise((resolve) => setTimeout(resolve, 30));
  while (useApp.getState().busy.length);
}
