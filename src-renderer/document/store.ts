import { create } from 'zustand';
import type { Project } from '../../src-core/physics/declarations';
import { messageOf } from '../../src-core/project/errors';
import type { FieldGrid } from '../../src-core/project/field-grid';
import type { Preview, Progress, Results } from '../../src-core/study/results';
import type { ProjectDocument, Startup } from '../../src-main/server/api';

export interface ViewSettings {
  showCharge: boolean;
  showSlice: boolean;
  axis: 0 | 1 | 2;
  position: number;
}

export interface Solved {
  /** As it was solved; the results are stale once the open project is another. */
  project: Project;
  results: Results;
  solution: string;
  surface?: FieldGrid;
  slice?: FieldGrid;
}

/** A dialog that waits for the user's answer. */
export type Question =
  | { kind: 'file'; purpose: 'open' | 'save'; name?: string; answer(path: string | null): void }
  | { kind: 'confirm'; message: string; action: string; answer(yes: boolean): void };

export interface AppState {
  startup?: Startup;
  document?: ProjectDocument;
  /** The project as it was opened or last saved. */
  clean?: Project;
  preview?: Preview;
  /** Why the bodies cannot be drawn. */
  previewError?: string;
  solving?: { progress: Progress; cancel(): void };
  solved?: Solved;
  /** What became of the last solve, if it gave no results. */
  notice?: string;
  view: ViewSettings;
  error?: string;
  question?: Question;
}

export const useApp = create<AppState>(() => ({
  view: { showCharge: true, showSlice: true, axis: 1, position: 0.5 },
}));

export const isModified = (state: AppState): boolean => state.document?.project !== state.clean;
export const isStale = (state: AppState): boolean =>
  state.solved !== undefined && state.solved.project !== state.document?.project;

export function titleOf({ project, path }: ProjectDocument): string {
  return project.title || path?.split(/[/\\]/).at(-1) || 'Untitled';
}

export function fileStem(document: ProjectDocument): string {
  return titleOf(document)
    .replace(/\.outfield$/, '')
    .replace(/[^\p{L}\p{N}_-]+/gu, '-')
    .toLowerCase();
}

/** Shows a failure in the window. One that the user caused by cancelling is not shown. */
export async function reporting(work: () => Promise<unknown>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof DOMException && error.name === 'AbortError'))
      useApp.setState({ error: messageOf(error) });
  }
}

/** Gives a signal for each request, and aborts the one before, whose answer is no longer wanted. */
export function latestOnly(): () => AbortSignal {
  let current: AbortController | undefined;
  return () => {
    current?.abort();
    return (current = new AbortController()).signal;
  };
}
