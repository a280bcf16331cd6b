import type { Scene } from '../meshing/scene';
import type { ResolvedProject } from './declarations';
import { electrostatics } from './electrostatics/electrostatics';
import type { ElectrostaticModel } from './electrostatics/model';
import { magnetostatics } from './magnetostatics/magnetostatics';
import type { MagneticModel } from './magnetostatics/model';
import type { ScalarPhysics } from './scalar/scalar-physics';
import type { TransportModel } from './transport/model';
import { transport } from './transport/transport';

export function physicsOf(model: ResolvedProject, scene: Scene): ScalarPhysics {
  const { physics, situation } = model;
  if (physics.type === 'electrostatics') return electrostatics(model as ElectrostaticModel, situation, scene);
  if (physics.type === 'magnetostatics') return magnetostatics(model as MagneticModel, situation, scene);
  return transport(model as TransportModel, situation, scene);
}
