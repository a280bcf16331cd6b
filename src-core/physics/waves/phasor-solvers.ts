import type { Scene } from '../../meshing/scene';
import { acousticSolver } from '../acoustics/acoustics';
import type { AcousticModel } from '../acoustics/model';
import type { ElectromagneticModel } from '../electromagnetics/model';
import { planarSolver } from '../electromagnetics/planar';
import { spatialSolver } from '../electromagnetics/spatial';
import type { Situation } from '../scalar/situation';
import type { WaveSolver } from './solver';

/** Of sound or light at one frequency, which may be complex. */
export function phasorSolverOf(
  model: AcousticModel | ElectromagneticModel,
  situation: Situation,
  scene: Scene,
): WaveSolver {
  if (model.physics.type === 'acoustics') return acousticSolver(model as AcousticModel, situation, scene);
  return (model.space === 'planar' ? planarSolver : spatialSolver)(
    model as ElectromagneticModel,
    situation,
    scene,
  );
}
