import type { Comparison, Progress, Project, Results, StudyOptions } from '../../src-core';
import type { MeshEditRequest } from '../../src-core/study/mesh-types';
import type { StoredResults } from '../files/stored-results';
import type { Routes } from '../server/api';

/** Folders and files that imports and waveforms may come from, with links resolved. */
type Reachable = readonly string[];

export interface StudyJob {
  project: Project;
  options: Pick<StudyOptions, 'baseDir' | 'overrides' | 'gmsh' | 'threads' | 'memoryLimitBytes' | 'workDir'>;
  /** The command line reaches whatever its user does. */
  reachable: Reachable | 'everything';
}

export type PictureKind =
  | 'surface'
  | 'elements'
  | 'passes'
  | 'slice'
  | 'isosurfaces'
  | 'fieldLines'
  | 'path'
  | 'curves'
  | 'sample'
  | 'frequencies'
  | 'times'
  | 'extremeTimes'
  | 'farCut'
  | 'farLobe'
  | 'vtu'
  | 'pvd';

type FileJob<Name extends keyof Routes> = [
  { request: Routes[Name][0] } & Pick<StudyOptions, 'gmsh'>,
  Routes[Name][1],
];

/** What a worker does: each job's request and answer. */
export interface Jobs extends Pick<Routes, PictureKind> {
  open: [{ path: string }, Project];
  inspect: FileJob<'inspect'>;
  rework: FileJob<'rework'>;
  preview: [StudyJob, Routes['preview'][1]];
  draft: [StudyJob, Routes['preview'][1]];
  check: [StudyJob, Routes['check'][1]];
  waveform: [StudyJob & { place: string }, Routes['waveform'][1]];
  mesh: [StudyJob, Routes['mesh'][1]];
  editMesh: [StudyJob & MeshEditRequest, Routes['editMesh'][1]];
  exportMesh: [StudyJob & { format: 'msh' | 'stl' }, Uint8Array];
  solve: [StudyJob, StoredResults];
  /** Writes the results with their fields, at `mostTimes` times at most. Tells how many times the study has. */
  solveInto: [StudyJob & { folder: string; mostTimes: number }, { results: Results; times: number }];
  solveFrequency: [StudyJob & { frequency: number }, StoredResults];
  compare: [StudyJob, Comparison];
  /** The worker keeps the solution for the pictures that follow. */
  load: [Pick<StoredResults, 'solution' | 'frames'>, null];
}

export type JobMessage = { [Kind in keyof Jobs]: { kind: Kind; request: Jobs[Kind][0] } }[keyof Jobs];

export type Reply =
  | { progress: Progress }
  | { answer: unknown }
  | { refusal: { place: string; reason: string } }
  | { fault: Pick<Error, 'name' | 'message' | 'stack'> };
