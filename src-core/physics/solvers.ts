import type { Scene } from '../meshing/scene';
import type { ResolvedProject } from './declarations';
import { electrostatics } from './electrostatics/electrostatics';
import type { ElectrostaticModel } from './electrostatics/model';
import type { ScalarPhysics } from './scalar/scalar-physics';
import type { TransportModel } from './transport/model';
import { transport } from './transport/transport';

export function physicsOf(model: ResolvedProject, scene: Scene): ScalarPhysics {
  return model.physics.type === 'transport'
    ? transport(model as TransportModel, model.situation, scene)
    : electrostatics(model as ElectrostaticModel, model.situation, scene);
}
