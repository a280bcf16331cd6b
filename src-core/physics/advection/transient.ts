/** A run in time on one mesh, with the error of its steps. */
import { largest, lazy } from '../../algebra/collections';
import { packPoints } from '../../geometry/vec3';
import { formatWithUnit } from '../../project/format-number';
import { WEIGHTED_EULER, type Scheme } from '../../project/method';
import type { Journal } from '../../time/journal';
import { record, type Workspace } from '../../time/recording';
import { errorLeft, toleranceLeaving, type Stepping } from '../../time/stepper';
import { relativeDifference } from '../difference';
import { FIXED_STEP_LIMIT, outputsOverTime, stepToCompare } from '../over-time';
import type { Evaluation, SolveOptions } from '../physics';
import { accuracyOf } from '../pulses/frames';
import type { Equations, Setting } from './equations';
import { Evolution } from './evolution';
import type { Snapshot } from './moment';
import type { Effort } from './newton';
import { outputsAt } from './outputs';
import type { Space } from './space';

interface Frame {
  /** By species. */
  snapshots: Snapshot[];
  outputs: Evaluation[];
}

export interface TimeRun extends Effort {
  frames: Journal<Frame>;
  outputs: Evaluation[];
  steps: number;
  /** Tell this run from the study's others. */
  inputs: unknown;
}

/** Of the accuracy, what the steps may take. */
const SHARE_OF_STEPS = 0.25;
/** The ladder's steps are 3 apart, which this factor on the tolerance makes, and leave this share of a difference. */
const RUNGS = { 'tr-bdf2': { factor: 27, share: 0.25 }, 'backward-euler': { factor: 9, share: 0.7 } };
const MOST_TIGHTENINGS = 2;

export function solveInTime(
  { stated: [{ model }], shared: { method } }: Setting,
  { mesh }: Space,
  equations: () => Equations,
  workspace: Workspace,
  options: SolveOptions,
): TimeRun | { failure: string } {
  const { end, times, step } = model.physics.inTime!;
  const scheme = (method.timeScheme === WEIGHTED_EULER ? 'backward-euler' : method.timeScheme) as Scheme;
  const evolution = lazy(() => new Evolution(equations()));
  const inputs = [
    packPoints(mesh.points),
    Int32Array.from(mesh.cells.flatMap(({ corners }) => corners)),
    method,
    options.tolerance,
  ];
  let [effort, reached]: [Effort, number] = [{ iterations: 0 }, 0];
  const run = (control: Stepping['control'], from: number, to: number) => {
    const onProgress = (time: number): void => {
      reached = time;
      options.onProgress('solving', from + (to - from) * Math.min(1, time / times.at(-1)!));
    };
    const { frames, last } = record<Frame>(
      workspace,
      inputs,
      { scheme, end, times, control, onProgress },
      evolution,
      (instant) => {
        const moments = evolution().momentsAt(instant);
        effort = evolution().effort;
        return {
          snapshots: moments.map(({ values, outside }) => ({ values, outside })),
          outputs: outputsAt(equations(), moments),
        };
      },
    );
    if (!last) return undefined;
    const instants = frames.positions.map((_, k) => ({ outputs: frames.at(k).outputs }));
    return {
      frames,
      last,
      outputs: outputsOverTime(instants, times),
      steps: last.steps,
      inputs: [inputs, control],
    };
  };
  type Run = NonNullable<ReturnType<typeof run>>;
  const errorsOf = ({ outputs }: Run, other: Run | undefined, share: number): number[] =>
    outputs.map((output, k) =>
      output.isDiagnostic
        ? 0
        : other
          ? share * relativeDifference(output, other.outputs[k].values, model.outputs[k].perEntry)
          : 1,
    );
  const withErrors = (own: Run, errors: number[]): TimeRun => ({
    ...own,
    ...effort,
    outputs: own.outputs.map((output, k) => ({
      ...output,
      added: {
        error: (output.added?.error ?? 0) + errors[k],
        limit: output.added?.limit ?? (step ? FIXED_STEP_LIMIT : undefined),
      },
    })),
  });
  const failed = () => {
    if (evolution().refusal) throw evolution().refusal;
    const remedy = step ? ', or the fixed step may be too long' : '';
    return {
      failure: `There are no results: no step could be taken beyond t = ${formatWithUnit(reached, 's', 4)}. The solution may blow up there${remedy}.`,
    };
  };

  const wanted = model.outputs.map(({ accuracy = model.accuracy }) => accuracy ?? Infinity);
  const isEstimated = wanted.some(Number.isFinite);
  let tolerance = toleranceLeaving(scheme, SHARE_OF_STEPS * accuracyOf(model));
  let own = run(step ? { step } : { tolerance }, 0.2, isEstimated ? 0.75 : 0.95);
  if (!own) return failed();
  if (!isEstimated) return { ...own, ...effort };
  if (step) {
    const { share, ...control } = stepToCompare(step, end);
    return withErrors(own, errorsOf(own, run(control, 0.75, 0.95), share));
  }
  // A flow forgets no error, so the errors of single steps do not tell their sum. Longer steps do.
  const { factor, share } = RUNGS[scheme];
  let other = run({ tolerance: factor * tolerance }, 0.75, 0.95);
  for (let round = 0; ; round++) {
    const least = errorLeft(scheme, own.last);
    const errors = errorsOf(own, other, share).map((error) => Math.max(error, least));
    const excess = largest(errors.map((error, k) => error / wanted[k]));
    if (excess <= 2 * SHARE_OF_STEPS || round === MOST_TIGHTENINGS) return withErrors(own, errors);
    [other, own] = [own, run({ tolerance: (tolerance /= factor) }, 0.2, 0.95)];
    if (!own) return failed();
  }
}
