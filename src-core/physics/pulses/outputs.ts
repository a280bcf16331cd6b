/** The outputs of a solution that is a spectrum. */
import { largest } from '../../algebra/collections';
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
import { referenceOf, witnessed, witnessTimes, type Witnessed } from './witnesses';

/** A factor on a node at a time. */
export type Shares = (node: number, time: number) => Complex;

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

  of(output: WaveOutput): Witnessed {
    const { end, times } = this.model.timing!;
    const found = this.at(output, times);
    if (!isEnergy(output)) return witnessed(found, times, this.at(output, witnessTimes(end)).values);
    return {
      ...found,
      witness: { values: [], weight: 0 },
      peak: Math.max(1, found.naturalScale / referenceOf(found)),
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
