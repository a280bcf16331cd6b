import type { Model, OutputRequest, Selection, SpatialTensor, SpatialValue, Vec3 } from '../../project/model';
import type { Maximum, Probe } from '../scalar/resolve';

export interface Dielectric {
  /** Relative. */
  permittivity: SpatialTensor;
  /** C/m³; absent where there is none. */
  chargeDensity?: SpatialValue;
}

/** One net, held at a voltage or floating with a total charge. */
export type Conductor = { name: string; place: string; on: readonly Selection[] } & (
  { voltage: number; charge?: undefined } | { charge: number; voltage?: undefined }
);

export interface Electrostatics {
  type: 'electrostatics';
  conductors: readonly Conductor[];
  /** The unbounded medium: its relative permittivity, the applied field in V/m, and its free charge. */
  background: { permittivity: number; field: Vec3; chargeDensity?: SpatialValue };
  /** False for a bounded problem, whose outer faces carry no flux unless they are conductors. */
  exterior: boolean;
}

export type ElectrostaticOutput =
  | Maximum
  | Probe
  | (OutputRequest &
      ({ type: 'capacitanceMatrix' | 'energy' } | { type: 'charge' | 'force'; on: readonly Selection[] }));

export type ElectrostaticModel = Model<Dielectric, Electrostatics, ElectrostaticOutput>;
