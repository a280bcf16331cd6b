/** A solution of eddy currents as plain data, from which any field can be read. */
import type { Row } from '../magnetostatics/curve';
import type { Air } from './air';

/** One real field: an instant, or the real or the imaginary part of a phasor. */
export interface State {
  /** By edge function: h, and the part of it that is no gradient, whose curl is the current. */
  field: Float64Array;
  circulating: Float64Array;
  /** h·n out of the open air, by facet and node. */
  flux: Float64Array;
  drives: number[];
}

export interface StoredMedium {
  region: number;
  permeability: number;
  /** The B-H curve. */
  rows?: Row[];
  conducts: boolean;
  /** For a surface impedance: the skin depth by facet, in the solver's unit. */
  depths?: Float64Array;
}

export interface EddyData {
  order: number;
  media: StoredMedium[];
  airs: Air[];
  /** Two for a phasor. */
  parts: State[];
}
