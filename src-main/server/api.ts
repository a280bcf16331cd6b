/** The window's API, as types. Every route is a POST of JSON to api/ROUTE, and answers in the packed binary form. */
import type { Project } from '../../src-core/physics/declarations';
import type { FieldGrid } from '../../src-core/project/field-grid';
import type { Preview, Progress, Results } from '../../src-core/study/results';

export interface ProjectDocument {
  project: Project;
  /** Absent until it is saved. */
  path?: string;
  /** What its imports are relative to. */
  baseDir?: string;
}

export interface Listing {
  folder: string;
  parent?: string;
  separator: string;
  /** Where browsing may start. */
  roots: string[];
  entries: { name: string; path: string; isFolder: boolean }[];
}

export interface Startup {
  version: string;
  /** The file that the app was started with. */
  file?: string;
  hasNativeDialogs: boolean;
  examples: { id: string; title: string; description: string }[];
}

/** Each route's request and answer. */
export interface Routes {
  startup: [object, Startup];
  browse: [{ folder?: string }, Listing];
  /** Shows a native dialog; null if it is cancelled. */
  choose: [{ purpose: 'open' | 'save'; name?: string }, string | null];
  open: [{ path: string }, ProjectDocument];
  example: [{ id: string }, ProjectDocument];
  save: [ProjectDocument & { path: string; replace: boolean }, ProjectDocument];
  preview: [ProjectDocument, Preview];
  surface: [{ solution: string }, FieldGrid];
  slice: [{ solution: string; axis: 0 | 1 | 2; position: number }, FieldGrid];
}

/** api/solve takes a document and answers with these, a line of JSON each. Closing the request cancels the solve. */
export type SolveEvent = { progress: Progress } | { results: Results; solution: string } | { error: string };
