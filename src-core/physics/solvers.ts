import type { Scene } from '../meshing/scene';
import { InputError } from '../project/errors';
import type { Workspace } from '../time/recording';
import { acousticSolver } from './acoustics/acoustics';
import type { AcousticModel } from './acoustics/model';
import type { ResolvedProject } from './declarations';
import { EddyPhysics } from './eddy/eddy-currents';
import type { EddyModel } from './eddy/model';
import type { ElectromagneticModel } from './electromagnetics/model';
import { planarSolver } from './electromagnetics/planar';
import { spatialSolver } from './electromagnetics/spatial';
import { electrostatics } from './electrostatics/electrostatics';
import type { ElectrostaticModel } from './electrostatics/model';
import { magnetostatics } from './magnetostatics/magnetostatics';
import type { MagneticModel } from './magnetostatics/model';
import type { Physics } from './physics';
import type { ScalarPhysics } from './scalar/scalar-physics';
import type { TransportModel } from './transport/model';
import { transport } from './transport/transport';
import type { StoredWave } from './waves/solver';
import { wavePhysics } from './waves/wave-physics';

/** Of waves or eddy currents. Only a transient study needs the `workspace`, and only to solve. */
export function wavesOf(model: ResolvedProject, scene: Scene, workspace?: Workspace): Physics<StoredWave> {
  if (model.situation.eddy) return new EddyPhysics(model as EddyModel, scene, workspace);
  if (model.physics.type === 'acoustics') {
    const sound = model as AcousticModel;
    return wavePhysics(sound, scene, acousticSolver(sound, model.situation, scene));
  }
  const light = model as ElectromagneticModel;
  const solverOf = model.space === 'planar' ? planarSolver : spatialSolver;
  return wavePhysics(light, scene, solverOf(light, model.situation, scene));
}

export function physicsOf(model: ResolvedProject, scene: Scene): ScalarPhysics | Physics<StoredWave> {
  return model.situation.waves || model.situation.eddy ? wavesOf(model, scene) : staticsOf(model, scene);
}

export function staticsOf(model: ResolvedProject, scene: Scene): ScalarPhysics {
  const { physics, situation } = model;
  if (situation.waves || situation.eddy)
    throw new InputError('physics.type', `this is not available for ${physics.type}`);
  if (physics.type === 'electrostatics') return electrostatics(model as ElectrostaticModel, situation, scene);
  if (physics.type === 'magnetostatics') return magnetostatics(model as MagneticModel, situation, scene);
  return transport(model as TransportModel, situation, scene);
}
