import type { Complex } from '../../algebra/complex';
import type { Selection, SpatialTensor, SpatialValue, Vec3 } from '../../project/model';
import type { Driven, PlaneWave, Signal, WaveModel } from '../waves/model';
import type { SpatialPhasor } from '../waves/phasors';

/** Relative: one complex value, or the rows of a real tensor. */
export type Property = SpatialPhasor | Exclude<SpatialTensor, SpatialValue>;

export interface Substance {
  permittivity: Property;
  permeability: Property;
  lossTangent: SpatialValue;
  conductivity: SpatialValue;
}

export type Condition = { place: string; on: readonly Selection[] } & (
  | { type: 'perfectConductor' }
  | { type: 'impedance'; value: SpatialPhasor }
  /** The reference field is in V/m, and the impedance in Ω. */
  | { type: 'powerLaw'; exponent: number; referenceField: number; impedance?: number }
  | (Driven & { type: 'voltageGap'; name?: string; direction: Vec3; voltage: Complex })
);

/** Directions have unit length. */
export type ElectromagneticModel = WaveModel<
  Substance,
  {
    type: 'electromagnetics';
    /** Relative, of the background. */
    permittivity: number;
    permeability: number;
    planeWave?: PlaneWave & { polarization: Vec3 };
    dipoles: readonly (Driven & { place: string; at: Vec3; direction: Vec3; moment: Complex })[];
    conditions: readonly Condition[];
    /** These act in the cells of a transient study, and go by axis. A plain zero is left out. */
    initial?: Partial<Record<'electricField' | 'magneticField', readonly SpatialValue[]>>;
    currentDensity?: readonly (Signal | undefined)[];
  }
>;
