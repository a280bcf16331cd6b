import type { Preview, Progress, Project, Results, SliceRequest, StudyOptions } from '../../src-core';
import type { FieldGrid } from '../../src-core/project/field-grid';

/** Folders and files that imports may come from, with links resolved. */
export type Reachable = readonly string[];

export interface StudyJob {
  project: Project;
  options: Pick<StudyOptions, 'baseDir' | 'gmsh'>;
  reachable: Reachable;
}

/** What a worker does: each job's request and answer. */
export interface Jobs {
  open: [{ path: string }, Project];
  preview: [StudyJob, Preview];
  solve: [StudyJob, { results: Results; solution: Uint8Array }];
  /** The worker keeps the solution for the pictures that follow. */
  load: [{ solution: Uint8Array }, null];
  surface: [null, FieldGrid];
  slice: [SliceRequest, FieldGrid];
}

export type JobMessage = { [Kind in keyof Jobs]: { kind: Kind; request: Jobs[Kind][0] } }[keyof Jobs];

export type Reply =
  | { progress: Progress }
  | { answer: unknown }
  | { refusal: { place: string; reason: string } }
  | { fault: string };
