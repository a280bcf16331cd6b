/** A model of waves at one frequency, or in time. Its phasors go as exp(−iωt). */
import type { Complex } from '../../algebra/complex';
import type { Model, OutputRequest, Vec3 } from '../../project/model';
import type { Timing } from '../../project/resolve/time';
import type { Maximum, Probe } from '../scalar/resolve';

export type WavePhysicsName = 'acoustics' | 'electromagnetics';

/** Those whose fields are stored and drawn as phasors. */
export type PhasorPhysicsName = WavePhysicsName | 'eddyCurrents';

export const isWavePhysics = (name: string | undefined): name is WavePhysicsName =>
  name === 'acoustics' || name === 'electromagnetics';

/** What varies in time, in SI. The point is in the project's unit; on a surface, `more` is the normal. */
export interface Signal {
  place: string;
  variesInSpace: boolean;
  at(time: number, point?: Vec3, more?: readonly number[]): number;
}

/** In a transient study a source has a signal, and 1 for its phasor. */
export interface Driven {
  signal?: Signal;
}

/** Its phase is that of `amplitude` at the project's origin. */
export interface PlaneWave extends Driven {
  /** Of travel, with unit length. */
  direction: Vec3;
  amplitude: Complex;
}

export type WaveOutput =
  | Probe
  | Maximum
  | (OutputRequest &
      (
        | { type: 'scatteringCrossSection' | 'absorptionCrossSection' | 'radiatedPower' }
        | { type: 'energy' | 'radiatedEnergy' }
        /** Of unit length. */
        | { type: 'farField' | 'radarCrossSection'; directions: readonly Vec3[] }
        /** `port` counts the voltage gaps. */
        | { type: 'inputImpedance'; port: number }
        | { type: 's11'; port: number; referenceImpedance: number }
      ));

export interface WaveModel<Material = unknown, Own = unknown> extends Model<
  Material,
  Own & { type: WavePhysicsName; exterior: boolean; planeWave?: PlaneWave },
  WaveOutput
> {
  /** In Hz. A transient study has 0, but for the problems that it is split into. */
  frequency: number;
  /** σ in 1/s, where the fields go as exp(σt − iωt). */
  growth?: number;
  timing?: Timing;
}

export function farFieldUnit(physics: PhasorPhysicsName, isPlanar: boolean): string {
  const [planarUnit, unit] = physics === 'acoustics' ? ['Pa·√m', 'Pa·m'] : ['V/√m', 'V'];
  return isPlanar ? planarUnit : unit;
}
