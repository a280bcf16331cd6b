/** A model of eddy currents, at one frequency or in time. Its phasors go as exp(−iωt). */
import type { Complex } from '../../algebra/complex';
import type { Model, OutputRequest, Selection, SpatialValue, Vec3 } from '../../project/model';
import type { Timing, Waveform } from '../../project/resolve/time';
import type { CircuitOf } from '../magnetostatics/circuits';
import type { Curve } from '../magnetostatics/curve';
import type { Maximum, Probe } from '../scalar/resolve';

export interface Metal {
  /** Absent where it is zero. */
  conductivity?: SpatialValue;
  /** With a curve, its largest B/μ₀H. */
  permeability: number;
  curve?: Curve;
}

/** Each study reads only its own: the other is zero. */
export interface Signal {
  phasor: Complex;
  waveform: Waveform;
}

export type Circuit = CircuitOf<Signal, { isSolid: boolean }>;

export interface EddyCurrents {
  type: 'eddyCurrents';
  circuits: readonly Circuit[];
  /** The components of the uniform field that do not vanish, in T. */
  applied: readonly { axis: number; signal: Signal }[];
  exterior: true;
}

export type EddyOutput =
  | Maximum
  | Probe
  | (OutputRequest &
      (
        | { type: 'impedance' | 'resistance' | 'voltage' }
        | { type: 'loss'; on: readonly Selection[] }
        | { type: 'force' | 'torque'; on: readonly Selection[]; about: Vec3 }
      ));

/** It has a frequency, in Hz, or else a timing. */
export interface EddyModel extends Model<Metal, EddyCurrents, EddyOutput> {
  frequency?: number;
  timing?: Timing;
}

/** The sources' amplitudes, which are the circuits' currents and then the applied field's components. */
export const signalsOf = ({ circuits, applied }: EddyCurrents): Signal[] => [
  ...circuits.map(({ current }) => current),
  ...applied.map(({ signal }) => signal),
];
