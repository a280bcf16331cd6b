/** The solver as a library. `src-main/library` exports all of it, so every name here keeps working in later releases. */
export {
  parseProject,
  projectJsonSchema,
  stringifyProject,
  validateProject,
  type Project,
} from './physics/declarations';
export type { StoredSolid } from './physics/elasticity/field';
export type { StoredLine } from './physics/line/stored';
export type { StoredSolution } from './physics/scalar/stored';
export type { StoredTree } from './physics/tree/stored';
export type { StoredWaves } from './physics/waves/solver';
export { InputError } from './project/errors';
export type { FieldGrid, GridField } from './project/field-grid';
export type { Vec3 } from './project/model';
export { compareMethods } from './study/compare';
export type { Comparison } from './study/comparison';
export { numberAt, phasorAt } from './study/entry-at';
export type { StudyOptions } from './study/environment';
export type { CheckReport, OutputResult, Phasor, Preview, Progress, Results } from './study/results';
export { checkProject, runStudy, type Study } from './study/run-study';
export { previewProject } from './study/preview';
export { decodeSolution, encodeSolution, seriesOf, type Solution } from './study/solution-file';
export { SolutionView, type SliceRequest, type WaveChoice } from './study/solution-view';
export { projectForMesh } from './study/starter';
export {
  planSweep,
  type PointResult,
  type SweepPlan,
  type SweepPoint,
  type SweepResults,
} from './study/sweep';
