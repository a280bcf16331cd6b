import type { Scene } from '../../meshing/scene';
import { VACUUM_PERMITTIVITY } from '../../project/constants';
import type { ElectrostaticMethod } from './method';
import type { ElectrostaticModel } from './model';
import type { AppliedPotential, Regions } from './regions';
import type { Wiring } from './wiring';

/** An electrostatic model in the solver's terms, ready for any mesh of its scene. */
export interface Problem {
  model: ElectrostaticModel;
  scene: Scene;
  regions: Regions;
  method: ElectrostaticMethod;
  applied: AppliedPotential;
  wiring: Wiring;
}

/** Metres in one unit of the solver's length. */
export function metres({ model, scene }: Pick<Problem, 'model' | 'scene'>): number {
  return scene.scaling.size * model.metresPerUnit;
}

/** Coulombs (per metre, in the plane) in one unit of the solver's flux ∫ ε ∂u/∂n. */
export function coulombs(problem: Problem): number {
  return VACUUM_PERMITTIVITY * metres(problem) ** (problem.scene.dimension - 2);
}
