/** Outfield as a library. */
export { parseProject, projectJsonSchema, stringifyProject, validateProject, type Project } from './physics/declarations';
export type { StoredSolution } from './physics/electrostatics/stored';
export { InputError } from './project/errors';
export type { StudyOptions } from './study/environment';
export type { CheckReport, OutputResult, Preview, Progress, Results } from './study/results';
export { checkProject, runStudy, type Study } from './study/run-study';
