import type { Model, OutputRequest, Selection, SpatialTensor, SpatialValue, Vec3 } from '../../project/model';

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
  /** The unbounded medium: its relative permittivity, and the applied field in V/m. */
  background: { permittivity: number; field: Vec3 };
  /** False for a bounded problem, whose outer faces carry no flux unless they are conductors. */
  exterior: boolean;
}

export type ElectrostaticField = 'potential' | 'electricField';

export type ElectrostaticOutput = OutputRequest &
  (
    | { type: 'capacitanceMatrix' }
    | { type: 'energy' }
    | { type: 'charge'; on: readonly Selection[] }
    | { type: 'force'; on: readonly Selection[] }
    | { type: 'maximum'; field: ElectrostaticField; on?: readonly Selection[] }
    | {
        type: 'probe';
        field: ElectrostaticField;
        points: readonly Vec3[];
        part: 'total' | 'scattered';
        /** A body's name, or "background". */
        side?: string;
      }
  );

export type ElectrostaticModel = Model<Dielectric, Electrostatics, ElectrostaticOutput>;
