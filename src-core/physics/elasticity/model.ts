import type { Model, OutputRequest, Selection, SpatialValue, Vec3 } from '../../project/model';
import type { Maximum, Probe } from '../scalar/resolve';

export interface Elastic {
  youngsModulus: SpatialValue;
  poissonRatio: SpatialValue;
  /** By axis. */
  forceDensity?: readonly SpatialValue[];
}

/** xx, yy, zz, xy, yz, xz, in Pa. */
export type Stress = readonly number[];

export const STRESS_COMPONENTS = ['xx', 'yy', 'zz', 'xy', 'yz', 'xz'] as const;

export type Plane = 'stress' | 'strain';

export type Condition = { place: string; on: readonly Selection[] } & (
  | { type: 'free' }
  /** By axis, in metres; nothing along one that is not held. */
  | { type: 'fixed'; displacement: readonly (SpatialValue | undefined)[] }
  | { type: 'traction'; value: readonly SpatialValue[] }
  | { type: 'pressure'; value: SpatialValue }
  | { type: 'force'; value: Vec3 }
);

export interface ElasticPhysics {
  type: 'elasticity';
  /** Only of a planar model. */
  plane?: Plane;
  exterior: boolean;
  background?: Elastic;
  remoteStress: Stress;
  conditions: readonly Condition[];
}

export type Reaction = OutputRequest & { type: 'reaction'; on: readonly Selection[] };
export type ElasticOutput = Maximum | Probe | Reaction;
export type ElasticModel = Model<Elastic, ElasticPhysics, ElasticOutput>;
