import { lazy } from '../../../algebra/collections';
import { withResources, type Resources } from '../../../algebra/resources';
import type { Evaluation, SolveOptions } from '../../physics';
import { RegionFinder } from '../../region-finder';
import { WaveField } from '../../waves/field';
import { maximum } from '../../waves/outputs/maximum';
import { probe } from '../../waves/outputs/probe';
import type { StoredWave } from '../../waves/solver';
import type { EddyOutput } from '../model';
import { EddyReader } from '../reader';
import { withTruncation } from '../shell/truncation';
import type { EddyData } from '../stored';
import type { Layout } from '../system';
import { circuitGauge, lossGauge } from './circuit';
import type { Gauge, Moment } from './context';
import { forceGauge } from './force';

function realPart(output: Evaluation): Evaluation {
  return { ...output, isComplex: false, values: output.values.filter((_, k) => k % 2 === 0) };
}

function gaugeOf(
  layout: Layout,
  output: EddyOutput,
  { singular }: SolveOptions,
  resources: Resources,
): Gauge {
  const { model, tolerance, sources } = layout.problem;
  const floor = sources.some(({ source }) => 'winding' in source && source.winding[0].close)
    ? 10 * tolerance
    : 0;
  switch (output.type) {
    case 'probe':
      return ({ field, parts }) => {
        const found = { ...probe({ model, field, singular }, output), floor };
        return parts.length > 1 ? found : realPart(found);
      };
    case 'maximum':
      return ({ field }) => ({ ...maximum({ model, field, singular }, output), floor });
    case 'loss':
      return lossGauge(layout, output, resources);
    case 'force':
    case 'torque':
      return forceGauge(layout, output);
    default:
      return circuitGauge(layout, output.type);
  }
}

/** Gives the outputs at any moment on one mesh. `empty` is its stored solution, without parts. */
export function evaluator(
  layout: Layout,
  empty: StoredWave<EddyData>,
  options: SolveOptions,
  resources: Resources,
) {
  const gauges = layout.problem.model.outputs.map((output) => gaugeOf(layout, output, options, resources));
  const finder = lazy(() => resources.own(new RegionFinder(empty.mesh, empty.regions, empty)));
  return (moment: Omit<Moment, 'field' | 'reader'>): Evaluation[] =>
    withResources(({ own }) => {
      const stored = { ...empty, data: { ...empty.data, parts: moment.parts } };
      const reader = own(new EddyReader(stored, options.tolerance / 10));
      const field = new WaveField(stored, options.tolerance / 10, finder(), reader);
      return gauges.map((gauge, k) =>
        withTruncation(
          gauge({ ...moment, field, reader }),
          layout.problem.model.outputs[k].accuracy ?? layout.problem.model.accuracy,
          stored.data,
        ),
      );
    });
}
