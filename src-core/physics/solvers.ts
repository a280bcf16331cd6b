import type { Scene } from '../meshing/scene';
import { InputError } from '../project/errors';
import type { Workspace } from '../time/recording';
import { advectionPhysics } from './advection/advection';
import { isAdvected } from './advection/objections';
import { watchingLayers } from './advection/young-layers';
import type { ResolvedProject } from './declarations';
import { ductPhysics } from './duct/duct';
import { EddyPhysics } from './eddy/eddy-currents';
import type { EddyModel } from './eddy/model';
import { elasticPhysics } from './elasticity/elasticity';
import type { StoredSolid } from './elasticity/field';
import type { ElasticModel } from './elasticity/model';
import { electrostatics } from './electrostatics/electrostatics';
import type { ElectrostaticModel } from './electrostatics/model';
import { inductionPhysics, type LossSolver } from './induction/induction';
import { leapfrogPhysics } from './leapfrog/leapfrog';
import { magnetostatics } from './magnetostatics/magnetostatics';
import type { MagneticModel } from './magnetostatics/model';
import type { Physics } from './physics';
import { powerLawPhysics } from './power-law/power-law';
import { atOncePhysics } from './pulses/at-once';
import { engineOf } from './pulses/objections';
import type { PulseModel } from './pulses/plane-wave';
import { isOnRectangle } from './rectangle/objections';
import { rectanglePhysics } from './rectangle/rectangle';
import type { ScalarPhysics } from './scalar/scalar-physics';
import type { StoredSolution } from './scalar/stored';
import type { TransportModel } from './transport/model';
import { transport } from './transport/transport';
import { phasorSolverOf } from './waves/phasor-solvers';
import type { StoredWave } from './waves/solver';
import { wavePhysics } from './waves/wave-physics';

const ENGINES = {
  spectrum: atOncePhysics,
  'power-law': powerLawPhysics,
  dg: leapfrogPhysics,
  'finite-difference': ductPhysics,
};

/** Of waves or eddy currents. Only a transient study needs the `workspace`, and only to solve. */
export function wavesOf(model: ResolvedProject, scene: Scene, workspace?: Workspace): Physics<StoredWave> {
  if (model.situation.eddy) return new EddyPhysics(model as EddyModel, scene, workspace);
  const [waves, { situation }] = [model as PulseModel, model];
  if (situation.pulses) return ENGINES[engineOf(model.method, situation)](waves, situation, scene, workspace);
  return wavePhysics(waves, scene, phasorSolverOf(waves, situation, scene));
}

export const solidsOf = (model: ResolvedProject, scene: Scene): Physics<StoredSolid> =>
  elasticPhysics(model as ElasticModel, model.situation, scene);

/** Of any physics but those three. Only induction heating needs the `loss`, and only to solve. */
export function scalarsOf(
  model: ResolvedProject,
  scene: Scene,
  workspace?: Workspace,
  loss?: LossSolver,
): Physics<StoredSolution> {
  const [{ situation }, carried] = [model, model as TransportModel];
  if (isOnRectangle(model.method, situation)) return rectanglePhysics(carried, situation, scene);
  if (!situation.hasInduction && !isAdvected(model.method, situation)) return staticsOf(model, scene);
  const physics = situation.hasInduction
    ? inductionPhysics(carried, situation, scene, workspace, loss)
    : advectionPhysics(carried, situation, scene, workspace);
  return watchingLayers(physics, carried);
}

export function physicsOf(
  model: ResolvedProject,
  scene: Scene,
  workspace?: Workspace,
  loss?: LossSolver,
): Physics<StoredSolution> | Physics<StoredWave> | Physics<StoredSolid> {
  if (model.situation.isElastic) return solidsOf(model, scene);
  return (model.situation.waves || model.situation.eddy ? wavesOf : scalarsOf)(model, scene, workspace, loss);
}

function staticsOf(model: ResolvedProject, scene: Scene): ScalarPhysics {
  const { physics, situation } = model;
  if (situation.waves || situation.eddy || situation.isElastic)
    throw new InputError('physics.type', `this is not available for ${physics.type}`);
  if (physics.type === 'electrostatics') return electrostatics(model as ElectrostaticModel, situation, scene);
  if (physics.type === 'magnetostatics') return magnetostatics(model as MagneticModel, situation, scene);
  return transport(model as TransportModel, situation, scene);
}
