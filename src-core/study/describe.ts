/** A study's progress and size in words. Imports no solver, so that the window can load it. */
import { formatBytes, formatCount, formatError, formatShort, formatWithUnit } from '../project/format-number';
import type { Progress, Results } from './results';

export function describeProgress(progress: Progress): string {
  const { pass, stage, task, unknowns, errorEstimate, frequency, time, isResumed } = progress;
  const details = [
    time && `t = ${formatWithUnit(time.value, 's', 3)} of ${formatWithUnit(time.end, 's', 3)}`,
    unknowns && `${formatCount(unknowns)} unknowns`,
    errorEstimate && `${formatError(errorEstimate)} so far`,
  ];
  const doing =
    task ?? [`Pass ${pass}${isResumed ? ' (resumed)' : ''}: ${stage}`, ...details.filter(Boolean)].join(', ');
  if (!frequency) return doing;
  const place = frequency.count > 1 ? ` (${frequency.index + 1} of ${frequency.count})` : '';
  return `${formatWithUnit(frequency.value, 'Hz', 4)}${place}. ${doing}`;
}

export function describeSize(
  size: Pick<Results['solver'], 'unknowns' | 'boundaryElements' | 'volumeElements'>,
): string {
  const parts = [
    [size.unknowns, 'unknowns'],
    [size.boundaryElements, 'boundary elements'],
    [size.volumeElements, 'finite elements'],
  ] as const;
  return parts
    .filter(([value], k) => value || !k)
    .map(([value, what]) => `${formatCount(value)} ${what}`)
    .join(', ');
}

const STATUSES: Record<Results['status'], string> = {
  solved: 'Solved',
  'accuracy-not-reached': 'Accuracy not reached',
  'not-converged': 'Not converged',
};

export function describeSolver(solver: Results['solver']): string {
  const steps = solver.newtonSteps === undefined ? '' : `${solver.newtonSteps} Newton steps, `;
  const iterations =
    steps + (solver.iterations ? `${solver.iterations} iteration${solver.iterations > 1 ? 's' : ''}, ` : '');
  const inTime = solver.timeSteps === undefined ? '' : `${formatCount(solver.timeSteps)} time steps, `;
  const condition = solver.condition ? `condition number ${formatShort(solver.condition, 2)}, ` : '';
  const count = solver.frequencies?.length ?? 1;
  const sweep = count > 1 ? `${formatCount(count)} frequencies, with up to ` : '';
  const { built = 0, reused = 0 } = solver.macroElements ?? {};
  const macro = built
    ? `, ${formatCount(built + reused)} macro-element${built + reused > 1 ? 's' : ''} (${formatCount(built)} computed)`
    : '';
  return `${sweep}${describeSize(solver)}${macro}; ${inTime}${iterations}${condition}${formatShort(solver.seconds.total, 2)} s, ${formatBytes(solver.peakMemoryBytes)}`;
}

export function describeOutcome({ status, solver }: Results): string {
  return `${solver.diverged ? 'Diverged' : STATUSES[status]}: ${describeSolver(solver)}`;
}
