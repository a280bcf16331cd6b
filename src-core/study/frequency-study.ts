/** A frequency study is a study at each frequency, with a mesh and an accuracy loop of its own. */
import { bestBy, groupBy, largest } from '../algebra/collections';
import type { StoredWave, StoredWaves } from '../physics/waves/solver';
import { formatWithUnit } from '../project/format-number';
import type { OutputResult, Progress, Results } from './results';

/** Fields are stored for this many frequencies at most, evenly spread over the list. */
export const MOST_FRAMES = 25;

const STATUSES: Results['status'][] = ['solved', 'accuracy-not-reached', 'not-converged'];

export const frequencyLabel = (frequency: number): string => formatWithUnit(frequency, 'Hz', 7);

function stacked(runs: readonly Results[], frequencies: readonly number[]): Record<string, OutputResult> {
  const values = frequencies.slice(0, runs.length);
  const axis = { name: 'frequency', labels: values.map(frequencyLabel), values };
  const entries = Object.entries(runs[0]?.outputs ?? {}).map(([name, first]): [string, OutputResult] => {
    const own = runs.map(({ outputs }) => outputs[name]);
    const errors = own.map(({ errorEstimate }) => errorEstimate);
    const errorEstimate = errors.every((error) => error !== null) ? largest(errors) : null;
    const [{ naturalScale: _, ...common }, scales] = [first, own.map(({ naturalScale = 0 }) => naturalScale)];
    return [
      name,
      {
        ...common,
        value: own.map(({ value }) => value),
        errorEstimate,
        ...(scales.every(Boolean) && { naturalScale: largest(scales) }),
        axes: [axis, ...first.axes],
      },
    ];
  });
  return Object.fromEntries(entries);
}

/** One that does not hold throughout names its frequencies. */
function warningsOf(runs: readonly Results[], frequencies: readonly number[]): string[] {
  const all = runs.flatMap(({ warnings }, k) =>
    [...new Set(warnings)].map((text) => ({ text, at: frequencies[k] })),
  );
  return [...groupBy(all, ({ text }) => text)].map(([text, own]) => {
    const { length } = own;
    if (length === runs.length) return text;
    return `At ${frequencyLabel(own[0].at)}${length > 1 ? ` and ${length - 1} more` : ''}: ${text}`;
  });
}

/** Whether the field of this one, of so many frequencies, is stored. */
export function isFieldStored(index: number, count: number): boolean {
  const stride = Math.max(1, (count - 1) / (MOST_FRAMES - 1));
  return index === Math.round(Math.round(index / stride) * stride);
}

/** The results of a study, from those at each of its frequencies. */
export function mergeFrequencies(runs: readonly Results[], frequencies: readonly number[]): Results {
  const largestRun = bestBy(runs, ({ solver }) => solver.unknowns)!;
  return {
    version: 1,
    status: STATUSES[largest(runs.map(({ status }) => STATUSES.indexOf(status)))],
    outputs: stacked(runs, frequencies),
    solver: {
      ...largestRun.solver,
      seconds: { total: runs.reduce((total, { solver }) => total + solver.seconds.total, 0) },
      peakMemoryBytes: largest(runs.map(({ solver }) => solver.peakMemoryBytes)),
      frequencies: runs.map(({ status, solver: { unknowns, iterations }, outputs }, k) => ({
        frequency: frequencies[k],
        status,
        unknowns,
        iterations,
        errorEstimates: Object.values(outputs).map(({ errorEstimate }) => errorEstimate),
      })),
    },
    warnings: warningsOf(runs, frequencies),
  };
}

export function overFrequencies(
  frequencies: readonly number[],
  onProgress: ((progress: Progress) => void) | undefined,
  solveAt: (
    frequency: number,
    onProgress: (progress: Progress) => void,
  ) => { results: Results; solution: StoredWave },
): { results: Results; solution: StoredWaves } {
  const [runs, frames, count]: [Results[], StoredWave[], number] = [[], [], frequencies.length];
  frequencies.forEach((value, index) => {
    let outputs = index ? stacked(runs, frequencies) : undefined;
    const { results, solution } = solveAt(value, (progress) => {
      onProgress?.({ ...progress, frequency: { index, count, value }, outputs });
      outputs = undefined;
    });
    runs.push(results);
    if (isFieldStored(index, count)) frames.push(solution);
  });
  return { results: mergeFrequencies(runs, frequencies), solution: { frames } };
}
