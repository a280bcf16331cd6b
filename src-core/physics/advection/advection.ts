/** Transport and heat with a flow, in time, or of several species, as the accuracy loop sees them. */
import { remembered } from '../../algebra/collections';
import type { Mesh } from '../../mesh/mesh';
import type { Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { isOneOf, type Interior } from '../../project/method';
import { finestAccuracy } from '../../project/model';
import type { Workspace } from '../../time/recording';
import { boxScheme, galerkinScheme } from '../../volume/schemes';
import type { Method, Physics } from '../physics';
import { Passages } from '../potential-flow/passages';
import { fluidOf } from '../potential-flow/velocity';
import { discretise } from '../scalar/discretise';
import type { Wiring } from '../scalar/problem';
import type { Situation } from '../scalar/situation';
import type { StoredSolution } from '../scalar/stored';
import type { TransportModel } from '../transport/model';
import { substancesOf } from './carried';
import type { Setting } from './equations';
import { forecast } from './forecast';
import { gridOver, schemeOnGrid } from './grid';
import { impliedInterior, impliedSolver, isByBoxes, isOnGrid } from './objections';
import { highestPeclet, pecletLimit } from './peclet';
import { solveOn } from './solved';
import { Space } from './space';
import { checkInlets, statedSpecies, type Stated } from './stated';
import { modelWarnings } from './warnings';

function checkModel(model: TransportModel, { transport }: Situation): void {
  const [{ physics }, cause] = [model, transport!.cause ?? 'this method'];
  if (physics.background.source)
    throw new InputError(
      physics.background.source.place,
      `does not go with ${cause}; draw a body that has the source`,
    );
  if ((physics.inTime || physics.species) && !substancesOf(model).size)
    throw new InputError('bodies', `with ${cause}, some body needs a material of its own`);
}

/** `ofElements` is the method that steady diffusion would take. */
function methodWith(
  interior: Interior,
  model: TransportModel,
  situation: Situation,
  ofElements: Method,
): Method {
  const choice = model.method;
  const hasBoxes = situation.zones.some((zone) => isByBoxes(zone.interior ?? interior));
  const solver = impliedSolver(choice);
  // Residuals come with each output's adjoint, which spares the layers that no output feels.
  const isSteadyFlow = situation.transport!.hasVelocity && !model.physics.inTime;
  const usualRefinement = hasBoxes && isSteadyFlow && finestAccuracy(model) ? 'residual' : undefined;
  return {
    ...choice,
    interior,
    bodies: ofElements.bodies,
    exterior: ofElements.exterior,
    order: hasBoxes ? 1 : ofElements.order,
    boundaryOrder: hasBoxes && ofElements.boundaryOrder !== undefined ? 0 : ofElements.boundaryOrder,
    convection:
      hasBoxes && situation.transport!.hasVelocity ? (choice.convection ?? 'steerable-upwind') : undefined,
    solver,
    preconditioner: isOneOf(solver, 'gcg-ls', 'cgn')
      ? (choice.preconditioner ?? 'symmetric-part')
      : undefined,
    refinement: isOnGrid(choice, situation) ? 'uniform' : (choice.refinement ?? usualRefinement),
    timeScheme: model.physics.inTime && (choice.timeScheme ?? 'tr-bdf2'),
  };
}

function settingOf(stated: readonly Stated[], method: Method): Setting {
  const problems = stated.map(({ diffusing }) => ({ ...diffusing.problem, method }));
  const wiring: Wiring = {
    ...problems[0].wiring,
    dataOn: (face) => ({ key: problems.map((own) => own.wiring.dataOn!(face).key).join(';') }),
  };
  return { stated, problems, shared: { ...problems[0], wiring } };
}

function spaceOn({ shared }: Setting, mesh: Mesh): Space {
  const { regions, method, model } = shared;
  if ((model.bodies[0]?.interior ?? method.interior) === 'finite-difference') {
    const onGrid = mesh.cells.map((_, cell) => schemeOnGrid(mesh, cell));
    const schemes = { ofRegion: () => onGrid[0], ofCell: (cell: number) => onGrid[cell] };
    return new Space(discretise(shared, { mesh }), regions, 1, schemes);
  }
  const ofRegion = (region: number) =>
    (model.bodies[region]?.interior ?? method.interior) === 'fvm'
      ? boxScheme(mesh.dimension)
      : galerkinScheme(mesh.dimension, method.order);
  const byRegion = new Map([...regions.keys()].map((region) => [region, ofRegion(region)]));
  const schemes = { ofRegion, ofCell: (cell: number) => byRegion.get(mesh.cells[cell].tag)! };
  return new Space(discretise(shared, { mesh }), regions, method.order, schemes);
}

/** Only a transient study needs the `workspace`, and only to solve. */
export function advectionPhysics(
  model: TransportModel,
  situation: Situation,
  scene: Scene,
  workspace?: Workspace,
): Physics<StoredSolution> {
  checkModel(model, situation);
  const passages = model.physics.flow && new Passages(model, scene);
  const stated = statedSpecies(model, situation, scene, passages && fluidOf(passages));
  const [all, chosen] = [stated.map(({ diffusing }) => diffusing), impliedInterior(model.method, situation)];
  const settingWith = (interior: Interior): Setting =>
    settingOf(stated, methodWith(interior, model, situation, all[0].method));
  let setting = settingWith(chosen ?? 'fem');
  const spaces = new WeakMap<Mesh, Space>();
  const spaceFor = (mesh: Mesh): Space => remembered(spaces, mesh, () => spaceOn(setting, mesh));

  return {
    scene,
    get method() {
      return setting.shared.method;
    },
    get warnings() {
      return [
        ...new Set(all.flatMap(({ warnings }) => warnings)),
        ...modelWarnings(model),
        ...(passages?.warnings() ?? []),
      ];
    },
    isMeshed: all[0].isMeshed,
    select(surfaces) {
      passages?.checkOpenings(surfaces);
      const kept = all.map((own) => own.select(surfaces));
      if (model.physics.type === 'heat') checkInlets(stated[0], all[0].problem, surfaces);
      return (face) => kept.some((isKept) => isKept(face));
    },
    singularities(mesh) {
      const exponents = all.flatMap((own) => [...own.singularities(mesh)]);
      return new Map(exponents.sort(([, a], [, b]) => b - a));
    },
    settle(mesh, accuracy) {
      passages?.stagnant(mesh);
      for (const own of all) own.settle(mesh, accuracy);
      setting = settingWith(chosen ?? 'fem');
      if (chosen) return;
      const isFree = (region: number): boolean => !model.bodies[region]?.interior;
      if (highestPeclet(setting, spaceOn(setting, mesh), isFree).value > pecletLimit(accuracy))
        setting = settingWith('fvm');
    },
    regridded: (drawn) => (isOnGrid(model.method, situation) ? gridOver(drawn, scene.pieces[0].size) : drawn),
    adapted: (mesh) => mesh,
    layoutOf: (mesh) => ({ mesh }),
    forecast: (mesh, budget) => forecast(setting, spaceFor(mesh), budget),
    roughBytes: (facets, cells) => all[0].roughBytes(facets, cells),
    solve: (mesh, options) => solveOn(setting, spaceFor(mesh), options, workspace),
  };
}
