/** The study of a tree. Cells and step are halved together, until the outputs' changes show that they are accurate. */
import { largest, range, sum } from '../algebra/collections';
import { resolveProject, validateProject, type Project } from '../physics/declarations';
import { relativeDifference } from '../physics/difference';
import { accuracyOf, framesOf } from '../physics/pulses/frames';
import type { TreeState } from '../physics/tree/grid';
import type { TreeModel } from '../physics/tree/model';
import { halved, TreeSolver, type Level, type Run } from '../physics/tree/solver';
import type { StoredTree } from '../physics/tree/stored';
import { InputError } from '../project/errors';
import { formatBytes, formatCount, formatShort } from '../project/format-number';
import { LIMITS } from '../project/limits';
import { finestAccuracy } from '../project/model';
import type { Series, Workspace } from '../time/recording';
import type { StudyOptions } from './environment';
import { MemoryBudget, peakMemory } from './memory';
import { outputResult } from './output-result';
import type { CheckReport, Pass, Results } from './results';
import { withWaveforms } from './waveform-files';

/** Of one run. */
const [LONG_SECONDS, MOST_SECONDS] = [20, 1800];
const MOST_SUBTREES = 200_000;
/** Of the weights at the ends. */
const ROUND_OFF = 1e-9;
/** A change of the whole field beyond this shows meshes that do not follow the wave, on which outputs agree by chance. */
const UNRESOLVED = 0.3;

function prepare(project: Project, options: StudyOptions) {
  const model = resolveProject(
    withWaveforms(validateProject(project), options),
    options.overrides,
  ) as TreeModel;
  const solver = new TreeSolver(model, accuracyOf(model));
  const { limit } = new MemoryBudget(options.memoryLimitBytes, '');
  const excessOf = (level: Level): string | undefined => {
    const [{ memoryBytes, seconds, volumeElements }, steps] = [solver.forecast(level), solver.stepsOf(level)];
    const size = `${formatCount(volumeElements)} cells over ${formatCount(steps)} steps`;
    if (steps > LIMITS.timeSteps)
      return `${size} are over the limit of ${formatCount(LIMITS.timeSteps)} steps`;
    if (solver.subtreesOf(level) > MOST_SUBTREES)
      return `its ends would need subtrees of over ${formatCount(MOST_SUBTREES)} different sizes`;
    if (memoryBytes > limit)
      return `${size} would need ${formatBytes(memoryBytes)} of memory, and the limit is ${formatBytes(limit)}`;
    return seconds > MOST_SECONDS
      ? `${size} would take about ${formatShort(seconds / 3600, 2)} hours`
      : undefined;
  };
  const excess = excessOf(solver.first);
  if (excess)
    throw new InputError(
      model.mesh?.size ? 'mesh.size' : model.bodies[0].shape.place,
      `the tree is too large: ${excess}. The shortest meshed branch bounds the step, and each different length ratio adds to the cost of the ends`,
    );
  const wanted = model.outputs.map((output) => output.accuracy ?? model.accuracy);
  return { model, solver, excessOf, wanted, isRefined: finestAccuracy(model) !== undefined };
}

/** Relative, of each output. */
function changesOf({ outputs }: TreeModel, fine: Run, coarse: Run): number[] {
  const gaps = fine.witness.map((value, k) => (value - coarse.witness[k]) ** 2);
  const whole = Math.sqrt(sum(gaps) / sum(fine.witness.map((value) => value ** 2))) || 0;
  return outputs.map(({ perEntry }, k) =>
    Math.max(
      relativeDifference(fine.outputs[k], coarse.outputs[k].values, perEntry),
      whole > UNRESOLVED ? Math.min(1, whole) : 0,
    ),
  );
}

/**
 * If each halving divides the change by g, the error that is left is 1/(g − 1) of the last. Smooth waves have g = 4, which is
 * taken as 3 for a margin; a change that falls faster is taken for chance.
 */
function remainder(change: number, before: number): number {
  const gain = Math.max(1.3, Math.min(3, 0.8 * (before / change || 4)));
  return before > 5 * change ? before / 3 : Math.max(change, before / 4) / (gain - 1);
}

export function solveTree(
  project: Project,
  options: StudyOptions,
  workspace: Workspace,
): { results: Results; solution: StoredTree } {
  const started = performance.now();
  const { model, solver, excessOf, wanted, isRefined } = prepare(project, options);
  const [{ timing, physics }, { givenStep }] = [model, solver];
  const history: Pass[] = [];
  let [level, passes] = [solver.first, 1];
  let series: Series | undefined;

  const run = (own: Level, isKept: boolean): Run => {
    const frames = isKept ? framesOf<TreeState>(workspace, 'tree', timing.times) : undefined;
    const estimates = history.at(-1)?.errorEstimates.map((error) => error ?? 0);
    const progress = {
      pass: passes,
      unknowns: sum(own.counts) + 1,
      errorEstimate: estimates && largest(estimates, 0),
    };
    options.onProgress?.({ ...progress, stage: 'assembling', fraction: 0, history: [...history] });
    const onStep = (time: number): void => {
      workspace.onTime?.(time, timing.end);
      options.onProgress?.({ ...progress, stage: 'solving', fraction: time / timing.end });
    };
    const found = solver.run(own, onStep, frames?.append);
    series = frames?.series() ?? series;
    return found;
  };

  let solved = run(level, true);
  let [errors, changes, shortfall]: [number[]?, number[]?, string?] = [];
  const isMet = (found: number[]): boolean => {
    errors = found.map((error) => Math.max(ROUND_OFF, error) + solver.sources.error);
    history.push({ unknowns: sum(level.counts) + 1, errorEstimates: errors });
    const isOver = (error: number, k: number): boolean => error > (wanted[k] ?? Infinity);
    if (!errors.some(isOver)) return true;
    // No mesh lessens the error of the start.
    const isStuck = errors.every((error, k) => !isOver(error, k) || found[k] < solver.sources.error / 10);
    if (isStuck) shortfall = 'the signal at the root does not start from rest';
    return isStuck;
  };
  /** Each halving gains a factor of 4 at best, so a long run is not begun if the last one could never follow. */
  const hopelessness = (next: Level): string | undefined => {
    if (!errors || solver.forecast(next).seconds < LONG_SECONDS) return undefined;
    const gap = largest(errors.map((error, k) => error / (wanted[k] ?? Infinity)));
    const last = range(Math.ceil(Math.log(gap) / Math.log(4))).reduce(halved, level);
    return excessOf(last);
  };
  while (isRefined) {
    const next = halved(level);
    const excess = excessOf(next) ?? hopelessness(next);
    if (excess) {
      shortfall = `refinement stopped because ${excess}`;
      break;
    }
    if (givenStep) {
      // The finer run only measures this one, whose error is at most twice the change.
      if (isMet(changesOf(model, run(next, false), solved).map((change) => 2 * change))) break;
      if (givenStep >= solver.limitOf(next.counts)) {
        shortfall = 'a finer mesh would be unstable with the given step; shorten it, or leave it out';
        break;
      }
    }
    [level, passes] = [{ ...next, step: givenStep ?? next.step }, passes + 1];
    const [coarse, before] = [solved, changes];
    solved = run(level, true);
    changes = changesOf(model, solved, coarse);
    if (!givenStep && before && isMet(changes.map((change, k) => remainder(change, before[k])))) break;
  }

  const { unknowns, boundaryElements, volumeElements } = solver.forecast(level);
  const results: Results = {
    version: 1,
    status: shortfall ? 'accuracy-not-reached' : 'solved',
    outputs: Object.fromEntries(
      model.outputs.map(({ name }, k) => [name, outputResult(solved.outputs[k], errors?.[k] ?? null)]),
    ),
    solver: {
      method: { interior: 'fem', order: 1, timeScheme: 'trapezoidal', solver: 'direct' },
      unknowns,
      boundaryElements,
      volumeElements,
      iterations: 0,
      timeSteps: solver.stepsOf(level),
      passes,
      history,
      seconds: { total: (performance.now() - started) / 1000 },
      peakMemoryBytes: peakMemory(),
    },
    warnings: [...solver.warnings, ...(shortfall ? [`The accuracy was not reached: ${shortfall}.`] : [])],
  };
  const impedance = physics.density * physics.soundSpeed;
  return { results, solution: { tree: model.tree, counts: level.counts, impedance, series: series! } };
}

/** The forecast is for the first run that has an estimate. */
export function checkTree(project: Project, options: StudyOptions): CheckReport {
  const { solver, excessOf, isRefined } = prepare(project, options);
  const level = !isRefined
    ? solver.first
    : solver.givenStep
      ? halved(solver.first)
      : halved(halved(solver.first));
  const excess = excessOf(level);
  return {
    imports: [],
    forecast: solver.forecast(level),
    warnings: [...solver.warnings, ...(excess ? [`There will be no error estimate: ${excess}.`] : [])],
  };
}
