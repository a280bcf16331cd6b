/** What a job divides into tasks: the points of a sweep, or the frequencies of a study. */
import type { Project, Results, SweepResults } from '../../src-core';
import type { StudyJob } from '../worker/protocol';
import type { JobControl, Worker } from '../worker/supervisor';

/** What a task has left, once it has run to its end. */
export interface Ending {
  /** If it has results. */
  status?: Results['status'];
  failure?: string;
  /** With more, it might have gone further. */
  isShortOfMemory: boolean;
}

/** Whether another attempt has nothing to add. */
export const isComplete = (ending?: Ending): boolean => !!ending?.status && !ending.isShortOfMemory;

export interface TaskRun {
  worker: Worker;
  options: StudyJob['options'];
  control: JobControl;
  /** Asked just before an outcome is written. */
  mayKeep(hasResults: boolean): boolean;
}

export interface MergeRequest {
  folder: string;
  /** By task, why it will not get results. */
  failures: ReadonlyMap<number, string>;
  /** Whether to write the VTU files that the command line does. */
  withFields: boolean;
}

export interface Tasks {
  readonly noun: 'point' | 'frequency';
  readonly count: number;
  labelOf(index: number): string;
  placeOf(index: number): { parameters: Record<string, number> } | { frequency: number };
  /** Nothing for one that has not ended, or whose files are not whole. */
  endingOf(index: number): Ending | undefined;
  solve(index: number, run: TaskRun): Promise<void>;
  /** Where a local run of this file puts its results. */
  resultsFolderOf(file: string): string;
  /** Whether the job's results are also those of this project. */
  fits(project: Project, baseDir?: string): boolean;
  /** Whether a folder has results of this project. */
  findsResults(folder: string, project: Project, baseDir: string): boolean;
  /** Takes what an earlier run has finished, so that it is not solved again. */
  resumeFrom?(folder: string): void;
  /** Writes what a local run would. Frequencies give nothing until all have results. */
  merge(request: MergeRequest): Results | SweepResults | undefined;
}
