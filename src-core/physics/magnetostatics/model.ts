import type { Model, OutputRequest, Selection, SpatialTensor, SpatialValue, Vec3 } from '../../project/model';
import type { Maximum, Probe } from '../scalar/resolve';
import type { CircuitOf } from './circuits';
import type { Curve } from './curve';

/** B = μ₀μH + remanence, or B by its curve. */
export interface Magnetic {
  permeability: SpatialTensor;
  curve?: Curve;
  /** In the body's own axes; absent where it is zero. */
  remanence?: readonly SpatialValue[];
}

export type Circuit = CircuitOf<number>;

export interface Magnetostatics {
  type: 'magnetostatics';
  circuits: readonly Circuit[];
  /** In T. */
  applied: Vec3;
  exterior: true;
}

export type MagneticOutput =
  | Maximum
  | Probe
  | (OutputRequest &
      (
        | { type: 'energy' | 'coenergy' | 'fluxLinkage' }
        | { type: 'inductanceMatrix'; isIncremental: boolean }
        | { type: 'force' | 'torque'; on: readonly Selection[]; about: Vec3 }
      ));

export type MagneticModel = Model<Magnetic, Magnetostatics, MagneticOutput>;
