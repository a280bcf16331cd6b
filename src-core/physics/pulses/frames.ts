/** What the solvers of waves in time share: their stored solution, its frames, and the outputs that read a field. */
import { finestAccuracy } from '../../project/model';
import { Journal } from '../../time/journal';
import { runFile, type Series, type Workspace } from '../../time/recording';
import type { Evaluation } from '../physics';
import type { Maximum, Probe } from '../scalar/resolve';
import type { FieldContext } from '../waves/outputs/context';
import { maximum } from '../waves/outputs/maximum';
import { probe } from '../waves/outputs/probe';

/** The finest accuracy that is asked for; on a fixed mesh, what the errors in time are kept to. */
export function accuracyOf(model: { accuracy?: number; outputs: readonly { accuracy?: number }[] }): number {
  return finestAccuracy(model) ?? ON_FIXED_MESH;
}

const ON_FIXED_MESH = 3e-3;

/** Takes one record for each of the times. `inputs` tell this run from the study's others. */
export function framesOf<Part>(workspace: Workspace, inputs: unknown, times: number[]) {
  const journal = new Journal<{ part: Part }>(runFile(workspace, inputs, 'frames'));
  journal.keep(0);
  return {
    append: (part: Part): void => journal.append({ part }),
    at: (index: number): Part => journal.at(index).part,
    series: (): Series => ({ file: journal.path, times, positions: journal.positions }),
  };
}

/** The frames of a solution that is all in its spectrum. */
export function instantsOf(workspace: Workspace, inputs: unknown, times: number[]): Series {
  const frames = framesOf<{ time: number }>(workspace, inputs, times);
  for (const time of times) frames.append({ time });
  return frames.series();
}

/** At one instant. A maximum is sought at the same places each time, so that their readings can be kept. */
export function fieldOutput(context: FieldContext, output: Probe | Maximum): Evaluation {
  if (output.type === 'maximum') return maximum(context, output, [{ parts: 4, facets: Infinity }]);
  const found = probe(context, output);
  return { ...found, isComplex: false, values: found.values.filter((_, k) => k % 2 === 0) };
}
