/** A run in time on one mesh, whose frames and outputs go to disk. */
import { largest, lazy, range } from '../../algebra/collections';
import { packPoints } from '../../geometry/vec3';
import type { Scheme } from '../../project/method';
import { finestAccuracy } from '../../project/model';
import type { Timing } from '../../project/resolve/time';
import type { Journal } from '../../time/journal';
import { record, type Workspace } from '../../time/recording';
import { errorLeft, toleranceLeaving, type Evolving, type Instant, type Stepping } from '../../time/stepper';
import { relativeDifference } from '../difference';
import { beyondTableWarnings } from '../magnetostatics/curve';
import { FIXED_STEP_LIMIT, outputsOverTime, stepToCompare } from '../over-time';
import type { Evaluation, SolveOptions } from '../physics';
import type { Moment } from './outputs/context';
import { sharesBeyondTables } from './saturation';
import type { State } from './stored';
import type { Layout } from './system';

export interface Frame {
  part: State;
  outputs: Evaluation[];
  /** By body. */
  beyondTables: number[];
}

/** The equations of one method, with the way from its unknowns to a field. */
export interface Stepped extends Evolving {
  /** The most that a stage has needed of each. */
  newtonSteps?: number;
  iterations?: number;
  relaxation?: number;
  momentOf(instant: Instant): Omit<Moment, 'field' | 'reader'>;
}

export interface TimeRun {
  layout: Layout;
  timing: Timing;
  scheme: Scheme;
  /** The relative error that the steps may leave. */
  allowance: number;
  workspace: Workspace;
  options: SolveOptions;
  equations(): Stepped;
  evaluate(moment: Omit<Moment, 'field' | 'reader'>): Evaluation[];
}

/** All but the fields. */
function summariesOf(frames: Journal<Frame>): Omit<Frame, 'part'>[] {
  return frames.positions.map((_, k) => {
    const { outputs, beyondTables } = frames.at(k);
    return { outputs, beyondTables };
  });
}

/** Nothing if a step could not be solved. */
export function solveInTime(run: TimeRun) {
  const { layout, timing, scheme, options } = run;
  const [{ mesh, numbers, problem }, { end, times, step }] = [layout, timing];
  const equations = lazy(() => run.equations());
  const inputs = [
    packPoints(mesh.points),
    Int32Array.from(mesh.cells.flatMap(({ corners }) => corners)),
    numbers.order,
    options.tolerance,
  ];
  const recorded = (control: Stepping['control'], from: number, to: number) =>
    record<Frame>(
      run.workspace,
      inputs,
      {
        scheme,
        end,
        times,
        control,
        onProgress: (time) =>
          options.onProgress('solving', from + (to - from) * Math.min(1, time / times.at(-1)!)),
      },
      equations,
      (instant) => {
        const moment = equations().momentOf(instant);
        const [part] = moment.parts;
        return { part, outputs: run.evaluate(moment), beyondTables: sharesBeyondTables(layout, part) };
      },
    );
  const { frames, last } = recorded(
    step ? { step } : { tolerance: toleranceLeaving(scheme, run.allowance) },
    0.35,
    step ? 0.75 : 0.95,
  );
  if (!last) return undefined;
  const summaries = summariesOf(frames);
  const outputs = outputsOverTime(summaries, times);
  const errors = (): number[] => {
    if (!step) return outputs.map(() => errorLeft(scheme, last));
    const { share, ...control } = stepToCompare(step, end);
    const other = recorded(control, 0.75, 0.95);
    const others = other.last && outputsOverTime(summariesOf(other.frames), times);
    return outputs.map((output, k) =>
      others ? share * relativeDifference(output, others[k].values, problem.model.outputs[k].perEntry) : 1,
    );
  };
  const isEstimated = finestAccuracy(problem.model) !== undefined;
  const limit = step ? FIXED_STEP_LIMIT : undefined;
  return {
    frames,
    steps: last.steps,
    warnings: problem.model.bodies.flatMap(({ name }, body) => {
      const row = problem.media.get(body)?.curve?.unsaturatedEnd;
      return row
        ? beyondTableWarnings(name, row, largest(summaries.map(({ beyondTables }) => beyondTables[body])))
        : [];
    }),
    outputs: isEstimated
      ? errors().map((error, k) => ({
          ...outputs[k],
          added: { error, limit: outputs[k].added?.limit ?? limit },
        }))
      : outputs,
    /** Some frames, spread over the run. */
    samples: () =>
      [...new Set(range(3).map((k) => Math.ceil(((k + 1) / 3) ** 2 * times.length) - 1))].map(
        (k) => frames.at(k).part,
      ),
  };
}
