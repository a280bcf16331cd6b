import type { Evaluation } from '../../physics';
import type { WaveField } from '../../waves/field';
import type { EddyReader } from '../reader';
import type { State } from '../stored';

/** One frequency or one instant. */
export interface Moment {
  /** Two for a phasor. */
  parts: State[];
  /** By part and drive, in the solver's units: the rate of its flux linkage, and its resistive drop. */
  voltages: number[][];
  field: WaveField;
  reader: EddyReader;
}

/** An output, with all made ready that its moments share. */
export type Gauge = (moment: Moment) => Evaluation;

/** What a sum of products over the parts is multiplied by: for phasors it is the mean over a period. */
export const meanOf = ({ parts }: Moment): number => 1 / parts.length;
