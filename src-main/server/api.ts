/** The window's API, as types. Every route is a POST of JSON to api/ROUTE, and answers in the packed binary form. */
import type { Project } from '../../src-core/physics/declarations';
import type { FieldGrid, GridField, PassPicture } from '../../src-core/project/field-grid';
import type { Vec3 } from '../../src-core/project/model';
import type { SweepInput } from '../../src-core/project/schema/sweep';
import type { Comparison } from '../../src-core/study/comparison';
import type { ImportPlan, ImportRequest, Rework } from '../../src-core/study/import-types';
import type { EditedShape, MeshEditRequest, MeshPreview } from '../../src-core/study/mesh-types';
import type {
  ElementPicture,
  FarCut,
  FarLobe,
  PolarPlane,
  WaveChoice,
  Isosurface,
  IsosurfaceRequest,
  LineCurves,
  PathRequest,
  PathSamples,
  SliceRequest,
} from '../../src-core/study/pictures/types';
import type { CheckReport, Preview, Progress, Results } from '../../src-core/study/results';
import type { PointResult, SweepResults } from '../../src-core/study/sweep';

export interface ProjectDocument {
  project: Project;
  /** Absent until it is saved. */
  path?: string;
  /** What its imports are relative to. */
  baseDir?: string;
  /** Of the file's content when it was opened or saved. */
  stamp?: string;
}

/** Results that were stored with a project, and which of them still fit it. */
interface ReopenedResults {
  results: Results;
  solution: string;
  fits: 'outputs' | 'field' | 'nothing';
}

export type OpenedDocument = ProjectDocument & {
  solved?: ReopenedResults;
  /** Why the results beside it were not opened. */
  warning?: string;
};

/** A sweep is kept beside its project's file; until there is one, under the `id` that the window has for the project. */
export interface SweepPlace {
  id: string;
  path?: string;
}

export type SweepDocument = ProjectDocument & SweepPlace;

export interface FoundSweep {
  /** Of the project's sweep, if that is valid. */
  results?: SweepResults;
  /** Set if no point fits the model, and the results are those of an earlier state of it. */
  isStale?: boolean;
  /** The sweep that was last run there, which need not be the project's. */
  stored?: SweepInput;
}

/** The results come first as they are found, and then each point by its index. */
export type SweepEvent =
  | { results: SweepResults }
  | ({ index: number } & ({ progress: Progress } | { point: PointResult } | { isPutOff: true }));

/** What became of a cluster job's results. Where they do not fit the open project, they stay with the job's own. */
type JobResults = { summary: string } & (
  { sweep: SweepInput } | { solved: Outcomes['solve'] } | { ownProject: string }
);

export interface Listing {
  folder: string;
  parent?: string;
  separator: string;
  /** Where browsing may start. */
  roots: string[];
  entries: { name: string; path: string; isFolder: boolean }[];
}

export type Theme = 'light' | 'dark' | 'auto';

/** Unsaved work that a window left behind. */
export interface Recovery {
  id: string;
  savedAt: number;
  title?: string;
  path?: string;
  mayBeOpen: boolean;
}

export interface PictureSize {
  width: number;
  height: number;
  transparent: boolean;
  /** With the colour bars, the axes and the scale bar. */
  legend: boolean;
}

export interface Startup {
  version: string;
  /** The file that the app was started with. */
  file?: string;
  hasNativeDialogs: boolean;
  examples: { id: string; title: string; description: string; thumbnail?: Uint8Array<ArrayBuffer> }[];
  importExtensions: string[];
  theme: Theme;
  recent: string[];
  recoveries: Recovery[];
  /** Set when the window only draws this picture for `outfield render`. */
  render?: PictureSize & { document: OpenedDocument };
}

/** The window's commands, for a native menu bar. Null is a separator. */
export interface MenuSpec {
  label: string;
  items: ({ id: string; label: string; keys?: string; enabled: boolean } | null)[];
}

export type FilePurpose = 'open' | 'save' | 'import';

interface OfSolution {
  solution: string;
  wave?: WaveChoice;
}

/** Each route's request and answer. */
export interface Routes {
  startup: [object, Startup];
  theme: [{ theme: Theme }, null];
  menus: [{ menus: MenuSpec[] }, null];
  /** Hands over the picture for `outfield render`, in base64, or why there is none. */
  rendered: [{ png?: string; error?: string }, null];

  browse: [{ folder?: string }, Listing];
  /** Shows a native dialog; null if it is cancelled. */
  choose: [{ purpose: FilePurpose; name?: string }, string | null];
  open: [{ path: string }, OpenedDocument];
  example: [{ id: string }, ProjectDocument];
  /** With a `stamp`, it refuses to replace a file that has another. */
  save: [ProjectDocument & { path: string; replace: boolean }, ProjectDocument];
  /** Writes a solution's results beside a project. */
  keep: [OfSolution & { path: string }, null];
  /** Why `keep` would fail now, or null. */
  checkKeep: [{ path: string }, string | null];
  /** Null for a file that is gone. */
  stamp: [{ path: string }, string | null];
  /** Keeps unsaved work under an id; without a document, forgets it. */
  autosave: [{ id: string; document?: ProjectDocument }, null];
  recover: [{ id: string }, OpenedDocument];

  /** A file to import, in base64. */
  read: [{ path: string }, { file: string; data: string }];
  inspect: [ImportRequest, ImportPlan];
  rework: [Rework, { file: string; data: string }];

  /** A `draft` is drawn as far as it can be, and not refused. */
  preview: [ProjectDocument & { draft?: boolean }, Preview];
  check: [ProjectDocument, CheckReport];
  /** The times and values in the file that the setting at a place links to. */
  waveform: [ProjectDocument & { place: string }, [time: number, value: number][]];
  mesh: [ProjectDocument, MeshPreview];
  editMesh: [ProjectDocument & MeshEditRequest, EditedShape];
  exportMesh: [ProjectDocument & { format: 'msh' | 'stl' }, Uint8Array];

  sweepResults: [SweepDocument, FoundSweep];
  /** Loads the solution of the point that has this folder. */
  sweepPoint: [SweepDocument & { folder: string }, Outcomes['solve']];
  /** Takes a sweep's results along to a project's new file. */
  keepSweep: [{ from: SweepPlace; to: SweepPlace }, null];
  /** A zip file of the folder NAME.job. */
  exportJob: [ProjectDocument & { name: string }, Uint8Array];
  /** `path` is that of the project in a job's folder. */
  jobResults: [{ path: string; into?: SweepDocument }, JobResults];

  surface: [OfSolution, FieldGrid];
  elements: [OfSolution, ElementPicture];
  passes: [OfSolution, PassPicture[]];
  slice: [OfSolution & SliceRequest, FieldGrid];
  isosurfaces: [OfSolution & IsosurfaceRequest, Isosurface[]];
  fieldLines: [OfSolution & { count: number }, Float64Array[]];
  path: [OfSolution & PathRequest, PathSamples];
  /** Of a model in the line space. */
  curves: [OfSolution, LineCurves];
  sample: [OfSolution & { points: Vec3[] }, GridField[]];
  /** Those whose fields were stored, in Hz. */
  frequencies: [OfSolution, number[]];
  /** Those whose fields were stored, in s; none unless the study is transient. */
  times: [OfSolution, number[]];
  extremeTimes: [OfSolution, number[]];
  farCut: [OfSolution & { plane: PolarPlane }, FarCut];
  farLobe: [OfSolution, FarLobe];
  /** A zip file of the surface, the volume and these slices, as VTU. */
  vtu: [OfSolution & { slices: SliceRequest[] }, Uint8Array];
  /** The same at every stored time, with a PVD file for each series. */
  pvd: Routes['vtu'];
}

/** What the long jobs end with. */
export interface Outcomes {
  solve: { results: Results; solution: string };
  compare: { comparison: Comparison };
  sweep: { results: SweepResults };
}

/** Those routes take a document and answer with these, a line of JSON each. Closing the request cancels the job. */
export type JobEvent<Job extends keyof Outcomes> =
  (Job extends 'sweep' ? SweepEvent : { progress: Progress }) | Outcomes[Job] | { error: string };
