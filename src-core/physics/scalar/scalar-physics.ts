/** A scalar physics as the accuracy loop sees it, from the problem that it states and the outputs that it reads. */
import { lazy } from '../../algebra/collections';
import { withResources } from '../../algebra/resources';
import { outerPotential } from '../../boundary/outer-source';
import type { Vec3 } from '../../geometry/vec3';
import { BACKGROUND, edgeEnds, type Face, type Mesh } from '../../mesh/mesh';
import { isSurfaceFace } from '../../mesh/seams';
import { cutAtAxis, cuttingPlanes } from '../../meshing/scene';
import { InputError } from '../../project/errors';
import { formatError } from '../../project/format-number';
import { isBySurfaces } from '../../project/method';
import { finestAccuracy, type Model, type Selection, type SymmetryPlane } from '../../project/model';
import { macroWarnings, seriesError, settledMacroElements } from '../macro/choice';
import { bestOrder, SINGULAR_BELOW, type Demand } from '../order';
import type { Evaluation, Method, Physics, Solved, SolveOptions } from '../physics';
import { checkSelections } from '../selections';
import { singularRidges } from '../wedges';
import { typicalCoefficients } from './anchors';
import { discretise, type Discretisation } from './discretise';
import type { FieldData } from './field';
import { fieldOf } from './field-of';
import { forecast, roughBytes } from './forecast';
import { indicatorsOf } from './indicators';
import { cellLayout, facetCounts, layoutOf } from './layout';
import { chooseMethod } from './method';
import type { OutputContext } from './outputs/context';
import { hasCells, isFixed, type ScalarProblem, type Wiring } from './problem';
import { residualsOf } from './residuals/load-cases';
import type { Situation } from './situation';
import { solveProblem, type Solution } from './solve';
import { storedSolution, type StoredSolution } from './stored';
import { checkOwnBoundary, checkStability, circleAround, lostSourceWarnings, sphereAround } from './surfaces';
import { meshByUzawa } from './uzawa/first-mesh';
import { hasOneLoadCase, solveByUzawa } from './uzawa/solve';

export interface Statement<Own extends Model, Wires extends Wiring> {
  problem: Omit<ScalarProblem<Own, Wires>, 'wiring' | 'method'>;
  situation: Situation;
  /** Of its conditions and outputs. */
  selections: Selection[];
  /** `surfaces` has all faces, also those between obstacles. */
  wire(surfaces: Mesh): Wires;
  /** The background's, which goes on beyond the mesh. */
  outerSource?: { place: string; at(point: Vec3): number };
  /** In the order of the model's outputs. */
  evaluate(context: OutputContext<ScalarProblem<Own, Wires>>): Evaluation[];
  hardest: Demand['hardest'];
  /** Whether outputs have the terminals' unit potentials as their adjoint solutions. */
  needsUnits: boolean;
  /** From the solver's flux per area, times a metre, to the unit of the surface field. */
  surfaceFactor: number;
  /** The vertices at which an output converges only as the flux does, and not as the energy. */
  slowVertices?(problem: ScalarProblem<Own, Wires>, mesh: Mesh): ReadonlySet<number>;
  /** The bodies that are at one value throughout. */
  solidValues?(problem: ScalarProblem<Own, Wires>, solution: Solution): FieldData['voltages'];
  warningsOn?(context: OutputContext<ScalarProblem<Own, Wires>>): string[];
  imageWarning?(region: number, plane: SymmetryPlane): string | undefined;
}

export interface ScalarPhysics extends Physics<StoredSolution> {
  /** Whole once `select` has seen the surfaces. */
  readonly problem: ScalarProblem;
  /** As `solve`, on spaces that the caller has made. */
  solveOn(
    discretisation: Discretisation,
    options: SolveOptions,
    mesh?: Mesh,
  ): Solved<StoredSolution> & { solution: Solution };
}

/**
 * Only a conforming Galerkin method approaches an energy from one side. The hybrid and indirect forms converge more
 * slowly than their degree says, so all their outputs are estimated as cautiously as a gradient.
 */
function convergenceUnder(
  { steklov = 'symmetric' }: Method,
  { layout, macro }: Discretisation,
  isConforming: boolean,
  kind: Evaluation['kind'],
): Pick<Evaluation, 'kind' | 'caution'> {
  if (steklov === 'hybrid' || steklov === 'indirect') return { kind: 'gradient' };
  if (isConforming && steklov === 'symmetric' && !macro) return { kind };
  // The polygons of a finer mesh are not parts of the coarser one's, so the error at a point scatters.
  return { kind: kind === 'energy' ? 'integral' : kind, caution: layout.polygons ? 3 : 2 };
}

export function scalarPhysics<Own extends Model, Wires extends Wiring>(
  statement: Statement<Own, Wires>,
): ScalarPhysics {
  const { situation, outerSource } = statement;
  const { model, scene, regions } = statement.problem;
  const methodFor = (order: number) => chooseMethod(model.method, situation, model.bodies, order);
  let problem = { ...statement.problem, method: methodFor(2) } as ScalarProblem<Own, Wires>;
  const warnings: string[] = [];
  const warn = (texts: (string | undefined)[]): void => {
    for (const text of texts) if (text && !warnings.includes(text)) warnings.push(text);
  };
  const spaces = new WeakMap<Mesh, Discretisation>();
  const spacesOn = (mesh: Mesh): Discretisation =>
    spaces.get(mesh) ?? spaces.set(mesh, discretise(problem, layoutOf(problem, mesh))).get(mesh)!;

  const outer = lazy(() => {
    const [{ at, place }, tolerance] = [outerSource!, Math.min(finestAccuracy(model) ?? 1, 1e-3) / 100];
    const found = outerPotential(
      (point) => at(point) / regions.get(BACKGROUND)!.constant!,
      problem.circle!,
      tolerance,
    );
    if (!found)
      throw new InputError(
        place,
        'must fall faster than 1/r^2.5 far from the model, or the solution has no limit',
      );
    if (found.error > 10 * tolerance)
      warn([
        `Beyond the artificial boundary the background's source is resolved only to ${formatError(found.error)}, which the error estimates leave out. Smooth it, or enlarge the boundary.`,
      ]);
    return found.potential;
  });

  const singularities = (mesh: Mesh): Map<number, number> => {
    const coefficients = typicalCoefficients(problem, mesh);
    const exponents = singularRidges(
      problem.method.gluing
        ? { ...mesh, facets: mesh.facets.filter(({ tag }) => isSurfaceFace(mesh.faces[tag])) }
        : mesh,
      {
        coefficient: (region) => coefficients.get(region),
        isFixed: (face) => isFixed(problem.wiring, face),
        isPolarised: (region) => !!regions.get(region)?.polarisation,
        planes: cuttingPlanes(cutAtAxis(scene)),
      },
    );
    const slow = statement.slowVertices?.(problem, mesh);
    for (const [key, exponent] of exponents)
      if (exponent < SINGULAR_BELOW && edgeEnds(key).every((end) => slow?.has(end)))
        exponents.set(key, exponent / 2);
    return exponents;
  };

  const contextOf = (
    own: typeof problem,
    discretisation: Discretisation,
    options: SolveOptions,
    about?: Solution,
  ): OutputContext<typeof problem> => {
    const solution =
      options.solver === 'uzawa' && !about && hasOneLoadCase(own)
        ? solveByUzawa(own, discretisation, options)
        : solveProblem(own, discretisation, options, about);
    options.onProgress('evaluating', 0.9);
    const data = {
      potential: solution.potential,
      voltages: statement.solidValues?.(own, solution) ?? [],
      currents: solution.impression?.currents,
    };
    const field = fieldOf(own, discretisation, data, options.tolerance / 10);
    return {
      problem: own,
      mesh: field.data.mesh,
      solution,
      field,
      singular: options.singular,
      isConforming:
        !discretisation.unknowns.followers.length &&
        !own.method.gluing &&
        [...regions.values()].every(({ method }) => method === 'fem' || isBySurfaces(method)),
      solveAlike: (other) =>
        contextOf(other, discretise(other, discretisation.layout), { ...options, onProgress() {} }, solution),
    };
  };
  const solveOn: ScalarPhysics['solveOn'] = (discretisation, options, mesh = discretisation.layout.mesh) => {
    const context = contextOf(problem, discretisation, options);
    const { solution, field, isConforming } = context;
    const { potential, iterations, converged, diverged, relaxation, residuals } = solution;
    const built = discretisation.macro?.built;
    const units = () => (statement.needsUnits ? solution.unitPotentials() : []);

    return {
      solution,
      outputs: withResources(({ own }) =>
        own(field) && !diverged && !options.withoutOutputs ? statement.evaluate(context) : [],
      ).map((output) => ({
        ...output,
        ...convergenceUnder(problem.method, discretisation, isConforming, output.kind),
        added: seriesError(problem.method, built) ?? output.added,
      })),
      iterations,
      residualHistory: solution.residualHistory,
      converged,
      diverged,
      relaxation,
      // The first solve is a step from the typical values.
      newtonSteps: residuals?.length,
      macroElements: built?.report,
      warnings: () =>
        diverged ? [] : [...(statement.warningsOn?.(context) ?? []), ...macroWarnings(problem.method, built)],
      indicators: () => indicatorsOf(problem, mesh, context.mesh, [potential, ...units()]),
      estimators: () => residualsOf(problem, discretisation, solution, units(), options.tolerance / 10),
      stored: () => storedSolution(context, statement.surfaceFactor),
    };
  };

  return {
    scene,
    get problem() {
      return problem;
    },
    get method() {
      return problem.method;
    },
    warnings,
    isMeshed: (region) => hasCells(regions.get(region)),
    hasOwnMesh: (region) => regions.get(region)?.method === 'macro-element',
    meshesApart: !!model.method.gluing,
    select(surfaces) {
      checkSelections(model, statement.selections, surfaces);
      problem = { ...problem, wiring: statement.wire(surfaces) };
      warn(checkStability(problem, surfaces));
      if (problem.method.exterior === 'dtn' && scene.dimension === 3)
        problem = { ...problem, sphere: sphereAround(problem, surfaces) };
      else if (problem.method.exterior === 'dtn')
        problem = { ...problem, circle: { ...circleAround(problem, surfaces), outer: outerSource && outer } };
      checkOwnBoundary(problem, surfaces);
      return (face: Face) =>
        (regions.has(face.back) || regions.has(face.front)) &&
        (face.back !== face.front || isFixed(problem.wiring, face));
    },
    onBothSides: (region, plane) => warn([statement.imageWarning?.(region, plane)]),
    singularities,
    settle(mesh, accuracy) {
      const order =
        accuracy &&
        bestOrder(mesh, { accuracy, hardest: statement.hardest, exponents: singularities(mesh).values() });
      const startingFacets = facetCounts(
        model.method.boundaryElements || model.method.interfaceElements
          ? cellLayout(problem, mesh).mesh
          : mesh,
      );
      problem = { ...problem, method: methodFor(order ?? 2), startingFacets };
      problem = { ...problem, ...settledMacroElements(problem, mesh, 1, accuracy) };
      if (problem.circle?.outer) outer();
      else if (outerSource) warn(lostSourceWarnings(problem, outerSource.at));
    },
    adapted: (mesh, options) =>
      problem.method.solver === 'uzawa' && problem.method.refinement !== 'uniform'
        ? meshByUzawa(problem, mesh, options)
        : mesh,
    layoutOf: (mesh) => layoutOf(problem, mesh),
    forecast: (mesh, budget) => forecast(problem, spacesOn(mesh), budget),
    roughBytes: (facets, cells) => roughBytes(problem, facets, cells),
    solve: (mesh, options) => solveOn(spacesOn(mesh), options, mesh),
    solveOn,
  };
}
