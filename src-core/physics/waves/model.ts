/** A model of waves at one frequency. Its phasors go as exp(−iωt). */
import type { Complex } from '../../algebra/complex';
import type { Model, OutputRequest, Vec3 } from '../../project/model';
import type { Maximum, Probe } from '../scalar/resolve';

export type WavePhysicsName = 'acoustics' | 'electromagnetics';

/** Those whose fields are stored and drawn as phasors. */
export type PhasorPhysicsName = WavePhysicsName | 'eddyCurrents';

export const isWavePhysics = (name: string | undefined): name is WavePhysicsName =>
  name === 'acoustics' || name === 'electromagnetics';

/** Its phase is that of `amplitude` at the project's origin. */
export interface PlaneWave {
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
  /** In Hz. */
  frequency: number;
}

export function farFieldUnit(physics: PhasorPhysicsName, isPlanar: boolean): string {
  const [planarUnit, unit] = physics === 'acoustics' ? ['Pa·√m', 'Pa·m'] : ['V/√m', 'V'];
  return isPlanar ? planarUnit : unit;
}
