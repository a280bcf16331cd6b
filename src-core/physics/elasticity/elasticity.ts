/** Linear elasticity as the accuracy loop sees it. */
import { remembered } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import type { Mesh } from '../../mesh/mesh';
import { centroid, SimplexMap } from '../../mesh/simplex-map';
import type { Scene } from '../../meshing/scene';
import { macroWarnings, seriesError, settledMacroElements } from '../macro/choice';
import { bestOrder } from '../order';
import type { Evaluation, Physics, Solved, SolveOptions } from '../physics';
import { chooseMethod } from '../scalar/method';
import type { Situation } from '../scalar/situation';
import { checkSelections } from '../selections';
import { solveDirectly } from './direct';
import { discretise, type Discretisation } from './discretise';
import { Faces } from './faces';
import type { StoredSolid } from './field';
import { forecast, roughBytes } from './forecast';
import { indicatorsOf } from './indicators';
import { solveIteratively } from './iterative';
import type { ElasticModel, ElasticOutput } from './model';
import { anchored } from './motions';
import type { OutputContext } from './outputs/context';
import { maximum } from './outputs/maximum';
import { Neighbours } from './outputs/neighbours';
import { probe } from './outputs/probe';
import { reaction } from './outputs/reaction';
import { solidRegions, type SolidProblem } from './problem';
import { fieldOf, storedSolid } from './recovery';
import { Singularities } from './singularities';
import { surfaceLoad } from './stiffness';

/** By order, the ν above which elements lock: they are far too stiff, and halving them hardly shows it. */
const LOCKS_ABOVE = [0, 0.45, 0.495, 0.4995, 0.5];

function evaluate(context: OutputContext, output: ElasticOutput): Evaluation {
  if (output.type === 'reaction') return reaction(context, output);
  return output.type === 'probe' ? probe(context, output) : maximum(context, output);
}

/** The cell with the highest ν, by its region. */
function leastCompressible({ regions }: SolidProblem, mesh: Mesh): { poisson: number; label?: string } {
  let found: ReturnType<typeof leastCompressible> = { poisson: 0 };
  for (const { corners, tag } of mesh.cells) {
    const { constant, solidAt, label } = regions.get(tag)!;
    const { poisson } = constant ?? solidAt(new SimplexMap(mesh, corners).at(centroid(corners.length)));
    if (poisson > found.poisson) found = { poisson, label };
  }
  return found;
}

/** A stress converges as a gradient, so in the plane a high order pays off sooner than for a potential. */
function quickestOrder(
  { regions }: SolidProblem,
  mesh: Mesh,
  accuracy: number,
  exponents: Iterable<number>,
): number {
  if (mesh.dimension === 3) return bestOrder(mesh, { accuracy, hardest: 'point', exponents });
  const isLarge =
    mesh.cells.length > 1000 || [...regions.values()].some(({ method }) => method === 'macro-element');
  return accuracy <= 2e-3 ? 4 : isLarge ? 2 : 3;
}

function solved(
  problem: SolidProblem,
  discretisation: Discretisation,
  options: SolveOptions,
  neighbours: Neighbours,
): Solved<StoredSolid> {
  const applied = surfaceLoad(problem, discretisation);
  const solve = options.solver === 'krylov' ? solveIteratively : solveDirectly;
  const solution = solve(problem, discretisation, applied, options);
  options.onProgress('evaluating', 0.9);
  const field = fieldOf(problem, discretisation, solution, options);
  const { singular, isCoarser = false } = options;
  const context = { problem, discretisation, solution, applied, field, singular, isCoarser, neighbours };
  const { iterations, converged, residualHistory, macro } = solution;
  // The errors of the skeleton and of the own meshes need not fall alike.
  const ofMacro = macro && { caution: 2, added: seriesError(problem.method, macro) };
  return {
    outputs: withResources(({ own }) =>
      own(field) && !options.withoutOutputs
        ? problem.model.outputs.map((output) => ({ ...evaluate(context, output), ...ofMacro }))
        : [],
    ),
    iterations,
    converged,
    residualHistory,
    macroElements: macro?.report,
    warnings: () => macroWarnings(problem.method, macro),
    indicators: () => [indicatorsOf(problem, field)],
    estimators: () => [],
    stored: () => storedSolid(problem, field),
  };
}

export function elasticPhysics(
  model: ElasticModel,
  situation: Situation,
  scene: Scene,
): Physics<StoredSolid> {
  const regions = solidRegions(model, scene, situation);
  const methodFor = (order: number) => chooseMethod(model.method, situation, model.bodies, order);
  // It is whole once `select` has seen the surfaces.
  let problem = { model, scene, regions, method: methodFor(2) } as SolidProblem;
  let singularities: Singularities;
  const neighbours = new Neighbours();
  const [spaces, warnings] = [new WeakMap<Mesh, Discretisation>(), [] as string[]];
  const spacesOn = (mesh: Mesh): Discretisation => remembered(spaces, mesh, () => discretise(problem, mesh));
  return {
    scene,
    get method() {
      return problem.method;
    },
    warnings,
    isMeshed: (region) => regions.get(region)?.method === 'fem',
    hasOwnMesh: (region) => regions.get(region)?.method === 'macro-element',
    select(surfaces) {
      const named = [...model.physics.conditions, ...model.outputs].flatMap(
        (own) => ('on' in own && own.on) || [],
      );
      checkSelections(model, named, surfaces);
      problem = { ...problem, faces: new Faces(problem, surfaces) };
      problem = { ...problem, remote: anchored(problem, surfaces) };
      singularities = new Singularities(problem);
      return ({ back, front }) => back !== front && (regions.has(back) || regions.has(front));
    },
    singularities: (mesh) => singularities.on(mesh),
    settle(mesh, accuracy) {
      const { poisson, label } = leastCompressible(problem, mesh);
      const exponents = singularities.on(mesh).values();
      const quickest = accuracy ? quickestOrder(problem, mesh, accuracy, exponents) : 2;
      const unlocked = LOCKS_ABOVE.findIndex((most, order) => order > 0 && poisson <= most);
      problem = { ...problem, method: methodFor(Math.max(quickest, unlocked)) };
      problem = { ...problem, ...settledMacroElements(problem, mesh, mesh.dimension, accuracy) };
      if (problem.method.order < unlocked)
        warnings.push(
          `${label} is nearly incompressible, which makes elements of order ${problem.method.order} too stiff; the error estimates may miss that. Take order ${unlocked}.`,
        );
    },
    adapted: (mesh) => mesh,
    layoutOf: (mesh) => ({ mesh }),
    forecast: (mesh, budget) => forecast(problem, spacesOn(mesh), budget),
    roughBytes: (facets, cells) => roughBytes(problem, facets, cells),
    solve: (mesh, options) => solved(problem, spacesOn(mesh), options, neighbours),
  };
}
