import type { SpatialValue } from '../../project/model';
import type { Space } from '../advection/space';
import type { EddyModel } from '../eddy/model';
import type { Evaluation } from '../physics';
import type { Situation } from '../scalar/situation';

/** The eddy currents whose loss is a source of heat. Both models have the same bodies, in the same order. */
export interface Induction {
  /** Its outputs are the heat model's losses, in order; then the loss of all `heated` bodies; then that of each. */
  eddy: EddyModel & { situation: Situation };
  /** Multiplies the loss. It is the same everywhere. */
  power: SpatialValue;
  /** The conductors whose temperature is solved. */
  heated: readonly number[];
  /** The bodies that are only part of the surroundings, for heat and for the eddy currents. */
  idle: Record<'heat' | 'eddy', readonly number[]>;
  warnings: readonly string[];
  /** Set by the solver. */
  supply?: Supply;
}

/** The loss at full power, in the units of the solver of heat. */
export interface Supply {
  total(): number;
  /** Tested, by slot. */
  loadOn(space: Space): Float64Array;
  /** An output of loss, by its name, in SI. */
  outputOf(name: string): Evaluation;
}
