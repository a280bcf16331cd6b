/** Electrostatics, as the accuracy loop sees it. */
import { withResources } from '../../algebra/resources';
import { BACKGROUND, type Face, type Mesh } from '../../mesh/mesh';
import { cuttingPlanes, type Scene } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import { meanCoefficient } from '../../volume/diffusion';
import type { Evaluation, Indicator, Physics, Solved, SolveOptions } from '../physics';
import { bodyIndex, checkSelections } from '../selections';
import { singularRidges } from '../wedges';
import { bestOrder, type Demand } from '../order';
import { discretise, type Discretisation } from './discretise';
import { Field, SIDES } from './field';
import { forecast, roughBytes } from './forecast';
import { checkMethod, chooseMethod } from './method';
import type { ElectrostaticModel, ElectrostaticOutput } from './model';
import { capacitanceMatrix, charge, energy } from './outputs/circuit';
import type { OutputContext } from './outputs/context';
import { force } from './outputs/force';
import { maximum } from './outputs/maximum';
import { probe } from './outputs/probe';
import type { Problem } from './problem';
import { appliedPotential, regionsOf } from './regions';
import { solveProblem, type Potential } from './solve';
import { storedSolution, type StoredSolution } from './stored';
import { checkMaterials, imageWarning } from './symmetry';
import { wire } from './wiring';

function evaluate(context: OutputContext, output: ElectrostaticOutput): Evaluation {
  switch (output.type) {
    case 'capacitanceMatrix':
      return capacitanceMatrix(context, output.place);
    case 'energy':
      return energy(context);
    case 'charge':
      return charge(context, output.on);
    case 'force':
      return force(context, output.on, output.place);
    case 'probe':
      return probe(context, output);
    case 'maximum':
      return maximum(context, output);
  }
}

/** One permittivity for each region, from one of its cells if it varies. */
function typicalPermittivities({ regions }: Problem, mesh: Mesh): Map<number, number> {
  return new Map(
    [...regions].map(([region, { permittivity, coefficient }]) => {
      if (permittivity !== undefined) return [region, permittivity];
      const { corners } = mesh.cells.find(({ tag }) => tag === region)!;
      return [
        region,
        meanCoefficient(
          coefficient(new SimplexMap(mesh, corners).at(centroid(corners.length))),
          mesh.dimension,
        ),
      ];
    }),
  );
}

function indicatorsOf(problem: Problem, mesh: Mesh, { trace, cells, flux }: Potential): Indicator[] {
  const permittivities = typicalPermittivities(problem, mesh);
  const onLayers = (region: number): number =>
    problem.regions.get(region)?.method === 'bem' ? permittivities.get(region)! : 0;
  return [
    ...SIDES.map((side): Indicator => ({
      on: 'facets',
      kind: 'flux',
      values: flux[side],
      weightOf: (tag) => onLayers(mesh.faces[tag][side]),
    })),
    {
      on: 'facets',
      kind: 'potential',
      values: trace,
      weightOf: (tag) => onLayers(mesh.faces[tag].back) + onLayers(mesh.faces[tag].front),
    },
    { on: 'cells', kind: 'potential', values: cells, weightOf: (region) => permittivities.get(region)! },
  ];
}

function solveOn(
  problem: Problem,
  mesh: Mesh,
  discretisation: Discretisation,
  options: SolveOptions,
): Solved<StoredSolution> {
  const { model, scene, regions, applied, wiring } = problem;
  const solution = solveProblem(problem, mesh, discretisation, options);
  options.onProgress('evaluating', 0.9);
  const voltages = wiring.terminals.flatMap(({ conductors }, terminal) =>
    conductors
      .flatMap((net) => model.physics.conductors[net].on.filter(({ face }) => face === undefined))
      .map(({ body }): [number, number] => [bodyIndex(model.bodies, body), solution.voltages[terminal]]),
  );
  const methods = [...regions].map(([region, { method }]): [number, 'fem' | 'bem'] => [region, method]);
  const field = new Field(
    { mesh, ground: scene.ground, applied, methods, voltages, potential: solution.potential },
    options.tolerance / 10,
    scene.symmetry,
  );
  const context = { problem, mesh, solution, field, singular: options.singular };
  // The unit potentials are the adjoint solutions of capacitances and charges.
  const needsUnits = model.outputs.some(({ type }) => type === 'capacitanceMatrix' || type === 'charge');
  const outputs = withResources(({ own }) => {
    own(field);
    return model.outputs.map((output) => evaluate(context, output));
  });
  return {
    outputs,
    iterations: solution.iterations,
    converged: solution.converged,
    indicators: () =>
      [solution.potential, ...(needsUnits ? solution.unitPotentials() : [])].map((potential) =>
        indicatorsOf(problem, mesh, potential),
      ),
    stored: () => storedSolution(context),
  };
}

/** Johnson and Nédélec's coupling takes its stability from the energy inside. */
function checkCoupling(
  { method, regions, wiring, model }: Problem,
  surfaces: Mesh,
  warnings: string[],
): void {
  if (method.exterior !== 'johnson-nedelec') return;
  for (const { corners, tag } of surfaces.facets) {
    const face = surfaces.faces[tag];
    if ((face.back === BACKGROUND) === (face.front === BACKGROUND) || wiring.terminalOf(face) !== undefined)
      continue;
    const inside = regions.get(face.back === BACKGROUND ? face.front : face.back);
    if (!inside)
      throw new InputError(
        'method.exterior',
        '"johnson-nedelec" cannot solve around an insulating obstacle; use "symmetric"',
      );
    const permittivity = meanCoefficient(
      inside.coefficient(new SimplexMap(surfaces, corners).at(centroid(corners.length))),
      surfaces.dimension,
    );
    const warning = `The permittivity of ${inside.label} is under a quarter of the background's, where "johnson-nedelec" may be unstable; "symmetric" is safe.`;
    if (4 * permittivity <= model.physics.background.permittivity && !warnings.includes(warning))
      warnings.push(warning);
  }
}

function hardestOf(outputs: readonly ElectrostaticOutput[]): Demand['hardest'] {
  const types = new Set(outputs.map(({ type }) => type));
  return types.has('probe') || types.has('maximum') ? 'point' : types.has('force') ? 'force' : 'energy';
}

export function electrostatics(model: ElectrostaticModel, scene: Scene): Physics<StoredSolution> {
  const regions = regionsOf(model, scene);
  checkMaterials(scene, regions);
  checkMethod(model.method, regions);
  const unwired = {
    model,
    scene,
    regions,
    method: chooseMethod(model.method, regions, scene.dimension, 2),
    applied: appliedPotential(model, scene),
  };
  const warnings: string[] = [];
  let problem: Problem;
  const spaces = new WeakMap<Mesh, Discretisation>();
  const spacesOn = (mesh: Mesh): Discretisation =>
    spaces.get(mesh) ?? spaces.set(mesh, discretise(problem, mesh)).get(mesh)!;
  const singularities = (mesh: Mesh): Map<number, number> => {
    const permittivities = typicalPermittivities(problem, mesh);
    return singularRidges(mesh, {
      coefficient: (region) => permittivities.get(region),
      isFixed: (face) => problem.wiring.terminalOf(face) !== undefined,
      planes: cuttingPlanes(scene),
    });
  };
  return {
    get method() {
      return (problem ?? unwired).method;
    },
    warnings,
    isMeshed: (region) => regions.get(region)?.method === 'fem',
    select(surfaces) {
      const selections = [...model.physics.conductors, ...model.outputs].flatMap((item) =>
        'on' in item ? (item.on ?? []) : [],
      );
      checkSelections(model, selections, surfaces);
      problem = { ...unwired, wiring: wire(model, scene, regions, surfaces) };
      checkCoupling(problem, surfaces, warnings);
      return (face: Face) =>
        (regions.has(face.back) || regions.has(face.front)) &&
        (face.back !== face.front || problem.wiring.terminalOf(face) !== undefined);
    },
    onBothSides(region, plane) {
      const warning = imageWarning(model, region, plane);
      if (warning && !warnings.includes(warning)) warnings.push(warning);
    },
    singularities,
    settleOrder(mesh, accuracy) {
      const order = bestOrder(mesh, {
        accuracy,
        hardest: hardestOf(model.outputs),
        exponents: singularities(mesh).values(),
      });
      problem = { ...problem, method: chooseMethod(model.method, regions, scene.dimension, order) };
    },
    forecast: (mesh, budget) => forecast(problem, mesh, spacesOn(mesh), budget),
    roughBytes: (facets, cells) => roughBytes(problem ?? unwired, facets, cells),
    solve: (mesh, options) => solveOn(problem, mesh, spacesOn(mesh), options),
  };
}
