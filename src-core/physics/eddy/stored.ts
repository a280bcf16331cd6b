/** A solution of eddy currents as plain data, from which any field can be read. */
import type { Sphere } from '../../boundary/sphere';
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
  /** With a `shell`: the potential on its sphere, by spherical harmonic. */
  harmonics?: Float64Array;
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

/** The sphere at which the cells end. `reach` is the share of its radius to which the conductors extend. */
export interface Shell extends Sphere {
  reach: number;
}

export interface EddyData {
  order: number;
  /** The cells from this one on are the layers of skins. */
  firstLayer?: number;
  media: StoredMedium[];
  airs: Air[];
  /** With it, the states hold only the field of the eddy currents, and no flux. The sources' field comes on top. */
  shell?: Shell;
  /** Two for a phasor. */
  parts: State[];
}
