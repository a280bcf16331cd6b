import type { Scene } from '../meshing/scene';
import { InputError } from '../project/errors';
import type { ResolvedProject } from './declarations';
import { electrostatics } from './electrostatics/electrostatics';
import type { ElectrostaticModel } from './electrostatics/model';
import { magnetostatics } from './magnetostatics/magnetostatics';
import type { MagneticModel } from './magnetostatics/model';
import type { Physics } from './physics';
import type { ScalarPhysics } from './scalar/scalar-physics';
import type { TransportModel } from './transport/model';
import { transport } from './transport/transport';
import type { StoredWave } from './waves/solver';

export function wavesOf(model: ResolvedProject, _scene: Scene): Physics<StoredWave> {
  throw new InputError('physics.type', `${model.physics.type} is not available in this version`);
}

export function physicsOf(model: ResolvedProject, scene: Scene): ScalarPhysics | Physics<StoredWave> {
  return model.situation.waves ? wavesOf(model, scene) : staticsOf(model, scene);
}

export function staticsOf(model: ResolvedProject, scene: Scene): ScalarPhysics {
  const { physics, situation } = model;
  if (situation.waves) throw new InputError('physics.type', `this is not available for ${physics.type}`);
  if (physics.type === 'electrostatics') return electrostatics(model as ElectrostaticModel, situation, scene);
  if (physics.type === 'magnetostatics') return magnetostatics(model as MagneticModel, situation, scene);
  return transport(model as TransportModel, situation, scene);
}
