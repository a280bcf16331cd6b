/** The outputs of a solution that is a spectrum. */
import { largest, range } from '../../algebra/collections';
import type { Complex } from '../../algebra/complex';
import type { Resources } from '../../algebra/resources';
import { overTime } from '../over-time';
import type { Evaluation } from '../physics';
import { RegionFinder } from '../region-finder';
import type { Maximum, Probe } from '../scalar/resolve';
import { WaveField } from '../waves/field';
import type { WaveOutput } from '../waves/model';
import type { StoredWave } from '../waves/solver';
import { energyOutput, isEnergy } from './energy';
import { fieldOutput } from './frames';
import type { PulseModel } from './plane-wave';
import { SpectrumReader } from './spectrum-reader';
import type { PulseData } from './stored';

/** A factor on a node at a time. */
export type Shares = (node: number, time: number) => Complex;

/** Two meshes may agree by chance at fewer times than this. */
const WITNESSES = 24;

export class SpectrumOutputs {
  private readonly finder: RegionFinder;

  constructor(
    private readonly model: PulseModel,
    private readonly stored: StoredWave<PulseData>,
    private readonly settings: { singular: ReadonlySet<number>; tolerance: number; order: number },
    { own }: Resources,
  ) {
    this.finder = own(new RegionFinder(stored.mesh, stored.regions, stored));
  }

  /** With its witnesses. `peak` is its largest size at any time, in units of what its error is measured against. */
  of(output: WaveOutput): Evaluation & { peak: number } {
    const { end, times } = this.model.timing!;
    const found = this.at(output, times);
    const reference = Math.max(largest(found.values.map(Math.abs)), 1e-3 * found.naturalScale) || 1;
    if (isEnergy(output))
      return {
        ...found,
        witness: { values: [], weight: 0 },
        peak: Math.max(1, found.naturalScale / reference),
      };
    const { values } = this.at(
      output,
      range(WITNESSES).map((k) => (end * (k + 1)) / WITNESSES),
    );
    return {
      ...found,
      witness:
        times.length < WITNESSES
          ? { values, weight: 1 / reference / Math.sqrt(values.length) }
          : { values: [], weight: 0 },
      peak: largest(
        values.map((value) => Math.abs(value) / reference),
        1,
      ),
    };
  }

  at(output: WaveOutput, times: number[], shares?: Shares): Evaluation {
    const { model, stored, finder } = this;
    const { singular, tolerance, order } = this.settings;
    const spectrum = stored.data.spectrum!;
    const readerAt = (time: number) =>
      new SpectrumReader(stored, spectrum, time, tolerance, shares && ((node) => shares(node, time)));
    if (isEnergy(output))
      return energyOutput(
        stored,
        output,
        { times, order, highest: largest(spectrum.nodes.map(({ rate }) => Math.abs(rate[1]))) },
        readerAt,
      );
    const instants = times.map((time) =>
      fieldOutput(
        { model, singular, field: new WaveField(stored, tolerance, finder, readerAt(time)) },
        output as Probe | Maximum,
      ),
    );
    return overTime(instants, times);
  }
}
