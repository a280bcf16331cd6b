import type { Complex } from '../../algebra/complex';
import type { Selection, SpatialValue, Vec3 } from '../../project/model';
import type { Driven, Signal, WaveModel } from '../waves/model';
import type { SpatialPhasor } from '../waves/phasors';

export interface Fluid {
  density: SpatialPhasor;
  soundSpeed: SpatialPhasor;
  lossFactor: SpatialValue;
}

/** A soft surface is a pressure of zero, and a hard one a velocity of zero. */
export interface AcousticCondition extends Driven {
  place: string;
  on: readonly Selection[];
  type: 'pressure' | 'velocity' | 'impedance';
  /** It may use the normal. */
  value: SpatialPhasor;
}

/** What only a box in time can have. */
export interface DuctTerms {
  faces: readonly { place: string; on: readonly Selection[]; type: 'open' | 'periodic' }[];
  /** S of ∂²p/∂t² − c²Δp = S. */
  source?: Signal;
  initial: { pressure?: SpatialValue; rate?: SpatialValue };
}

export type AcousticModel = WaveModel<
  Fluid,
  {
    type: 'acoustics';
    density: number;
    soundSpeed: number;
    pointSources: readonly (Driven & { place: string; at: Vec3; volumeVelocity: Complex })[];
    conditions: readonly AcousticCondition[];
    duct?: DuctTerms;
  }
>;
