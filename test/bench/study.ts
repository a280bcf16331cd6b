// One project, solved in a process of its own.
import { checkProject, runStudy, SolutionView, type Project, type Results } from '../../src-core';
import { smallest } from '../../src-core/algebra/collections';
import { outfield } from './programs';

interface Request {
  project: Project;
  /** Further solves after the first, which then counts as a warm-up. */
  repeats?: number;
  /** Whether to time a slice of the solution too. */
  slice?: boolean;
}

export interface Measured {
  results: Results;
  seconds: number;
  peakBytes: number;
  /** Of the first, which prepares the far field, and of another. */
  sliceSeconds: number[];
}

async function timed<Value>(work: () => Value | Promise<Value>) {
  const start = performance.now();
  return { value: await work(), seconds: (performance.now() - start) / 1000 };
}

export async function studyJob({ project, repeats = 0, slice }: Request): Promise<Measured> {
  const { value, seconds } = await timed(() => runStudy(project));
  const [measured, times] = [
    { results: value.results, peakBytes: value.results.solver.peakMemoryBytes },
    [] as number[],
  ];
  while (times.length < repeats) times.push((await timed(() => runStudy(project))).seconds);
  const [view, sliceSeconds] = [new SolutionView(value.solution), [] as number[]];
  for (const position of slice ? [0.45, 0.3] : [])
    sliceSeconds.push(
      (await timed(() => view.slice({ axis: 1, position, resolution: 130, withField: true }))).seconds,
    );
  return { ...measured, seconds: repeats ? smallest(times) : seconds, sliceSeconds };
}

export const forecastJob = async (project) => (await checkProject(project)).forecast;

export const measure = (request: Request): Measured => outfield('study', request);
export const forecastBytes = (project): number => outfield('forecast', project).memoryBytes;
